package main

import "fmt"

// A layout is a way to rotate a block; simd.Rotation describes them.
type layout string

const (
	flat   layout = "flat"
	window layout = "window"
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

func sweepKinds(e element) (kinds []sweepKind) {
	for _, r := range ruleKinds[e] {
		for _, flooding := range []bool{false, true} {
			if !flooding || r.floods {
				kinds = append(kinds, sweepKind{e, flat, r, flooding}, sweepKind{e, window, r, flooding})
			}
		}
	}
	return kinds
}

// A sweeper emits a kernel that visits each row's edges twice: up, to take their messages to
// the check, and down, to give them its answers. Between the visits of a layered sweep, an
// edge's message to the check waits in the place of its old message.
type sweeper struct {
	*assembler
	sweepKind

	posteriors, visible gpr
	twins               gpr // the second copy of the posteriors, in the window layout
	keep                vec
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
		s.check = kind.rule.new(a, kind.element, a.base("rule"))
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

// entries loads entries of an edge table. Each has the offset to load from in its low word.
func (a *assembler) entries(from place, count int) []gpr {
	return a.loadIntegers(transfer64, from, count)
}

// without returns what some edges' posteriors hold apart from their own old messages.
func (s *sweeper) without(posteriors gpr, offsets []gpr, messages []vec) []vec {
	return several(len(offsets), func(k int) vec {
		posterior := s.loadIndexed(posteriors, offsets[k])
		if s.element == floats {
			return s.do(fsub, posterior, s.do(and, messages[k], s.keep))
		}
		return s.into(posterior, mla.on(s.element), messages[k], s.keep) // a kept lane is −1
	})
}

func (s *sweeper) take(up cursor, count int) {
	if s.flooding {
		s.check.take(s.without(s.visible, s.entries(next(up.checks), count), s.loadVectors(next(up.messages), count)))
		return
	}
	toChecks := s.without(s.posteriors, s.entries(next(up.edges), count), s.loadVectors(at(up.messages, 0), count))
	s.storeVectors(next(up.messages), toChecks...)
	s.check.take(toChecks)
}

func (s *sweeper) give(down cursor, count int) {
	from, to := s.offsetsBelow(down.edges, count)
	stored := s.loadVectors(previous(down.messages), count)
	toChecks, rests := stored, stored
	if s.flooding {
		toChecks = s.without(s.visible, s.entries(previous(down.checks), count), stored)
		rests = s.without(s.posteriors, from, stored)
	}
	toBits := s.check.give(toChecks)
	for k, rest := range rests {
		var posterior vec
		posterior, toBits[k] = s.check.deliver(rest, toBits[k])
		s.storeIndexed(s.posteriors, to[k], posterior)
		if s.layout == window {
			s.storeIndexed(s.twins, to[k], posterior)
		}
	}
	s.storeVectors(at(down.messages, 0), toBits...)
}

// offsetsBelow moves a pointer down over some entries, and returns where their posteriors are
// loaded from and stored to.
func (s *sweeper) offsetsBelow(edges gpr, count int) (from, to []gpr) {
	if s.layout == flat {
		from = s.entries(previous(edges), count)
		return from, from
	}
	from, to = make([]gpr, count), make([]gpr, count)
	for k := count - 1; k >= 0; k-- {
		entry := s.loadIntegers(transfer32, previous(edges), 2)
		from[k], to[k] = entry[0], entry[1]
	}
	return from, to
}
