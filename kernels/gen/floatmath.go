package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
)

// These follow kernels/floatmath.go, operation for operation.

// polynomial evaluates by Horner's rule, with the highest coefficient first.
func (g *gen) polynomial(x vec, coefficients ...float32) vec {
	p := g.float(coefficients[0])
	for _, c := range coefficients[1:] {
		p = g.do(g.VADDPS, g.do(g.VMULPS, x, p), g.float(c))
	}
	return p.(vec)
}

func (g *gen) expNeg(x vec) vec { return g.halfToThe(g.do(g.VMULPS, x, g.float(math.Log2E))) }

// halfToThe returns 2⁻ʸ, which is all of expNeg but its first step.
func (g *gen) halfToThe(y op) vec {
	power := func(f vec) vec { return g.polynomial(f, 0.009582853, -0.055906426, 0.24024099, -0.6931242, 1) }
	if g.wide { // AVX-512 has instructions that take floats apart and scale them
		const nearest = 8 // and raise no exception
		f := g.vector()
		g.VREDUCEPS(operand.U8(nearest), y, f)
		return g.do(g.VSCALEFPS, power(f), g.do(g.VSUBPS, f, y))
	}
	shifter := g.float(3 << 22)
	shifted := g.do(g.VADDPS, y, shifter)
	f := g.do(g.VSUBPS, y, g.do(g.VSUBPS, shifted, shifter))
	return g.do(g.VPSUBD, power(f), g.shift(g.VPSLLD, shifted, 23))
}

// halvesToThe applies halfToThe to some of the vectors at base, side by side. On AVX-512 it reads
// each twice, which saves a register.
func (g *gen) halvesToThe(base gpr, first, count int) []vec {
	if !g.wide {
		return g.overlap(g.loadVectors(base, first, count), func(y vec) vec { return g.halfToThe(y) })
	}
	next := first - 1
	return g.overlap(make([]vec, count), func(vec) vec {
		next++
		return g.halfToThe(at(base, next*g.size))
	})
}

func (g *gen) logRatio(a op, b vec) vec {
	s, octaves := g.reduceRatio(a, b)
	return g.do(g.VADDPS, g.twiceAtanh(s), octaves)
}

// reduceRatio is the first half of logRatio: log(a/b) = 2·atanh(s) + octaves.
func (g *gen) reduceRatio(a op, b vec) (s, octaves vec) {
	a = g.register(a)
	k := g.do(g.bitAnd, g.do(g.VPADDD, g.do(g.VPSUBD, a, b), g.words(1<<22)), g.words(0xFF800000))
	b = g.do(g.VPADDD, b, k)
	s = g.do(g.VDIVPS, g.do(g.VSUBPS, a, b), g.do(g.VADDPS, a, b))
	return s, g.do(g.VMULPS, g.do1(g.VCVTDQ2PS, k), g.float(math.Ln2/(1<<23)))
}

func (g *gen) twiceAtanh(s vec) vec {
	return g.do(g.VMULPS, s, g.polynomial(g.do(g.VMULPS, s, s), 2.0/7, 2.0/5, 2.0/3, 2))
}

func (g *gen) unitVector(bits vec) (x, y vec) {
	whole := g.do(g.bitOr, g.do(g.bitAnd, bits, g.words(0xFFFFFFFC)), g.words(2))
	angle := g.do(g.VMULPS, g.do1(g.VCVTDQ2PS, whole), g.float(math.Pi/4/(1<<31)))
	a2 := g.do(g.VMULPS, angle, angle)
	c := g.polynomial(a2, 1.0/40320, -1.0/720, 1.0/24, -1.0/2, 1)
	s := g.do(g.VMULPS, angle, g.polynomial(a2, -1.0/5040, 1.0/120, -1.0/6, 1))
	c = g.do(g.bitXor, c, g.shift(g.VPSLLD, bits, 31))
	swap := g.equal(floats, g.do(g.bitAnd, bits, g.words(2)), g.words(2))
	return g.blend(floats, swap, s, c), g.blend(floats, swap, c, s)
}

// fused returns a·b + c, rounded once, in a's register.
func (g *gen) fused(a vec, b, c op) vec {
	g.VFMADD213PS(c, g.register(b), a)
	return a
}
