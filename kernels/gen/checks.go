package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/mmcloughlin/avo/operand"
)

// The kernels here are simd.CheckKernels. They follow kernels/internal/qspa/plain.go.
//
// An edge's work is cut into five loops. In fewer, the chains of dependent steps would be too long
// for a processor to overlap one edge with the next. The cuts also pair shuffles with arithmetic.

// checkKernels emits them for each small field, and returns Go source for their table.
func (g *gen) checkKernels() string {
	var b strings.Builder
	b.WriteString("map[int]*CheckKernels{\n")
	for _, q := range []int{4, 8, 16} {
		f := field{g, q}
		fmt.Fprintf(&b, "%d: {%s, %s, %s},\n", q, f.gather(), f.convolve(), f.scatter())
	}
	return b.String() + "}"
}

// A field emits kernels that are unrolled for one q.
type field struct {
	*gen
	q int
}

func (f field) lanes() int       { return f.size / 4 }
func (f field) beliefBytes() int { return f.q * f.size }
func (f field) entryBytes() int  { return 2 * f.size } // of an edge, in the table

// symbol returns the place of vector j of the belief at base.
func (f field) symbol(base gpr, j int) mem { return at(base, j*f.size) }

// A cursor is a pointer, and its step from one edge to the next.
type cursor struct {
	gpr
	step int
}

func (f field) beliefs(slice string) cursor { return cursor{f.base(slice), f.beliefBytes()} }
func (f field) entries(slice string) cursor { return cursor{f.base(slice), f.entryBytes()} }

// eachEdge runs body for each edge, and steps the cursors.
func (f field) eachEdge(body func(), cursors ...cursor) {
	f.byTwos(f.edgeCount(), false, body, cursors...)
}

// edgeCount returns the number of edges in a call.
func (f field) edgeCount() gpr { return f.count("messages", f.q*f.lanes()) }

func (f field) step(cursors ...cursor) {
	for _, c := range cursors {
		f.advance(c.gpr, c.step)
	}
}

// A direction picks the half of a label's word that multiplies by it, or that divides.
type direction int

const (
	toCheck direction = iota
	toNode
)

// relabelQuads permutes the beliefs over GF(4) that loadQuads gave.
func (f field) relabelQuads(v []vec, entry gpr, d direction) []vec {
	labels := f.load(at(entry, f.size))
	for i := range v {
		order := labels
		if bits := 8*int(d) + 2*i; bits > 0 {
			order = f.shift(f.VPSRLD, labels, uint8(bits))
		}
		v[i] = f.do(f.VPERMILPS, v[i], order)
	}
	return v
}

// relabel copies one lane's belief over a larger field, permuted.
func (f field) relabel(from, to mem, entry, orders gpr, lane int, d direction) {
	offset := f.GP64()
	f.MOVWLZX(at(entry, f.size+4*lane+2*int(d)), offset.As32())
	order := indexed(orders, offset)
	if f.q <= f.lanes() {
		v := f.YMM()
		if f.q > 8 {
			v = f.ZMM()
		}
		f.VMOVUPS(order, v)
		f.VPERMPS(from, v, v)
		f.VMOVUPS(v, to)
		return
	}
	low, high := f.load(from), f.load(from.Offset(f.size))
	for offset := 0; offset < 4*f.q; offset += f.size {
		indices := f.load(order.Offset(offset))
		f.VBLENDVPS(indices, f.do(f.VPERMPS, indices, high), f.do(f.VPERMPS, indices, low), indices)
		f.move(indices, to.Offset(offset))
	}
}

// node returns the place of a lane's node.
func (f field) node(posteriors, entry gpr, lane int) mem {
	return indexed(posteriors, f.word(at(entry, 4*lane)))
}

// staged returns the place of a lane's symbol j, while an edge's beliefs lie lane by lane.
func (f field) staged(base gpr, lane, j int) mem { return at(base, 4*(lane*f.q+j)) }

// hold keeps a vector for later: in its register over GF(4), and else at its place in memory.
func (f field) hold(v vec, place mem) op {
	if f.q == quad {
		return v
	}
	f.move(v, place)
	return place
}

func (f field) gather() string {
	const signature = "func(costs, exponents, messages, posteriors, stage []float32, edges, orders []uint32, margin float32) (doubtful uint64)"
	return f.function(signature, func() {
		posteriors, entry := f.base("posteriors"), f.entries("edges")
		source := entry
		quads := func(int) []vec {
			return f.relabelQuads(f.loadQuads(func(lane int) mem { return f.node(posteriors, entry.gpr, lane) }), entry.gpr, toCheck)
		}
		if f.q > quad {
			stage, orders := f.beliefs("stage"), f.base("orders")
			f.eachEdge(func() {
				for lane := range f.lanes() {
					f.relabel(f.node(posteriors, entry.gpr, lane), f.staged(stage.gpr, lane, 0), entry.gpr, orders, lane, toCheck)
				}
			}, entry, stage)
			source = f.beliefs("stage")
			quads = func(j int) []vec { return f.loadQuads(func(lane int) mem { return f.staged(source.gpr, lane, j) }) }
		}
		costs, exponents, messages := f.beliefs("costs"), f.beliefs("exponents"), f.beliefs("messages")
		margin := f.do1(f.VBROADCASTSS, f.argument("margin"))
		leastGap := f.load(margin)
		f.byTwos(f.edgeCount(), true, func() {
			var held []op
			var ofOthers op // the least cost but that of symbol 0
			for first := 0; first < f.q; first += quad {
				for i, posterior := range f.transposeQuads(quads(first)) {
					j := first + i
					cost := f.do(f.VSUBPS, posterior, f.symbol(messages.gpr, j))
					if f.q == quad {
						f.move(cost, f.symbol(costs.gpr, j))
					}
					held = append(held, f.hold(cost, f.symbol(costs.gpr, j)))
					if j <= 1 {
						ofOthers = cost
					} else {
						ofOthers = f.do(f.VMINPS, ofOthers, cost)
					}
				}
			}
			f.VMINPS(f.do(f.VSUBPS, ofOthers, held[0]), leastGap, leastGap)
			least := f.do(f.VMINPS, ofOthers, held[0])
			for j, cost := range held {
				bounded := f.do(f.VMINPS, f.do(f.VSUBPS, cost, least), f.float(remoteCost))
				f.move(f.do(f.VMULPS, bounded, f.float(math.Log2E)), f.symbol(exponents.gpr, j))
			}
		}, source, costs, exponents, messages)
		f.Store(f.signBits(floats, f.do(f.VSUBPS, leastGap, margin)), f.Return("doubtful"))
	}, "gatherChecks", fmt.Sprint(f.q))
}

func (f field) scatter() string {
	const signature = "func(costs, octaves, messages, posteriors, stage []float32, edges, orders []uint32, rounder float32)"
	return f.function(signature, func() {
		rounded, done := f.newLabel("rounded"), f.newLabel("done")
		f.CMPL(f.argument("rounder"), operand.U8(0))
		f.JNE(rounded)
		f.answer(func(cost vec) vec { return cost })
		f.JMP(done)
		f.Label(string(rounded))
		rounder := f.do1(f.VBROADCASTSS, f.argument("rounder"))
		f.answer(func(cost vec) vec { return f.do(f.VSUBPS, f.do(f.VADDPS, cost, rounder), rounder) })
		f.Label(string(done))
		if f.q == quad {
			return
		}
		// In the same loop, a wide load would have to wait for the narrow stores just before it.
		posteriors, orders, entry, stage := f.base("posteriors"), f.base("orders"), f.entries("edges"), f.beliefs("stage")
		f.eachEdge(func() {
			for lane := range f.lanes() {
				f.relabel(f.staged(stage.gpr, lane, 0), f.node(posteriors, entry.gpr, lane), entry.gpr, orders, lane, toNode)
			}
		}, entry, stage)
	}, "scatterChecks", fmt.Sprint(f.q))
}

// answer finishes the messages, and stores the posteriors: in their nodes over GF(4), and else on the stage.
func (f field) answer(round func(cost vec) vec) {
	costs, octaves, messages := f.beliefs("costs"), f.beliefs("octaves"), f.beliefs("messages")
	posteriors, target := f.base("posteriors"), f.entries("edges")
	if f.q > quad {
		target = f.beliefs("stage")
	}
	f.byTwos(f.edgeCount(), f.wide, func() {
		for first := 0; first < f.q; first += quad {
			v := f.overlap(f.loadVectors(messages.gpr, first, quad), f.twiceAtanh)
			for i := range v {
				message := round(f.do(f.VADDPS, v[i], f.symbol(octaves.gpr, first+i)))
				f.move(message, f.symbol(messages.gpr, first+i))
				v[i] = f.do(f.VADDPS, message, f.symbol(costs.gpr, first+i))
			}
			v = f.transposeQuads(v)
			if f.q == quad {
				f.storeQuads(f.relabelQuads(v, target.gpr, toNode), func(lane int) mem { return f.node(posteriors, target.gpr, lane) })
			} else {
				f.storeQuads(v, func(lane int) mem { return f.staged(target.gpr, lane, first) })
			}
		}
	}, costs, octaves, messages, target)
}

// convolve works in the place of the messages. On the way forward, the octaves' place takes the
// product of the earlier edges' spectra.
func (f field) convolve() string {
	return f.function("func(messages, octaves, stage []float32, next []uint32, degree int, floor float32)", func() {
		f.exponentiate()
		own, before, next, end := f.beliefs("messages"), f.beliefs("octaves"), f.entries("next"), f.pastMessages()
		check := f.label("check")
		f.multiplyForward(own, before, next)
		f.multiplyBack(own, before)
		f.CMPQ(own.gpr, end)
		f.JB(check)
	}, "convolveChecks", fmt.Sprint(f.q))
}

func (f field) pastMessages() gpr {
	end := f.base("messages")
	f.LEAQ(mem{Base: end, Index: f.count("messages", 1), Scale: 4}, end)
	return end
}

func (f field) prefetch(c cursor) {
	for line := 0; line < c.step; line += lineBytes {
		f.PREFETCHT1(at(c.gpr, line))
	}
}

// exponentiate turns the exponents into probabilities.
func (f field) exponentiate() {
	own, later := f.beliefs("messages"), cursor{f.pastMessages(), f.beliefBytes()}
	f.byTwos(f.edgeCount(), f.wide, func() {
		f.prefetch(later)
		for first := 0; first < f.q; first += quad {
			for i, p := range f.halvesToThe(own.gpr, first, quad) {
				f.move(p, f.symbol(own.gpr, first+i))
			}
		}
	}, own, later)
}

// transform hands each vector of a Walsh–Hadamard transform to out, vector 0 first. What the
// registers cannot hold waits at spill.
func (f field) transform(in func(j int) vec, spill func(j int) mem, out func(j int, v vec)) {
	group := func(first int) []vec {
		x := make([]vec, min(f.q, largestGroup))
		for j := range x {
			x[j] = in(first + j)
		}
		return f.butterflies(x)
	}
	if f.q <= largestGroup {
		for j, v := range group(0) {
			out(j, v)
		}
		return
	}
	for j, v := range group(0) {
		f.move(v, spill(j))
	}
	for j, high := range group(largestGroup) {
		low := f.load(spill(j))
		out(j, f.do(f.VADDPS, low, high))
		out(j+largestGroup, f.do(f.VSUBPS, low, high))
	}
}

// A product is a running product of spectra: in registers if they suffice, and else in memory.
type product struct {
	field
	places []op
}

// newProduct returns an empty product. The belief at room is free for it.
func (f field) newProduct(room gpr) product {
	p := product{field: f}
	for j := range f.q {
		one := f.load(f.float(1))
		if 4*f.q <= f.size/2 { // a quarter of the registers
			p.places = append(p.places, one)
		} else {
			f.move(one, f.symbol(room, j))
			p.places = append(p.places, f.symbol(room, j))
		}
	}
	return p
}

// multiply multiplies in vector j of a spectrum, once use has seen what was there.
func (p product) multiply(j int, factor op, use func(old op)) {
	old := p.register(p.places[j])
	use(old)
	p.VMULPS(factor, old, old)
	if operand.IsMem(p.places[j]) {
		p.move(old, p.places[j])
	}
}

// multiplyForward turns a check's probabilities into spectra, and stores the products of the
// earlier ones. It leaves the cursors at the next check.
func (f field) multiplyForward(own, before, next cursor) {
	earlier := f.newProduct(f.base("stage"))
	spectrum := func(j int) mem { return f.symbol(own.gpr, j) }
	f.byTwos(f.param("degree"), f.wide, func() {
		f.prefetch(next)
		var inverse vec
		f.transform(func(j int) vec { return f.load(spectrum(j)) }, spectrum, func(j int, v vec) {
			if j == 0 {
				inverse = f.do(f.VDIVPS, f.float(1), v)
			}
			f.VMULPS(inverse, v, v)
			f.move(v, spectrum(j))
			earlier.multiply(j, v, func(old op) { f.move(old, f.symbol(before.gpr, j)) })
		})
	}, own, before, next)
}

// multiplyBack finds, for each edge of the check that lies before the cursors, the distribution of
// the other edges' sum. It stores the first half of its logarithms.
func (f field) multiplyBack(ownEnd, beforeEnd cursor) {
	own, before := cursor{f.GP64(), -ownEnd.step}, cursor{f.GP64(), -beforeEnd.step}
	f.MOVQ(ownEnd.gpr, own.gpr)
	f.MOVQ(beforeEnd.gpr, before.gpr)
	later, share := f.newProduct(f.base("stage")), f.do1(f.VBROADCASTSS, f.argument("floor"))
	spectrum := func(j int) mem { return f.symbol(own.gpr, j) }
	f.step(own, before)
	f.byTwos(f.param("degree"), f.wide, func() {
		others := func(j int) (v vec) {
			later.multiply(j, spectrum(j), func(old op) { v = f.do(f.VMULPS, old, f.symbol(before.gpr, j)) })
			return v
		}
		var top op
		held := make([]op, f.q)
		f.transform(others, spectrum, func(j int, v vec) {
			held[j] = f.hold(v, spectrum(j))
			if j == 0 {
				top = v
			} else {
				top = f.do(f.VMAXPS, top, v)
			}
		})
		floor := f.do(f.VMULPS, top, share)
		for j, probability := range held {
			s, octaves := f.reduceRatio(top, f.do(f.VMAXPS, floor, probability))
			f.move(s, spectrum(j))
			f.move(octaves, f.symbol(before.gpr, j))
		}
	}, own, before)
}
