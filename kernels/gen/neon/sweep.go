package main

import "fmt"

// A layout is a way to rotate a block; simd.Rotation describes them.
type layout string

const (
	flat   layout = "flat"
	window layout = "window"
)

// A posteriorRange says what keeps a rule's posteriors from overflowing.
type posteriorRange int

const (
	unbounded posteriorRange = iota // they cannot
	clamped                         // a limit, so low that a posterior less a message fits too
	fullRange                       // saturation, and a posterior less a message may not fit
)

// A sweepKind names one kernel for a run of rows.
type sweepKind struct {
	element  element
	layout   layout
	rule     ruleKind
	flooding bool
}

func (k sweepKind) schedule() string {
	if k.flooding {
		return "flooding"
	}
	return "layered"
}

// refetches reports whether an edge's message to the check is made again for the second visit.
func (k sweepKind) refetches() bool { return k.flooding || k.rule.posteriors == fullRange }

func sweepKinds(e element) (kinds []sweepKind) {
	for _, r := range ruleKinds(e) {
		for _, flooding := range []bool{false, true} {
			if !flooding || r.floods {
				kinds = append(kinds, sweepKind{e, flat, r, flooding}, sweepKind{e, window, r, flooding})
			}
		}
	}
	return kinds
}

// A sweeper emits a kernel that visits each row's edges twice: up, to take their messages to
// the check, and down, to give them its answers. Between the visits, an edge's message to the
// check waits in the place of its old message, unless the kernel refetches.
type sweeper struct {
	*assembler
	sweepKind

	posteriors, visible gpr
	twins               gpr // the second copy of the posteriors, in the window layout
	keep                vec
	low, high           vec // the limits of clamped posteriors
	check               rule
}

// A cursor points between two edges, in each of the arrays that have an entry for an edge.
// An entry of edges or checks is two offsets: where to load from, and where a window stores.
type cursor struct{ edges, checks, messages gpr }

func (g *gen) sweep(kind sweepKind) string {
	signature := fmt.Sprintf("func(posteriors, visible, messages, scratch, rule []%s, edges, checks, degrees, overlaps []uint32, turns []byte, twin int, keep uint64)", kind.element.name)
	return g.function(signature, func(a *assembler) {
		s := &sweeper{assembler: a, sweepKind: kind, posteriors: a.base("posteriors")}
		up := cursor{edges: a.base("edges"), messages: a.base("messages")}
		if kind.flooding {
			s.visible, up.checks = a.base("visible"), a.base("checks")
		}
		if kind.layout == window {
			s.twins = a.sum(s.posteriors, a.param("twin"))
		}
		s.keep = a.maskOf(kind.element, a.param("keep"))
		constants := a.base("rule")
		s.check = kind.rule.new(a, kind.element, constants)
		if kind.rule.posteriors == clamped {
			s.high = a.posteriorLimit(kind.element, constants)
			s.low = a.do(neg.on(kind.element), s.high)
		}
		degrees := a.base("degrees")
		a.repeat(a.count("degrees", 1), func() { s.row(a.loadWord(next(degrees)), up) })
		g.costs = append(g.costs, sweepCost{kind, a.edgeLoops})
	}, "sweep", kind.element.name, string(kind.layout), kind.schedule(), kind.rule.name)
}

func (s *sweeper) row(degree gpr, up cursor) {
	s.check.begin()
	s.overEdges(degree, func(count int) { s.take(up, count) })
	s.check.turn()
	var down cursor
	if s.flooding {
		down.checks = s.cloneGPR(up.checks)
		s.emit(scalarWork, "ADD %v<<3, %v", degree, up.edges) // taking passed these entries by
	}
	down.edges, down.messages = s.cloneGPR(up.edges), s.cloneGPR(up.messages)
	s.overEdges(degree, func(count int) { s.give(down, count) })
}

// overEdges calls visit for runs of one or two edges, which together make up a row.
func (a *assembler) overEdges(degree gpr, visit func(count int)) {
	const perTurn = 4
	a.unless("TBZ $0,", degree, func() { visit(1) })
	a.unless("TBZ $1,", degree, func() { visit(2) })
	turns := a.divided(degree, perTurn)
	a.unless("CBZ", turns, func() {
		loop := a.repeat(turns, func() {
			visit(2)
			visit(2)
		})
		a.edgeLoops = append(a.edgeLoops, edgeLoop{perTurn, loop})
	})
}
