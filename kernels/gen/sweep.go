package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
)

// A sweepKind names one kernel for a run of rows.
type sweepKind struct {
	element  element
	layout   layout
	rule     string // the name of its constant in package simd
	flooding bool
}

func sweepKinds(e element, l layout) []sweepKind {
	// Flooding is rare enough to do without its own unclamped kernel.
	if e != floats {
		return []sweepKind{
			{e, l, "minSumRule", false}, {e, l, "clampedRule", false}, {e, l, "clampedRule", true},
			{e, l, "jacobianRule", false}, {e, l, "jacobianRule", true},
		}
	}
	return []sweepKind{
		{e, l, "minSumRule", false}, {e, l, "minSumRule", true},
		{e, l, "sumProductRule", false}, {e, l, "sumProductRule", true},
	}
}

// fullRange reports whether posteriors take up all of their precision.
func (k sweepKind) fullRange() bool { return k.rule == "jacobianRule" }

// refetches reports whether an edge's message to the check is made again for the second visit.
func (k sweepKind) refetches() bool { return k.flooding || k.fullRange() }

// A sweeper emits a kernel that visits each row's edges twice: up, to take their messages
// to the check, and down, to give them its answers.
//
// Its pointers stand at the end of the row in hand, and edges are counted back from there.
// Between the visits, an edge's message to the check waits in the place of its old message,
// unless the kernel refetches.
type sweeper struct {
	*gen
	sweepKind

	posteriors, visible, twins gpr
	edges, checks, turns       gpr
	messages                   []gpr // for each vector of a block
	keep                       mask
	rules                      []rule // likewise
	clamp                      func(vec) vec

	held   int // edges that a relay keeps in registers
	stride int // edges to a turn of a loop, a power of two
}

// An edge is a place in the row in hand: so many edges after index, which is in bytes of
// the edge table, or after the end of the row if there is no index.
type edge struct {
	index  gpr
	number int
}

// in returns the edge's place in an array with so many bytes to an edge.
func (e edge) in(array gpr, bytes int) mem {
	if e.index == nil {
		return at(array, e.number*bytes)
	}
	return mem{Base: array, Index: e.index, Scale: uint8(bytes / edgeBytes), Disp: e.number * bytes}
}

// A visit is an edge with its message to the check, by vector of the block.
type visit struct {
	edge
	toCheck []vec
}

func (g *gen) sweep(kind sweepKind) string {
	e, l := kind.element, kind.layout
	signature := fmt.Sprintf("func(posteriors, visible, messages, scratch, rule []%s, edges, checks, degrees, overlaps []uint32, turns []byte, twin int, keep uint64)", e)
	schedule := "layered"
	if kind.flooding {
		schedule = "flooding"
	}
	return g.function(signature, func() {
		s, degrees, rows := g.newSweeper(kind), g.base("degrees"), g.count("degrees", 1)
		switch {
		case kind.refetches():
			g.repeat(rows, func() {
				s.rowAlone(g.word(at(degrees, 0)))
				g.advance(degrees, 4)
			})
		case kind.rule == "sumProductRule":
			s.staggered(degrees, rows)
		default:
			s.relayed(degrees, rows)
		}
	}, "sweep", string(e), string(l), schedule, kind.rule[:len(kind.rule)-len("Rule")])
}

func (g *gen) newSweeper(kind sweepKind) *sweeper {
	s := &sweeper{gen: g, sweepKind: kind, posteriors: g.base("posteriors"), edges: g.base("edges"), messages: []gpr{g.base("messages")}}
	if kind.flooding {
		s.visible, s.checks = g.base("visible"), g.base("checks")
	}
	if kind.layout.shuffles() {
		s.turns = g.base("turns")
	}
	switch kind.layout {
	case window:
		s.twins = g.param("twin")
		g.ADDQ(s.posteriors, s.twins)
	case pair:
		second := g.param("twin")
		g.ADDQ(s.messages[0], second)
		s.messages = append(s.messages, second)
	case flat, permute: // these keep no second copy
	}
	s.keep = g.maskOf(kind.element, g.param("keep"))
	s.rules, s.clamp = g.newRules(kind)
	s.held, s.stride = g.budget(kind)
	return s
}

// budget spends the registers. Min-sum is bound by the number of its instructions, so it
// holds edges. Sum-product is bound by their latency, so it overlaps edges.
func (g *gen) budget(kind sweepKind) (held, stride int) {
	switch {
	case kind.refetches():
		return 0, 1
	case kind.rule == "sumProductRule":
		return 0, 2
	case !g.wide:
		return 0, 1
	case kind.layout == pair && kind.element == int8s && !g.permutesBytes():
		return 2, 1
	case kind.layout == pair:
		return 4, 1
	case kind.element == int8s && !g.permutesBytes(): // a table takes four registers
		return 12, 1
	case kind.element == int16s && kind.rule == "clampedRule":
		return 12, 1
	case kind.element == int16s:
		return 18, 1
	case kind.rule == "minSumRule" && kind.element == int8s:
		return 20, 1
	}
	return 16, 1
}

// rowAlone visits one row, up and then down.
func (s *sweeper) rowAlone(degree gpr) {
	first := degree // becomes the index of the first edge
	s.SHLQ(operand.U8(3), first)
	s.ADDQ(first, s.edges)
	if s.flooding {
		s.ADDQ(first, s.checks)
	}
	for _, messages := range s.messages {
		s.LEAQ(edge{index: first}.in(messages, s.size), messages)
	}
	s.NEGQ(first)
	for _, r := range s.rules {
		r.begin()
	}
	index := s.GP64()
	s.MOVQ(first, index)
	s.loopUp(index, operand.I32(0))
	for _, r := range s.rules {
		r.turn()
	}
	s.XORL(index.As32(), index.As32())
	s.loopDown(index, first)
}

// subtraction returns the instruction that takes a message out of a posterior.
func (s *sweeper) subtraction() func(...op) {
	if s.fullRange() {
		return pickFixed(s.element, s.VPSUBSB, s.VPSUBSW)
	}
	return pick(s.element, s.VPSUBB, s.VPSUBW, s.VSUBPS)
}

// without fills in v with what an edge's posteriors hold apart from its own message.
func (s *sweeper) without(posteriors, table gpr, v visit) []vec {
	entry := v.in(table, edgeBytes)
	s.fetch(s.layout, indexed(posteriors, s.word(entry)), s.turns, entry, v.toCheck)
	for i, rest := range v.toCheck {
		s.subtractInBy(s.subtraction(), s.keep, rest, v.in(s.messages[i], s.size))
	}
	return v.toCheck
}

// rest is without for the present posteriors, and seen for those that checks see.
func (s *sweeper) rest(e edge) []vec {
	return s.without(s.posteriors, s.edges, visit{edge: e, toCheck: s.block(s.layout)})
}

func (s *sweeper) seen(e edge) []vec {
	if !s.flooding {
		return s.rest(e)
	}
	return s.without(s.visible, s.checks, visit{edge: e, toCheck: s.block(s.layout)})
}

// byVector lists the edges of visits, and their messages in one vector of the block.
func byVector(visits []visit, v int) (edges []edge, toChecks []vec) {
	for _, one := range visits {
		edges, toChecks = append(edges, one.edge), append(toChecks, one.toCheck[v])
	}
	return edges, toChecks
}

func (s *sweeper) take(visits []visit) {
	for v, r := range s.rules {
		r.take(byVector(visits, v))
	}
}

func (s *sweeper) give(visits []visit) {
	toBits := make([][]vec, len(s.rules))
	for v, r := range s.rules {
		toBits[v] = r.give(byVector(visits, v))
	}
	for k, one := range visits {
		rests, entry := one.toCheck, one.in(s.edges, edgeBytes)
		if s.flooding {
			rests = s.rest(one.edge)
		}
		if s.layout == window {
			entry = entry.Offset(4)
		}
		to := s.word(entry)
		for v, rest := range rests {
			var posterior vec
			toBit := toBits[v][k]
			if s.clamp != nil {
				posterior = s.clamp(s.do(pickFixed(s.element, s.VPADDSB, s.VPADDSW), rest, toBit))
				toBit = s.do(pickFixed(s.element, s.VPSUBB, s.VPSUBW), posterior, rest)
			} else {
				posterior = s.do(pick(s.element, s.VPADDB, s.VPADDW, s.VADDPS), rest, toBit)
			}
			s.put(one.edge, v, to, posterior, toBit)
		}
	}
}

// put stores an edge's message and its posterior, for one vector of the block at an offset.
func (s *sweeper) put(e edge, v int, offset gpr, posterior, message vec) {
	s.move(message, e.in(s.messages[v], s.size))
	s.move(posterior, indexed(s.posteriors, offset).Offset(v*s.size))
	if s.layout == window {
		s.move(posterior, indexed(s.twins, offset))
	}
}
