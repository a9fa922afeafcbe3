package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
)

// A layout is a way to rotate a block; kernels/layout.go describes them.
type layout string

const (
	flat    layout = "flat"
	window  layout = "window"
	permute layout = "permute"
)

// A sweepKind names one kernel for a whole iteration.
type sweepKind struct {
	element  element
	layout   layout
	rule     string // the name of its constant in package kernels
	flooding bool
}

func sweepKinds(e element, l layout) []sweepKind {
	// Flooding is rare enough to do without its own unclamped kernel.
	if e == int8s {
		return []sweepKind{{e, l, "minSumRule", false}, {e, l, "clampedRule", false}, {e, l, "clampedRule", true}}
	}
	return []sweepKind{
		{e, l, "minSumRule", false}, {e, l, "minSumRule", true},
		{e, l, "sumProductRule", false}, {e, l, "sumProductRule", true},
	}
}

// A rule emits the arithmetic of one check. Its edges are visited upwards by take,
// and then downwards by give.
type rule interface {
	begin()
	take(toCheck vec)
	turn()
	give(toCheck vec) (toBit vec)
}

// edgeBytes is the size of an entry of the edge tables.
const edgeBytes = 8

// fetch loads the block that an entry of an edge table names, in its check's order.
func (g *gen) fetch(l layout, from, turns gpr, entry mem) vec {
	block := indexed(from, g.word(entry))
	if l != permute {
		return g.load(block)
	}
	return g.do(g.VPERMB, indexed(turns, g.word(entry.Offset(4))), block)
}

func (g *gen) sweep(kind sweepKind) string {
	e, l := kind.element, kind.layout
	signature := fmt.Sprintf("func(posteriors, visible, messages, scratch, rule []%s, edges, checks, degrees []uint32, turns []byte, twin int, keep uint64)", e)
	schedule := "layered"
	if kind.flooding {
		schedule = "flooding"
	}
	return g.function(signature, func() {
		posteriors, messages, edges, degrees := g.base("posteriors"), g.base("messages"), g.base("edges"), g.base("degrees")
		var visible, checks, turns, twins gpr
		if kind.flooding {
			visible, checks = g.base("visible"), g.base("checks")
		}
		switch l {
		case permute:
			turns = g.base("turns")
		case window:
			twins = g.param("twin")
			g.ADDQ(posteriors, twins)
		}
		keep := g.maskOf(e, g.param("keep"))
		r, clamp := g.newRule(kind)

		i, end := g.GP64(), g.GP64() // bytes into the row's entries
		entry, message := indexed(edges, i), mem{Base: messages, Index: i, Scale: uint8(g.size / edgeBytes)}
		// What a posterior holds apart from this edge's message, now and as the check sees it.
		rest := func() vec { return g.subtractIn(e, keep, g.fetch(l, posteriors, turns, entry), message) }
		seen := func() vec { return g.subtractIn(e, keep, g.fetch(l, visible, turns, indexed(checks, i)), message) }

		g.repeat(g.count("degrees", 1), func() {
			g.MOVL(at(degrees, 0), end.As32())
			g.SHLQ(operand.U8(3), end)
			g.XORL(i.As32(), i.As32())
			r.begin()
			up := g.label("up")
			if kind.flooding {
				r.take(seen())
			} else {
				toCheck := rest()
				g.move(toCheck, message) // the old message has served, so its place is free
				r.take(toCheck)
			}
			g.advance(i, edgeBytes)
			g.CMPQ(i, end)
			g.JB(up)

			r.turn()
			g.advance(i, -edgeBytes)
			down := g.label("down")
			var toBit, others vec
			if kind.flooding {
				toBit = r.give(seen())
				others = rest()
			} else {
				others = g.load(message)
				toBit = r.give(others)
			}
			var posterior vec
			if clamp != nil {
				posterior = clamp(g.do(g.VPADDSB, others, toBit))
				toBit = g.do(g.VPSUBB, posterior, others)
			} else {
				posterior = g.do(pick(e, g.VPADDB, g.VADDPS), others, toBit)
			}
			g.move(toBit, message)
			if l == window {
				to := g.word(entry.Offset(4))
				g.move(posterior, indexed(posteriors, to))
				g.move(posterior, indexed(twins, to))
			} else {
				g.move(posterior, indexed(posteriors, g.word(entry)))
			}
			g.SUBQ(operand.U8(edgeBytes), i)
			g.JGE(down)

			g.ADDQ(end, edges)
			if kind.flooding {
				g.ADDQ(end, checks)
			}
			g.LEAQ(mem{Base: messages, Index: end, Scale: message.Scale}, messages)
			g.advance(degrees, 4)
		})
	}, "sweep", string(e), string(l), schedule, kind.rule[:len(kind.rule)-len("Rule")])
}

// newRule loads the rule's constants. It also returns the clamp on posteriors, if
// there is one.
func (g *gen) newRule(kind sweepKind) (r rule, clamp func(vec) vec) {
	constants := g.base("rule")
	switch kind.rule {
	case "sumProductRule":
		return newSumProduct(g, constants), nil
	case "clampedRule":
		high := g.do1(g.VPBROADCASTB, at(constants, 64))
		low := g.do(g.VPSUBB, g.zero(), high)
		clamp = func(v vec) vec { return g.do(g.VPMAXSB, g.do(g.VPMINSB, v, high), low) }
	}
	return newMinSum(g, kind.element, constants), clamp
}
