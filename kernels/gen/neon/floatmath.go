package main

import "math"

// These follow package floatmath, operation for operation.

// polynomial evaluates by Horner's rule, with the highest coefficient first.
func (a *assembler) polynomial(x vec, coefficients ...float32) vec {
	p := a.float(coefficients[0])
	for _, c := range coefficients[1:] {
		p = a.do(fadd, a.do(fmul, x, p), a.float(c))
	}
	return p
}

// logRatio returns log(x/y).
func (a *assembler) logRatio(x float32, y vec) vec {
	k := a.do(and, a.do(sub.on(words), a.word(math.Float32bits(x)+1<<22), y), a.word(0xFF800000))
	y = a.do(add.on(words), y, k)
	s := a.do(fdiv, a.do(fsub, a.float(x), y), a.do(fadd, a.float(x), y))
	p := a.polynomial(a.do(fmul, s, s), 2.0/7, 2.0/5, 2.0/3, 2)
	return a.do(fadd, a.do(fmul, s, p), a.do(fmul, a.do(scvtf, k), a.float(math.Ln2/(1<<23))))
}

func (a *assembler) unitVector(bits vec) (x, y vec) {
	whole := a.do(orr, a.do(and, bits, a.word(0xFFFFFFFC)), a.word(2))
	angle := a.do(fmul, a.do(scvtf, whole), a.float(math.Pi/4/(1<<31)))
	a2 := a.do(fmul, angle, angle)
	c := a.polynomial(a2, 1.0/40320, -1.0/720, 1.0/24, -1.0/2, 1)
	s := a.do(fmul, angle, a.polynomial(a2, -1.0/5040, 1.0/120, -1.0/6, 1))
	c = a.do(eor, c, a.do(shl(31), bits))
	swap := a.do(cmtst.on(words), bits, a.word(2))
	return a.blend(a.clone(swap), s, c), a.blend(swap, c, s)
}
