package main

import "math"

// sumProduct follows kernels/internal/decode/doubt.go. Its scratch is a stack, with two vectors
// for each edge: its own doubt, and that of the edges before it.
type sumProduct struct {
	*assembler
	stack     gpr
	clip      vec
	sum, sign vec
}

func newSumProduct(a *assembler, e element, constants gpr) rule {
	return &sumProduct{assembler: a, stack: a.base("scratch"), clip: a.ruleConstant(e, constants, clipAt)}
}

func (r *sumProduct) begin() { r.sum, r.sign = r.zero(), r.zero() }
func (r *sumProduct) turn()  { r.sum = r.zero() }

// plus returns the doubt of a sum of two bits. It uses up q.
func (r *sumProduct) plus(p, q vec) vec { return r.fused(p, r.do(fsub, r.float(1), q), q) }

func (r *sumProduct) take(toChecks []vec) {
	doubts := make([]vec, len(toChecks))
	r.overlap(len(toChecks), func(k int) {
		r.update(r.sign, eor, toChecks[k])
		doubts[k] = r.newDoubt(r.do(fmin, r.do(fabs, toChecks[k]), r.clip))
	})
	sum := r.sum
	for _, own := range doubts {
		r.storeVectors(next(r.stack), own, sum)
		sum = r.plus(sum, own)
	}
	r.into(r.sum, mov, sum, sum)
}

func (r *sumProduct) give(toChecks []vec) []vec {
	after, toBits := r.sum, make([]vec, len(toChecks))
	for k := len(toChecks) - 1; k >= 0; k-- {
		stacked := r.loadVectors(previous(r.stack), 2)
		own, before := stacked[0], stacked[1]
		toBits[k] = r.plus(after, before)
		after = r.plus(after, own)
	}
	r.into(r.sum, mov, after, after)
	r.overlap(len(toChecks), func(k int) {
		toBits[k] = r.flipSign(r.magnitudeOfDoubt(toBits[k]), r.do(eor, r.sign, toChecks[k]))
	})
	return toBits
}

func (a *assembler) newDoubt(x vec) vec {
	const shifter = 3 << 22
	y := a.fused(x, a.float(math.Log2E), a.do(fneg, a.float(1))) // a constant −1 would take the last register
	shifted := a.do(fadd, y, a.float(shifter))
	f := a.do(fsub, y, a.do(fsub, shifted, a.float(shifter)))
	even := a.fused(f, f, a.clone(a.float(25.038994)))
	above := a.into(a.clone(even), fmls, f, a.float(8.6778))
	below := a.fused(f, a.float(8.6778), even)
	above = a.do(sub.on(words), above, a.do(shl(23), shifted))
	return a.do(fdiv, above, a.fused(above, a.float(0.5), below))
}

func (a *assembler) magnitudeOfDoubt(p vec) vec {
	rest := a.do(fsub, a.float(2), p)
	exponent := a.do(scvtf, a.do(sub.on(words), a.do(ushr(23), p), a.word(127)))
	mantissa := a.into(p, bit, a.float(1), a.word(0xFF800000))
	s := a.do(fdiv, a.do(fsub, rest, mantissa), a.do(fadd, rest, mantissa))
	s2 := a.do(fmul, s, s)
	series := a.fused(s2, a.float(0.46603161), a.clone(a.float(0.66264702)))
	series = a.fused(series, s2, a.clone(a.float(2.0000602)))
	return a.fused(exponent, a.float(-math.Ln2), a.do(fmul, s, series))
}
