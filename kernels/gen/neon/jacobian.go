package main

import "math"

// The tables of plan.Jacobian, in the order of a rule's constants. Each fills a vector.
const (
	strengthenAt = iota * vectorBytes
	joinAt
	partAt
	weakenAt
	largestAt
)

// jacobian follows kernels/internal/decode/jacobian.go. Strengths are unsigned, and saturate.
// An edge's strength waits between its two visits in the scratch, which is a stack.
type jacobian struct {
	*assembler
	element element
	stack   gpr
	largest vec

	strengthen, weaken func(index vec) vec
	joining, parting   func(difference vec) vec

	least, others, sign vec
	whole               vec // set at the turn
}

func newJacobian(a *assembler, e element, constants gpr) rule {
	r := &jacobian{assembler: a, element: e, stack: a.base("scratch"), largest: a.loadEvery(e, at(constants, largestAt))}
	r.strengthen, r.weaken = r.byIndex(at(constants, strengthenAt)), r.byIndex(at(constants, weakenAt))
	r.joining, r.parting = r.byDifference(at(constants, joinAt)), r.byDifference(at(constants, partAt))
	return r
}

// byIndex loads a table whose last entry stands for all that follow.
func (r *jacobian) byIndex(from place) func(vec) vec {
	table := r.loadVector(from)
	return func(index vec) vec {
		within := r.do(umin.on(r.element), index, r.every(r.element, vectorBytes-1))
		return r.do(tbl(1), table, r.byteIndex(within))
	}
}

// byDifference loads a table that is indexed by half of a difference, rounded up, and that ends
// in 0. Spelt out to twice its length, it needs neither the halving nor a bound.
func (r *jacobian) byDifference(from place) func(vec) vec {
	table, doubled := r.loadVector(from), r.consecutive(2)
	for i, part := range doubled {
		halves := r.constant(int8s, func(lane int) uint32 { return uint32(i*vectorBytes+lane+1) / 2 })
		r.into(part, tbl(1), table, halves)
	}
	return func(difference vec) vec { return r.do(tbl(len(doubled)), doubled[0], r.byteIndex(difference)) }
}

// byteIndex makes an int16's high byte look up 0, and its low byte too if it is above 255.
func (r *jacobian) byteIndex(index vec) vec {
	if r.element == int8s {
		return index
	}
	return r.do(uqadd.on(int16s), index, r.every(int16s, 0xFF00))
}

// join stores the sum of two strengths.
func (r *jacobian) join(sum, x, y vec) vec {
	e := r.element
	return r.into(sum, uqsub.on(e), r.do(umin.on(e), x, y), r.joining(r.do(uabd.on(e), x, y)))
}

func (r *jacobian) begin() {
	ceiling := r.word(math.MaxUint32)
	r.least, r.others, r.sign = r.clone(ceiling), r.clone(ceiling), r.zero()
}

func (r *jacobian) take(toChecks []vec) {
	e := r.element
	strengths := several(len(toChecks), func(k int) vec {
		r.update(r.sign, eor, toChecks[k])
		magnitude := r.do(sqabs.on(e), toChecks[k])
		return r.do(uqadd.on(e), r.do(add.on(e), magnitude, magnitude), r.strengthen(magnitude))
	})
	r.storeVectors(next(r.stack), strengths...)
	for _, own := range strengths {
		greater := r.do(umax.on(e), r.least, own)
		r.update(r.least, umin.on(e), own)
		r.join(r.others, r.others, greater)
	}
}

func (r *jacobian) turn() { r.whole = r.join(newVec(), r.least, r.others) }

func (r *jacobian) give(toChecks []vec) []vec {
	e, strengths := r.element, r.loadVectors(previous(r.stack), len(toChecks))
	toBits := make([]vec, len(toChecks))
	r.overlap(len(toChecks), func(k int) {
		sum := r.do(umin.on(e), r.do(uqadd.on(e), r.whole, r.part(strengths[k])), r.others)
		half := r.do(halve(e), sum)
		magnitude := r.do(umin.on(e), r.do(uqsub.on(e), half, r.weaken(half)), r.largest)
		toBits[k] = r.negateIn(e, r.do(cmlt0.on(e), r.do(eor, r.sign, toChecks[k])), magnitude)
	})
	return toBits
}

// part returns what taking a strength out adds to the whole. A dominant entry saturates it.
func (r *jacobian) part(own vec) vec {
	const dominant = math.MaxUint8
	part := r.parting(r.do(sub.on(r.element), own, r.whole))
	if r.element == int16s {
		r.update(part, orr, r.do(cmeq.on(int16s), part, r.every(int16s, dominant)))
	}
	return part
}
