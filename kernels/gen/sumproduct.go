package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
)

// sumProduct follows kernels/doubt.go. Each half of the scratch has a vector for each edge,
// counted back from its end: the edge's own doubt, and that of the edges before it.
type sumProduct struct {
	*gen
	own, before gpr
	clip        vec
	sum, sign   vec
}

func newSumProduct(g *gen, constants gpr) *sumProduct {
	r := &sumProduct{gen: g, own: g.GP64(), before: g.GP64(), clip: g.do1(g.VBROADCASTSS, at(constants, 8))}
	scratch, floats := g.base("scratch"), g.count("scratch", 1)
	g.LEAQ(mem{Base: scratch, Index: floats, Scale: 2}, r.own)
	g.LEAQ(mem{Base: scratch, Index: floats, Scale: 4}, r.before)
	return r
}

func (r *sumProduct) begin() { r.sum, r.sign = r.zero(), r.zero() }

func (r *sumProduct) contrast(p op) vec { return r.do(r.VSUBPS, r.float(1), p) }

func (r *sumProduct) take(edges []edge, toChecks []vec) {
	r.flipSigns(r.sign, toChecks)
	doubts := r.overlap(toChecks, func(toCheck vec) vec {
		x := r.vector()
		if r.wide {
			const leastMagnitude = 0b1010
			r.VRANGEPS(operand.U8(leastMagnitude), r.clip, toCheck, x)
		} else {
			r.VMINPS(r.clip, r.magnitude(floats, toCheck), x)
		}
		return r.newDoubt(x)
	})
	for k, own := range doubts {
		r.move(own, edges[k].in(r.own, r.size))
		r.move(r.sum, edges[k].in(r.before, r.size))
		r.fused(r.sum, r.contrast(own), own)
	}
}

func (r *sumProduct) turn() { r.sum = r.zero() }

func (r *sumProduct) give(edges []edge, toChecks []vec) (toBits []vec) {
	others := make([]vec, len(edges))
	for k, e := range edges {
		own, before := e.in(r.own, r.size), e.in(r.before, r.size)
		others[k] = r.fused(r.contrast(before), r.sum, before)
		r.fused(r.sum, r.contrast(own), own)
	}
	for k, magnitude := range r.overlap(others, r.magnitudeOfDoubt) {
		toBits = append(toBits, r.flipSign(magnitude, r.do(r.bitXor, r.sign, toChecks[k])))
	}
	return toBits
}

// newDoubt uses up x. AVX-512 has instructions that take floats apart and scale them.
func (g *gen) newDoubt(x vec) vec {
	y := g.fused(x, g.float(math.Log2E), g.float(-1))
	var f, whole vec
	if g.wide {
		const nearest = 8 // and raise no exception
		f = g.shift(g.VREDUCEPS, y, nearest)
		whole = g.do(g.VSUBPS, f, y)
	} else {
		shifted := g.do(g.VADDPS, y, g.float(3<<22))
		f = g.do(g.VSUBPS, y, g.do(g.VSUBPS, shifted, g.float(3<<22)))
		whole = g.shift(g.VPSLLD, shifted, 23)
	}
	b := g.fused(g.load(f), f, g.float(25.038994))
	a := g.load(b)
	g.VFNMADD231PS(g.float(8.6778), f, a)
	g.VFMADD231PS(g.float(8.6778), f, b)
	if g.wide {
		g.VSCALEFPS(whole, a, a)
	} else {
		g.VPSUBD(whole, a, a)
	}
	g.VFMADD231PS(g.float(0.5), a, b)
	return g.do(g.VDIVPS, a, b)
}

func (g *gen) magnitudeOfDoubt(p vec) vec {
	a := g.do(g.VSUBPS, g.float(2), p)
	var b, e vec
	if g.wide {
		b, e = g.shift(g.VGETMANTPS, p, 0), g.do1(g.VGETEXPPS, p)
	} else {
		b = g.do(g.bitOr, g.do(g.bitAnd, p, g.words(1<<23-1)), g.float(1))
		e = g.do1(g.VCVTDQ2PS, g.do(g.VPSUBD, g.shift(g.VPSRLD, p, 23), g.words(127)))
	}
	s := g.do(g.VDIVPS, g.do(g.VSUBPS, a, b), g.do(g.VADDPS, a, b))
	s2 := g.do(g.VMULPS, s, s)
	series := g.fused(g.load(g.float(0.46603161)), s2, g.float(0.66264702))
	log := g.do(g.VMULPS, s, g.fused(series, s2, g.float(2.0000602)))
	g.VFMADD231PS(g.float(-math.Ln2), e, log)
	return log
}
