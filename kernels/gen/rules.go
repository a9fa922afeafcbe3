package main

import "math"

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

// sumProduct keeps four vectors of scratch for each edge: its own doubt, and that
// of the edges before it.
type sumProduct struct {
	*gen
	scratch    gpr
	clip       vec
	p, t, sign vec
}

func newSumProduct(g *gen, constants gpr) *sumProduct {
	return &sumProduct{gen: g, scratch: g.base("scratch"), clip: g.do1(g.VBROADCASTSS, at(constants, 8))}
}

func (r *sumProduct) slot(i int) mem { return at(r.scratch, i*r.size) }

func (r *sumProduct) begin() { r.p, r.t, r.sign = r.zero(), r.load(r.float(1)), r.zero() }

func (r *sumProduct) take(toCheck vec) {
	r.bitXor(toCheck, r.sign, r.sign)
	e := r.expNeg(r.do(r.VMINPS, r.magnitude(floats, toCheck), r.clip))
	one := r.register(r.float(1))
	inverse := r.do(r.VDIVPS, one, r.do(r.VADDPS, one, e))
	p, t := r.do(r.VMULPS, e, inverse), r.do(r.VMULPS, r.do(r.VSUBPS, one, e), inverse)
	for i, v := range []vec{p, t, r.p, r.t} {
		r.move(v, r.slot(i))
	}
	r.advance(r.scratch, 4*r.size)
	r.VADDPS(r.do(r.VMULPS, r.t, p), r.p, r.p)
	r.VMULPS(t, r.t, r.t)
}

func (r *sumProduct) turn() { r.p, r.t = r.zero(), r.load(r.float(1)) }

func (r *sumProduct) give(toCheck vec) vec {
	r.advance(r.scratch, -4*r.size)
	ownT, beforeT := r.load(r.slot(1)), r.load(r.slot(3))
	p, t := r.do(r.VADDPS, r.do(r.VMULPS, beforeT, r.p), r.slot(2)), r.do(r.VMULPS, beforeT, r.t)
	r.VADDPS(r.slot(0), r.do(r.VMULPS, ownT, r.p), r.p)
	r.VMULPS(ownT, r.t, r.t)
	return r.flipSign(r.logRatio(r.do(r.VADDPS, p, t), p), r.do(r.bitXor, r.sign, toCheck))
}
