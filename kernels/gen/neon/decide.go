package main

import "fmt"

func (g *gen) scan(e element) string {
	signature := fmt.Sprintf("func(posteriors []%s, offsets []uint32) (negative, zero uint64)", e.name)
	return g.function(signature, func(a *assembler) {
		posteriors, offsets := a.base("posteriors"), a.base("offsets")
		signs, least := a.zero(), a.every(e, 1)
		a.repeat(a.count("offsets", 2), func() {
			two := a.loadIntegers(transfer32, next(offsets), 2)
			x, y := a.loadIndexed(posteriors, two[0]), a.loadIndexed(posteriors, two[1])
			a.update(signs, orr, a.do(orr, x, y))
			if e == floats { // −0 is zero too
				x, y = a.do(fabs, x), a.do(fabs, y)
			}
			a.update(least, umin.on(e), a.do(umin.on(e), x, y))
		})
		a.result("negative", a.signBits(e, signs))
		a.result("zero", a.maskBits(e, a.do(cmeq.on(e), least, a.zero())))
	}, "scan", e.name)
}

// parity serves both layouts, as neither shuffles.
func (g *gen) parity(e element) string {
	signature := fmt.Sprintf("func(posteriors []%s, checks, degrees []uint32, turns []byte) (odd uint64)", e.name)
	return g.function(signature, func(a *assembler) {
		posteriors, checks, degrees := a.base("posteriors"), a.base("checks"), a.base("degrees")
		odd := a.zero()
		a.repeat(a.count("degrees", 1), func() {
			sum := a.zero()
			a.overEdges(a.loadWord(next(degrees)), func(count int) {
				offsets := a.entries(next(checks), count)
				bits := a.loadIndexed(posteriors, offsets[0])
				for _, offset := range offsets[1:] {
					a.update(bits, eor, a.loadIndexed(posteriors, offset))
				}
				a.update(sum, eor, bits)
			})
			a.update(odd, orr, sum)
		})
		a.result("odd", a.signBits(e, odd))
	}, "parity", e.name)
}
