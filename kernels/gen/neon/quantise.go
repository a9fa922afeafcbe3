package main

// quantise rounds before it clamps, which comes to the same since the limit is whole.
func (g *gen) quantise() string {
	return g.function("func(to []int8, llrs []float32, steps, limit float32) (unordered uint64)", func(a *assembler) {
		to, llrs, steps := a.base("to"), a.base("llrs"), a.floatParam("steps")
		high := a.do(tbl(1), a.do(fcvtns, a.floatParam("limit")), a.zero()) // its lowest byte, in every lane
		low, ordered := a.do(neg, high), a.word(1<<32-1)
		// narrow joins two vectors into one, whose lanes are e's and so half as wide.
		narrow := func(e element, halves []vec) vec {
			return a.into(a.do(sqxtn.on(e), halves[0]), sqxtn2.on(e), halves[1])
		}
		a.repeat(a.count("llrs", vectorBytes), func() {
			shorts := several(2, func(int) vec {
				values := a.loadVectors(next(llrs), 2)
				for k, llr := range values {
					scaled := a.do(fmul, llr, steps)
					a.update(ordered, and, a.do(fcmeq, scaled, scaled))
					values[k] = a.do(fcvtns, scaled)
				}
				return narrow(int16s, values)
			})
			a.storeVectors(next(to), a.do(smax, a.do(smin, narrow(int8s, shorts), high), low))
		})
		a.result("unordered", a.anySet(a.do(cmeq, ordered, a.zero())))
	}, "quantise")
}
