package main

import "math"

// The rules follow kernels/internal/decode/check.go.

// A rule emits the arithmetic of one vector of checks. Its edges are visited one or two at a
// time: upwards by take, and then downwards by give. Each run is listed in rising order.
type rule interface {
	begin()
	take(toChecks []vec)
	turn()
	give(toChecks []vec) (toBits []vec)
}

// A ruleKind is a simd.RuleKind.
type ruleKind struct {
	name       string
	title      string // in the manual
	floods     bool   // it has a kernel for flooding too
	posteriors posteriorRange
	new        func(a *assembler, e element, constants gpr) rule
}

func ruleKinds(e element) []ruleKind {
	if e == floats {
		return []ruleKind{
			{"minSum", "min-sum", true, unbounded, newFloatMinSum},
			{"sumProduct", "sum-product", true, unbounded, newSumProduct},
		}
	}
	return []ruleKind{
		{"minSum", "min-sum", false, unbounded, newMinSum},
		{"clamped", "min-sum, clamped", true, clamped, newMinSum},
		{"jacobian", "sum-product", true, fullRange, newJacobian},
	}
}

// The places of min-sum's constants, in elements. Int8 has a table, and the others a scale, an
// offset and a clip. In fixed point the posterior limit comes last.
const (
	tableSize = 64

	scaleAt  = 0
	offsetAt = 1
	clipAt   = 2
)

// ruleConstant returns one of those in every lane.
func (a *assembler) ruleConstant(e element, constants gpr, place int) vec {
	return a.loadEvery(e, at(constants, place*e.size()))
}

func (a *assembler) posteriorLimit(e element, constants gpr) vec {
	if e == int8s {
		return a.ruleConstant(e, constants, tableSize)
	}
	return a.ruleConstant(e, constants, clipAt+1)
}

// twoLeast finds the two least magnitudes of a row, and the product of its signs.
type twoLeast struct {
	*assembler
	element             element
	ceiling             uint32 // larger magnitudes count as this
	least, second, sign vec
}

func (r *twoLeast) begin() {
	ceiling := r.every(r.element, r.ceiling)
	r.least, r.second, r.sign = r.clone(ceiling), r.clone(ceiling), r.zero()
}

func (r *twoLeast) take(toChecks []vec) {
	// Magnitudes order as unsigned integers, floats too.
	lesser, greater := umin.on(r.element), umax.on(r.element)
	low, sign := r.magnitude(r.element, toChecks[0]), toChecks[0]
	if len(toChecks) == 2 { // ordering them first halves the chain through least
		other := r.magnitude(r.element, toChecks[1])
		r.update(r.second, lesser, r.do(greater, low, other))
		r.update(low, lesser, other)
		sign = r.do(eor, sign, toChecks[1])
	}
	r.update(r.sign, eor, sign)
	r.update(r.second, lesser, r.do(greater, r.least, low))
	r.update(r.least, lesser, low)
}

// minSum is min-sum on integers.
type minSum struct {
	twoLeast
	correct        func(vec) vec
	usual, toLeast vec // the two messages, signed by the product of all signs
}

func newMinSum(a *assembler, e element, constants gpr) rule {
	if e == int8s {
		return &minSum{twoLeast: twoLeast{assembler: a, element: e, ceiling: tableSize - 1}, correct: a.lookup(constants, 0)}
	}
	scale, offset, clip := a.ruleConstant(e, constants, scaleAt), a.ruleConstant(e, constants, offsetAt), a.ruleConstant(e, constants, clipAt)
	correct := func(least vec) vec {
		return a.do(umin.on(e), a.do(uqsub.on(e), a.do(sqrdmulh.on(e), least, scale), offset), clip)
	}
	return &minSum{twoLeast: twoLeast{assembler: a, element: e, ceiling: e.largest()}, correct: correct}
}

// negateIn negates v in the lanes of a mask.
func (a *assembler) negateIn(e element, mask, v vec) vec {
	return a.do(sub.on(e), a.do(eor, v, mask), mask)
}

func (r *minSum) turn() {
	negative := r.do(cmlt0.on(r.element), r.sign)
	r.usual = r.negateIn(r.element, negative, r.correct(r.least))
	r.toLeast = r.negateIn(r.element, negative, r.correct(r.second))
}

func (r *minSum) give(toChecks []vec) []vec {
	e := r.element
	return several(len(toChecks), func(k int) vec {
		isLeast := r.do(cmeq.on(e), r.magnitude(e, toChecks[k]), r.least)
		return r.negateIn(e, r.do(cmlt0.on(e), toChecks[k]), r.blend(isLeast, r.toLeast, r.usual))
	})
}

// flipSign returns a float with its sign flipped where sign's top bit is set.
func (a *assembler) flipSign(x, sign vec) vec { return a.do(eor, x, a.do(and, sign, a.word(1<<31))) }

type floatMinSum struct {
	twoLeast
	scale, offset, clip vec
	usual, toLeast      vec // as in minSum
}

func newFloatMinSum(a *assembler, e element, constants gpr) rule {
	return &floatMinSum{
		twoLeast: twoLeast{assembler: a, element: e, ceiling: math.Float32bits(math.MaxFloat32)},
		scale:    a.ruleConstant(e, constants, scaleAt),
		offset:   a.ruleConstant(e, constants, offsetAt),
		clip:     a.ruleConstant(e, constants, clipAt),
	}
}

func (r *floatMinSum) turn() {
	message := func(least vec) vec {
		lowered := r.do(fsub, r.do(fmul, least, r.scale), r.offset)
		return r.flipSign(r.do(fmin, r.do(fmax, lowered, r.float(0)), r.clip), r.sign)
	}
	r.usual, r.toLeast = message(r.least), message(r.second)
}

func (r *floatMinSum) give(toChecks []vec) []vec {
	return several(len(toChecks), func(k int) vec {
		isLeast := r.do(facge, r.least, toChecks[k])
		return r.flipSign(r.blend(isLeast, r.toLeast, r.usual), toChecks[k])
	})
}
