package main

import (
	"fmt"
	"slices"
	"strings"
)

// The kernels here follow kernels/internal/sample/link.go. Their contracts are in package simd.

const (
	mostAxisBits = 4
	mostCost     = 80
)

// linkKernels emits the kernels of links, and returns their entries in the table of kernels.
func (g *gen) linkKernels() string {
	var demaps []string
	for bits := 1; bits <= mostAxisBits; bits++ {
		demaps = append(demaps, g.demap(bits))
	}
	return fmt.Sprintf("Fade: %s,\nDemap: [...]DemapKernel{%s},\n", g.fade(), strings.Join(demaps, ", "))
}

func (g *gen) fade() string {
	return g.function("func(spacings, x, y []float32, scale float32)", func() {
		spacings, xs, ys := g.base("spacings"), g.base("x"), g.base("y")
		scale := g.do1(g.VBROADCASTSS, g.argument("scale"))
		g.repeat(g.count("spacings", g.size/4), func() {
			x, y := g.load(at(xs, 0)), g.load(at(ys, 0))
			power := g.do(g.VADDPS, g.do(g.VMULPS, x, x), g.do(g.VMULPS, y, y))
			g.move(g.do(g.VMULPS, g.do1(g.VSQRTPS, power), scale), at(spacings, 0))
			for _, pointer := range []gpr{spacings, xs, ys} {
				g.advance(pointer, g.size)
			}
		})
	}, "fade")
}

// chains returns the number of exponentials, or of logarithms, whose instructions take turns.
func (g *gen) chains() int {
	if g.wide {
		return 2 // constants take most of the registers
	}
	return 4
}

// A demapper emits the kernel for an axis of some bits. It takes as many vectors of symbols at a time as
// give it enough logarithms to overlap.
type demapper struct {
	*gen
	bits, vectors           int
	noise, spacings, levels gpr
}

func (g *gen) demap(bits int) string {
	return g.function("func(inputs, noise, spacings []float32, levels []byte, quantiser *[3]float32)", func() {
		d := demapper{g, bits, min(mostAxisBits/bits, 2), g.base("noise"), g.base("spacings"), g.base("levels")}
		inputs, plane, quantise := g.base("inputs"), g.count("noise", 1), g.linkQuantiser(g.param("quantiser"))
		g.repeat(g.count("noise", d.vectors*g.size/4), func() {
			to := g.GP64()
			g.MOVQ(inputs, to)
			for ofBit := range slices.Chunk(g.overlap(d.llrs(), quantise), d.vectors) {
				for v, input := range ofBit {
					g.move(input, at(to, v*g.size))
				}
				g.LEAQ(mem{Base: to, Index: plane, Scale: 4}, to)
			}
			for _, pointer := range []gpr{inputs, d.noise, d.spacings} {
				g.advance(pointer, d.vectors*g.size)
			}
			g.advance(d.levels, d.vectors*g.size/4)
		})
	}, "demap", fmt.Sprint(bits))
}

// spill moves a vector to the stack.
func (g *gen) spill(v vec) mem {
	local := g.AllocLocal(g.size)
	g.move(v, local)
	return local
}

// linkQuantiser returns the function from LLRs to inputs.
func (g *gen) linkQuantiser(numbers gpr) func(llr vec) vec {
	number := func(i int) vec { return g.do1(g.VBROADCASTSS, at(numbers, 4*i)) }
	gain, high, rounder := g.spill(number(0)), g.spill(number(1)), g.spill(number(2))
	low := g.spill(g.do(g.bitXor, number(1), g.words(1<<31)))
	return func(llr vec) vec {
		return g.do(g.VADDPS, g.do(g.VMAXPS, g.do(g.VMINPS, g.do(g.VMULPS, llr, gain), high), low), rounder)
	}
}

// llrs returns the LLRs of each bit in turn, each for every vector.
func (d demapper) llrs() (llrs []vec) {
	if d.bits == 1 {
		for v := range d.vectors {
			spacing := at(d.spacings, v*d.size)
			llrs = append(llrs, d.do(d.VMULPS, d.do(d.VADDPS, spacing, at(d.noise, v*d.size)), spacing))
		}
		return llrs
	}
	var likelihoods [][]mem
	for v := range d.vectors {
		likelihoods = append(likelihoods, d.likelihoods(v))
	}
	var zeros []vec
	ones := map[vec]mem{}
	for bit := range d.bits {
		for _, ofVector := range likelihoods {
			zeros = append(zeros, d.sum(ofVector, bit, 0))
			ones[zeros[len(zeros)-1]] = d.spill(d.sum(ofVector, bit, 1))
		}
	}
	for group := range slices.Chunk(zeros, d.chains()) {
		llrs = append(llrs, d.overlap(group, func(zero vec) vec { return d.logRatio(zero, d.load(ones[zero])) })...)
	}
	for i, llr := range llrs {
		level := d.sent(i % d.vectors)
		coset := d.do(d.bitXor, level, d.shift(d.VPSRLD, level, 1))
		llrs[i] = d.flipSign(llr, d.shift(d.VPSLLD, coset, uint8(31-i/d.vectors)))
	}
	return llrs
}

// sent returns the levels that a vector of symbols was sent at.
func (d demapper) sent(v int) vec {
	return d.do(d.bitAnd, d.do1(d.VPMOVZXBD, at(d.levels, v*d.size/4)), d.words(1<<d.bits-1))
}

// likelihoods puts each level's on the stack.
func (d demapper) likelihoods(v int) (byLevel []mem) {
	sent := d.spill(d.do1(d.VCVTDQ2PS, d.sent(v)))
	for first := 0; first < 1<<d.bits; first += d.chains() {
		var levelsAway []vec
		for level := first; level < first+d.chains(); level++ {
			levelsAway = append(levelsAway, d.do(d.VSUBPS, d.load(sent), d.float(float32(level))))
		}
		group := d.overlap(levelsAway, func(away vec) vec {
			u := d.do(d.VMULPS, away, at(d.spacings, v*d.size))
			cost := d.do(d.VMULPS, u, d.do(d.VADDPS, u, at(d.noise, v*d.size)))
			return d.expNeg(d.do(d.VMINPS, cost, d.float(mostCost)))
		})
		for _, likelihood := range group {
			byLevel = append(byLevel, d.spill(likelihood))
		}
	}
	return byLevel
}

// sum adds up the likelihoods of the levels in which a bit has a value.
func (d demapper) sum(likelihoods []mem, bit, value int) (sum vec) {
	for level, likelihood := range likelihoods {
		switch {
		case (level^level>>1)>>bit&1 != value:
		case sum == nil:
			sum = d.load(likelihood)
		default:
			sum = d.do(d.VADDPS, sum, likelihood)
		}
	}
	return sum
}
