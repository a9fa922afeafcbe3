package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
)

// The kernels here follow kernels/internal/qspa/plain.go.

// A belief is the q vectors of a node or an edge. They are taken a group at a time,
// which stays in registers for the first stages of a transform. A group of 8 serves every
// q from 8 up, and a smaller one is the whole belief.
type belief struct {
	*gen
	group int
	bytes gpr // in a belief
}

const (
	largestGroup = 8
	remoteCost   = 64
)

// each emits body for every group. Its argument gives the place of vector j of the group.
func (b belief) each(body func(at func(base gpr, j int) mem)) {
	if b.group < largestGroup {
		body(func(base gpr, j int) mem { return at(base, j*b.size) })
		return
	}
	i := b.GP64()
	b.XORL(i.As32(), i.As32())
	top := b.label("group")
	body(func(base gpr, j int) mem { return indexed(base, i).Offset(j * b.size) })
	b.advance(i, b.group*b.size)
	b.CMPQ(i, b.bytes)
	b.JB(top)
}

// next returns the address of the belief after the one at base.
func (b belief) next(base gpr) gpr {
	r := b.GP64()
	b.LEAQ(indexed(base, b.bytes), r)
	return r
}

// walsh stores at base the transform of the vectors that value gives.
func (b belief) walsh(base gpr, value func(at func(gpr, int) mem, j int) vec) {
	b.each(func(at func(gpr, int) mem) {
		x := make([]vec, b.group)
		for j := range x {
			x[j] = value(at, j)
		}
		for j, v := range b.butterflies(x) {
			b.move(v, at(base, j))
		}
	})
	if b.group == largestGroup {
		b.laterStages(base)
	}
}

// butterflies transforms vectors in registers.
func (g *gen) butterflies(x []vec) []vec {
	for half := 1; half < len(x); half *= 2 {
		for j := range x {
			if j&half == 0 {
				x[j], x[j+half] = g.do(g.VADDPS, x[j], x[j+half]), g.do(g.VSUBPS, x[j], x[j+half])
			}
		}
	}
	return x
}

// laterStages finishes a transform in memory.
func (b belief) laterStages(base gpr) {
	half, i, upper := b.GP64(), b.GP64(), b.GP64()
	b.MOVQ(operand.U32(uint32(b.group*b.size)), half)
	stage := b.label("stage")
	done := string(stage) + "done"
	b.CMPQ(half, b.bytes)
	b.JAE(operand.LabelRef(done))
	b.LEAQ(indexed(base, half), upper)
	b.XORL(i.As32(), i.As32())
	pairs := b.label("pairs")
	for j := range b.group {
		low, high := indexed(base, i).Offset(j*b.size), indexed(upper, i).Offset(j*b.size)
		x, y := b.load(low), b.load(high)
		b.move(b.do(b.VADDPS, x, y), low)
		b.move(b.do(b.VSUBPS, x, y), high)
	}
	// Count on, with the bit of half skipped.
	b.ORQ(half, i)
	b.advance(i, b.group*b.size)
	b.ORQ(half, i)
	b.XORQ(half, i)
	b.CMPQ(i, b.bytes)
	b.JB(pairs)
	b.ADDQ(half, half)
	b.JMP(stage)
	b.Label(done)
}

// symbols emits body for each vector of an edge's message, with that of the node in the
// named slice to which the label joins it.
func (b belief) symbols(slice string, edge, message gpr, body func(at func(gpr, int) mem, j int, inNode, inMessage mem)) {
	node, order := b.base(slice), b.base("orders")
	b.ADDQ(b.word(at(edge, 0)), node)
	b.ADDQ(b.word(at(edge, 4)), order)
	b.each(func(place func(gpr, int) mem) {
		for j := range b.group {
			body(place, j, indexed(node, b.word(at(order, 4*j))), place(message, j))
		}
		b.advance(order, 4*b.group)
	})
}

// sweepSymbols keeps two beliefs of scratch for each edge: the product of the earlier
// edges' spectra, and its own. The belief past the last holds the product of the later ones.
func (g *gen) sweepSymbols(group int) string {
	const signature = "func(posteriors, visible, messages, scratch, rule []float32, edges, degrees, orders []uint32, beliefBytes int, keep uint64)"
	return g.function(signature, func() {
		b := belief{g, group, g.param("beliefBytes")}
		message, edge, degrees := g.base("messages"), g.base("edges"), g.base("degrees")
		keep := g.maskOf(floats, g.param("keep"))
		g.repeat(g.count("degrees", 1), func() {
			before := g.base("scratch")
			g.repeat(g.word(at(degrees, 0)), func() {
				b.prefetch(edge)
				b.take(edge, message, before, keep)
				g.LEAQ(mem{Base: before, Index: b.bytes, Scale: 2}, before)
				g.ADDQ(b.bytes, message)
				g.advance(edge, edgeBytes)
			})
			after := g.GP64()
			g.MOVQ(before, after)
			one := g.register(g.float(1))
			b.each(func(at func(gpr, int) mem) {
				for j := range group {
					g.move(one, at(after, j))
				}
			})
			down := g.label("down")
			g.SUBQ(b.bytes, before)
			g.SUBQ(b.bytes, before)
			g.SUBQ(b.bytes, message)
			g.advance(edge, -edgeBytes)
			b.give(edge, message, before, after, keep)
			g.CMPQ(before, g.base("scratch"))
			g.JA(down)

			degree := g.word(at(degrees, 0))
			g.LEAQ(mem{Base: edge, Index: degree, Scale: edgeBytes}, edge)
			g.IMULQ(b.bytes, degree)
			g.ADDQ(degree, message)
			g.advance(degrees, 4)
		})
	}, "sweepSymbols", fmt.Sprint(group))
}

// prefetch asks early for the nodes of a later edge. Those of a long code lie all over
// memory, and a small belief has too little work to hide the wait.
func (b belief) prefetch(edge gpr) {
	const ahead = 12 // as in kernels/internal/qspa/vector.go
	if b.group == largestGroup {
		return
	}
	node := b.word(at(edge, ahead*edgeBytes))
	for _, slice := range []string{"visible", "posteriors"} {
		nodes := b.base(slice)
		for line := 0; line < b.group*b.size; line += 64 {
			b.PREFETCHT0(indexed(nodes, node).Offset(line))
		}
	}
}

func (b belief) take(edge, message, before gpr, keep mask) {
	own, least := b.next(before), b.load(b.words(0x7F800000))
	b.symbols("visible", edge, message, func(at func(gpr, int) mem, j int, inNode, inMessage mem) {
		cost := b.subtractIn(floats, keep, b.load(inNode), inMessage)
		b.move(cost, at(own, j))
		b.VMINPS(cost, least, least)
	})
	b.walsh(own, func(at func(gpr, int) mem, j int) vec {
		return b.expNeg(b.do(b.VMINPS, b.do(b.VSUBPS, at(own, j), least), b.float(remoteCost)))
	})
	inverse, product := b.do(b.VDIVPS, b.float(1), at(own, 0)), b.next(own)
	b.each(func(at func(gpr, int) mem) {
		for j := range b.group {
			spectrum := b.do(b.VMULPS, inverse, at(own, j))
			b.move(spectrum, at(own, j))
			b.move(b.do(b.VMULPS, spectrum, at(before, j)), at(product, j))
		}
	})
}

func (b belief) give(edge, message, before, after gpr, keep mask) {
	own := b.next(before)
	b.walsh(own, func(at func(gpr, int) mem, j int) vec {
		later := b.load(at(after, j))
		b.move(b.do(b.VMULPS, later, at(own, j)), at(after, j))
		return b.do(b.VMULPS, later, at(before, j))
	})
	top := b.zero()
	b.each(func(at func(gpr, int) mem) {
		for j := range b.group {
			b.VMAXPS(at(own, j), top, top)
		}
	})
	rule := b.base("rule")
	floor, rounder := b.do(b.VMULPS, top, b.do1(b.VBROADCASTSS, at(rule, 0))), b.do1(b.VBROADCASTSS, at(rule, 4))
	b.symbols("posteriors", edge, message, func(at func(gpr, int) mem, j int, inNode, inMessage mem) {
		cost := b.logRatio(top, b.do(b.VMAXPS, floor, at(own, j)))
		cost = b.do(b.VSUBPS, b.do(b.VADDPS, cost, rounder), rounder)
		b.move(b.do(b.VADDPS, b.subtractIn(floats, keep, b.load(inNode), inMessage), cost), inNode)
		b.move(cost, inMessage)
	})
}

// decideSymbols adds up a + tied over the likeliest symbols a, less one tied.
func (g *gen) decideSymbols() string {
	return g.function("func(symbols []uint32, posteriors []float32, q int, union *[16]uint32)", func() {
		const tied = 1 << 16
		symbols, costs, union, zero := g.base("symbols"), g.base("posteriors"), g.zero(), g.zero()
		g.repeat(g.count("symbols", g.size/4), func() {
			least, ahead := g.load(at(costs, 0)), g.GP64()
			g.MOVQ(costs, ahead)
			g.repeat(g.param("q"), func() {
				g.VMINPS(at(ahead, 0), least, least)
				g.advance(ahead, g.size)
			})
			sum, symbol := g.load(g.words(1<<32-tied)), g.load(g.words(tied))
			g.repeat(g.param("q"), func() {
				g.VPADDD(g.blend(floats, g.equal(floats, least, at(costs, 0)), symbol, zero), sum, sum)
				g.VPADDD(g.words(1), symbol, symbol)
				g.advance(costs, g.size)
			})
			g.move(sum, at(symbols, 0))
			g.bitOr(sum, union, union)
			g.advance(symbols, g.size)
		})
		g.move(union, at(g.param("union"), 0))
	}, "decideSymbols")
}
