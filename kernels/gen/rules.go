package main

import "math"

// The rules follow kernels/check.go.

// A rule emits the arithmetic of one vector of checks. Its edges are visited in runs:
// upwards by take, and then by give.
type rule interface {
	begin()
	take(edges []edge, toChecks []vec)
	turn()
	give(edges []edge, toChecks []vec) (toBits []vec)
}

// newRules loads the rule's constants, and returns a rule for each vector of a block. It
// also returns the clamp on posteriors, if there is one.
func (g *gen) newRules(kind sweepKind) (rules []rule, clamp func(vec) vec) {
	constants := g.base("rule")
	switch kind.rule {
	case "sumProductRule":
		return []rule{newSumProduct(g, constants)}, nil
	case "clampedRule":
		high := g.do1(g.VPBROADCASTB, at(constants, 64))
		low := g.do(g.VPSUBB, g.zero(), high)
		clamp = func(v vec) vec { return g.do(g.VPMAXSB, g.do(g.VPMINSB, v, high), low) }
	}
	shared := newMinSum(g, kind.element, constants)
	for range g.block(kind.layout) {
		own := *shared
		own.lowest, own.usual, own.toLeast = g.vector(), g.vector(), g.vector()
		rules = append(rules, &own)
	}
	return rules, clamp
}

// flipSigns multiplies the top bits of sign by those of values.
func (g *gen) flipSigns(sign vec, values []vec) {
	for ; g.wide && len(values) >= 2; values = values[2:] {
		g.xor3(sign, values[0], values[1])
	}
	for _, v := range values {
		g.bitXor(v, sign, sign)
	}
}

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
	zeros               vec

	// These are set at the turn, and outlast the beginning of the next row.
	lowest         vec // least
	usual, toLeast vec // the two messages, signed by the product of all signs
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
	ceiling := r.table(func(int) uint32 { return pick(r.element, 63*0x01010101, math.Float32bits(math.MaxFloat32)) })
	r.least, r.second, r.sign = r.load(ceiling), r.load(ceiling), r.zero()
}

func (r *minSum) take(_ []edge, toChecks []vec) {
	// Magnitudes order as unsigned integers, floats too.
	lesser, greater := pick(r.element, r.VPMINUB, r.VPMINUD), pick(r.element, r.VPMAXUB, r.VPMAXUD)
	r.flipSigns(r.sign, toChecks)
	low := r.magnitude(r.element, toChecks[0])
	if len(toChecks) == 2 { // ordering them first halves the chain through least
		other := r.magnitude(r.element, toChecks[1])
		lesser(r.do(greater, low, other), r.second, r.second)
		lesser(other, low, low)
	}
	lesser(r.do(greater, r.least, low), r.second, r.second)
	lesser(low, r.least, r.least)
}

func (r *minSum) turn() {
	r.move(r.signed(r.correct(r.least), r.sign), r.usual)
	r.move(r.signed(r.correct(r.second), r.sign), r.toLeast)
	r.move(r.least, r.lowest)
}

func (r *minSum) give(_ []edge, toChecks []vec) (toBits []vec) {
	for _, toCheck := range toChecks {
		magnitude := r.magnitude(r.element, toCheck)
		isLeast := r.equal(r.element, magnitude, r.lowest)
		toBits = append(toBits, r.signed(r.blendInto(magnitude, r.element, isLeast, r.toLeast, r.usual), toCheck))
	}
	return toBits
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
