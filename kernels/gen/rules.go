package main

import "math"

// The rules follow kernels/internal/decode/check.go.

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
	case "jacobianRule":
		return g.newJacobians(kind, constants), nil
	case "clampedRule":
		e := kind.element
		high := g.broadcast(e, at(constants, pickFixed(e, 64, 6)))
		low := g.do(pickFixed(e, g.VPSUBB, g.VPSUBW), g.zero(), high)
		clamp = func(v vec) vec {
			return g.do(pickFixed(e, g.VPMAXSB, g.VPMAXSW), g.do(pickFixed(e, g.VPMINSB, g.VPMINSW), v, high), low)
		}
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
	if e != floats {
		return g.do1(pickFixed(e, g.VPABSB, g.VPABSW), v)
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
	} else {
		scale, offset, clip := g.broadcast(e, at(constants, 0)), g.broadcast(e, at(constants, e.bytes())), g.broadcast(e, at(constants, 2*e.bytes()))
		r.correct = func(least vec) vec {
			if e == int16s {
				return g.do(g.VPMINUW, g.do(g.VPSUBUSW, g.do(g.VPMULHRSW, least, scale), offset), clip)
			}
			lowered := g.do(g.VSUBPS, g.do(g.VMULPS, least, scale), offset)
			return g.do(g.VMINPS, g.do(g.VMAXPS, lowered, g.float(0)), clip)
		}
	}
	if g.wide && e != floats {
		r.zeros = g.zero()
	}
	return r
}

func (r *minSum) begin() {
	ceiling := r.table(func(int) uint32 {
		return pick(r.element, 63*0x01010101, math.MaxInt16*0x00010001, math.Float32bits(math.MaxFloat32))
	})
	r.least, r.second, r.sign = r.load(ceiling), r.load(ceiling), r.zero()
}

func (r *minSum) take(_ []edge, toChecks []vec) {
	// Magnitudes order as unsigned integers, floats too.
	lesser, greater := pick(r.element, r.VPMINUB, r.VPMINUW, r.VPMINUD), pick(r.element, r.VPMAXUB, r.VPMAXUW, r.VPMAXUD)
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

func (r *minSum) signed(v, sign vec) vec { return r.withSign(r.element, v, sign, r.zeros) }

// withSign negates v where sign's top bit is set. It may overwrite v. AVX-512 needs zeros.
func (g *gen) withSign(e element, v, sign, zeros vec) vec {
	switch {
	case e == floats:
		return g.flipSign(v, sign)
	case g.wide:
		negative := g.K()
		pickFixed(e, g.VPMOVB2M, g.VPMOVW2M)(sign, negative)
		pickFixed(e, g.VPSUBB, g.VPSUBW)(v, zeros, negative, v)
	default:
		pickFixed(e, g.VPSIGNB, g.VPSIGNW)(g.do(g.bitOr, sign, g.bytes(1)), v, v) // a zero sign would give 0
	}
	return v
}
