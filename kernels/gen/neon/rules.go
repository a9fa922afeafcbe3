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
	// deliver adds a message to the rest of a posterior, and returns what the edge must store.
	deliver(rest, toBit vec) (posterior, message vec)
}

// A ruleKind is a simd.RuleKind.
type ruleKind struct {
	name   string
	title  string // in the manual
	floods bool   // it has a kernel for flooding too
	new    func(a *assembler, e element, constants gpr) rule
}

var ruleKinds = map[element][]ruleKind{
	int8s: {
		{"minSum", "min-sum", false, newMinSum},
		{"clamped", "min-sum, clamped", true, newClamped},
	},
	floats: {
		{"minSum", "min-sum", true, newFloatMinSum},
		{"sumProduct", "sum-product", true, newSumProduct},
	},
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

// tableSize is the length of the int8 correction table, which the posterior limit follows.
const tableSize = 64

func newMinSum(a *assembler, e element, constants gpr) rule {
	return &minSum{twoLeast: twoLeast{assembler: a, element: e, ceiling: tableSize - 1}, correct: a.lookup(constants, 0)}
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

func (r *minSum) deliver(rest, toBit vec) (posterior, message vec) {
	return r.do(add.on(r.element), rest, toBit), toBit
}

// clamped is a rule on integers whose posteriors are held within a limit.
type clamped struct {
	rule
	*assembler
	element   element
	low, high vec
}

func newClamped(a *assembler, e element, constants gpr) rule {
	high := a.loadEvery(e, at(constants, tableSize))
	return clamped{newMinSum(a, e, constants), a, e, a.do(neg.on(e), high), high}
}

func (r clamped) deliver(rest, toBit vec) (posterior, message vec) {
	e := r.element
	posterior = r.do(smax.on(e), r.do(smin.on(e), r.do(sqadd.on(e), rest, toBit), r.high), r.low)
	return posterior, r.do(sub.on(e), posterior, rest)
}

// The offsets of a float rule's constants.
const (
	scaleAt  = 0
	offsetAt = 4
	clipAt   = 8
)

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
		scale:    a.loadEvery(e, at(constants, scaleAt)),
		offset:   a.loadEvery(e, at(constants, offsetAt)),
		clip:     a.loadEvery(e, at(constants, clipAt)),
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

func (r *floatMinSum) deliver(rest, toBit vec) (posterior, message vec) {
	return r.do(fadd, rest, toBit), toBit
}
