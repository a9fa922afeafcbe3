package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
)

// The rules follow kernels/check.go.

// magnitude returns |v|.
func (g *gen) magnitude(e element, v op) vec {
	if e == int8s {
		return g.do1(g.VPABSB, v)
	}
	return g.do(g.bitAnd, v, g.words(1<<31-1))
}

type minSum struct {
	*gen
	element             element
	correct             func(vec) vec
	least, second, sign vec
	usual, toLeast      vec // the two messages, signed by the product of all signs
	zeros               vec
}

func newMinSum(g *gen, e element, constants gpr) *minSum {
	r := &minSum{gen: g, element: e}
	if e == int8s {
		r.correct = g.lookup(at(constants, 0))
		if g.wide {
			r.zeros = g.zero()
		}
		return r
	}
	scale, offset := g.do1(g.VBROADCASTSS, at(constants, 0)), g.do1(g.VBROADCASTSS, at(constants, 4))
	clip := g.do1(g.VBROADCASTSS, at(constants, 8))
	r.correct = func(least vec) vec {
		lowered := g.do(g.VSUBPS, g.do(g.VMULPS, least, scale), offset)
		return g.do(g.VMINPS, g.do(g.VMAXPS, lowered, g.float(0)), clip)
	}
	return r
}

func (r *minSum) begin() {
	ceiling := r.words(pick(r.element, 63*0x01010101, math.Float32bits(math.MaxFloat32)))
	r.least, r.second, r.sign = r.load(ceiling), r.load(ceiling), r.zero()
}

func (r *minSum) take(toCheck vec) {
	// Magnitudes order as unsigned integers, floats too.
	lesser, greater := pick(r.element, r.VPMINUB, r.VPMINUD), pick(r.element, r.VPMAXUB, r.VPMAXUD)
	magnitude := r.magnitude(r.element, toCheck)
	r.bitXor(toCheck, r.sign, r.sign)
	lesser(r.do(greater, r.least, magnitude), r.second, r.second)
	lesser(magnitude, r.least, r.least)
}

func (r *minSum) turn() {
	r.usual, r.toLeast = r.signed(r.correct(r.least), r.sign), r.signed(r.correct(r.second), r.sign)
}

func (r *minSum) give(toCheck vec) vec {
	isLeast := r.equal(r.element, r.magnitude(r.element, toCheck), r.least)
	return r.signed(r.blend(r.element, isLeast, r.toLeast, r.usual), toCheck)
}

// signed negates v where sign's top bit is set. It may overwrite v.
func (r *minSum) signed(v, sign vec) vec {
	switch {
	case r.element == floats:
		return r.flipSign(v, sign)
	case r.wide:
		negative := r.K()
		r.VPMOVB2M(sign, negative)
		r.VPSUBB(v, r.zeros, negative, v)
	default:
		r.VPSIGNB(r.do(r.bitOr, sign, r.bytes(1)), v, v) // VPSIGNB would turn a zero sign into 0
	}
	return v
}

// sumProduct follows kernels/doubt.go. It keeps two vectors of scratch for each edge: its
// own doubt, and that of the edges before it.
type sumProduct struct {
	*gen
	scratch   gpr
	clip      vec
	sum, sign vec
}

func newSumProduct(g *gen, constants gpr) *sumProduct {
	return &sumProduct{gen: g, scratch: g.base("scratch"), clip: g.do1(g.VBROADCASTSS, at(constants, 8))}
}

func (r *sumProduct) begin() { r.sum, r.sign = r.zero(), r.zero() }

// contrast returns 1 − 2p.
func (r *sumProduct) contrast(p vec) vec { return r.fused(p, r.float(-2), r.float(1)) }

func (r *sumProduct) take(toCheck vec) {
	r.bitXor(toCheck, r.sign, r.sign)
	x := r.vector()
	if r.wide {
		const leastMagnitude = 0b1010
		r.VRANGEPS(operand.U8(leastMagnitude), r.clip, toCheck, x)
	} else {
		r.VMINPS(r.clip, r.magnitude(floats, toCheck), x)
	}
	own := r.newDoubt(x)
	r.move(own, at(r.scratch, 0))
	r.move(r.sum, at(r.scratch, r.size))
	r.advance(r.scratch, 2*r.size)
	r.VFMADD213PS(own, r.contrast(own), r.sum)
}

func (r *sumProduct) turn() { r.sum = r.zero() }

func (r *sumProduct) give(toCheck vec) vec {
	r.advance(r.scratch, -2*r.size)
	contrast, others := r.contrast(r.sum), r.load(at(r.scratch, r.size))
	r.VFMADD213PS(r.sum, contrast, others)
	r.VFMADD231PS(at(r.scratch, 0), contrast, r.sum)
	return r.flipSign(r.magnitudeOfDoubt(others), r.do(r.bitXor, r.sign, toCheck))
}

func (g *gen) newDoubt(x vec) vec {
	shifter, log2e := g.float(3<<22), g.float(math.Log2E)
	shifted := g.fused(x, log2e, shifter)
	f := g.do(g.VSUBPS, shifter, shifted)
	g.VFMADD231PS(log2e, x, f)
	even := g.fused(f, f, g.float(25.038994))
	a := g.do(g.VPSUBD, g.fused(f, g.float(-8.6778), even), g.shift(g.VPSLLD, shifted, 23))
	g.VFMADD231PS(g.float(8.6778), f, even)
	return g.do(g.VDIVPS, a, g.do(g.VADDPS, a, even))
}

func (g *gen) magnitudeOfDoubt(p vec) vec {
	a := g.do(g.VSUBPS, g.float(1), p)
	k := g.do(g.bitAnd, g.do(g.VPSUBD, a, p), g.words(0xFF800000))
	b := g.do(g.VPADDD, p, k)
	s := g.do(g.VDIVPS, g.do(g.VSUBPS, a, b), g.do(g.VADDPS, a, b))
	s2 := g.do(g.VMULPS, s, s)
	series := g.fused(s2, g.float(0.46267382), g.float(0.6630312))
	g.VFMADD213PS(g.float(2.0000519), s2, series)
	g.VFMADD213PS(g.do(g.VMULPS, g.do1(g.VCVTDQ2PS, k), g.float(math.Ln2/(1<<23))), s, series)
	return series
}
