package main

import "fmt"

func (g *gen) scan(e element) string {
	return g.function(fmt.Sprintf("func(posteriors []%s, offsets []uint32) (negative, zero uint64)", e), func() {
		posteriors, offsets := g.base("posteriors"), g.base("offsets")
		const ways = 2 // independent chains, to hide their latency
		lesser := pick(e, g.VPMINUB, g.VPMINUW, g.VPMINUD)
		var signs, least [ways]vec
		for i := range ways {
			signs[i], least[i] = g.zero(), g.load(g.bytes(1))
		}
		g.repeat(g.count("offsets", ways), func() {
			for i := range ways {
				v := g.load(indexed(posteriors, g.word(at(offsets, 4*i))))
				g.bitOr(v, signs[i], signs[i])
				if e == floats {
					v = g.magnitude(e, v) // −0 is zero too
				}
				lesser(v, least[i], least[i])
			}
			g.advance(offsets, 4*ways)
		})
		g.Store(g.signBits(e, g.do(g.bitOr, signs[0], signs[1])), g.Return("negative"))
		// Each least value is at most 1 in every byte, so only zero goes negative.
		below := g.do(pick(e, g.VPSUBB, g.VPSUBW, g.VPSUBD), g.do(lesser, least[0], least[1]), g.splat(e, 1))
		g.Store(g.signBits(e, below), g.Return("zero"))
	}, "scan", string(e))
}

func (g *gen) parity(e element, l layout) string {
	return g.function(fmt.Sprintf("func(posteriors []%s, checks, degrees []uint32, turns []byte) (odd uint64)", e), func() {
		posteriors, checks, degrees := g.base("posteriors"), g.base("checks"), g.base("degrees")
		var turns gpr
		if l.shuffles() {
			turns = g.base("turns")
		}
		odd := g.zero()
		g.repeat(g.count("degrees", 1), func() {
			sums := g.block(l)
			for _, sum := range sums {
				g.bitXor(sum, sum, sum)
			}
			g.repeat(g.word(at(degrees, 0)), func() {
				for v, bits := range g.fetch(l, indexed(posteriors, g.word(at(checks, 0))), turns, at(checks, 0), g.block(l)) {
					g.bitXor(bits, sums[v], sums[v])
				}
				g.advance(checks, edgeBytes)
			})
			for _, sum := range sums {
				g.bitOr(sum, odd, odd)
			}
			g.advance(degrees, 4)
		})
		g.Store(g.signBits(e, odd), g.Return("odd"))
	}, "parity", string(e), string(l))
}
