package main

// The kernels here follow kernels/recording.go and kernels/bcjr.go.

func (g *gen) filter() string {
	return g.function("func(out, in, taps []float32)", func() {
		const vectors = 8 // enough sums to hide the adder's latency
		out, in := g.base("out"), g.base("in")
		g.repeat(g.count("out", vectors*g.size/4), func() {
			var sums [vectors]vec
			for v := range sums {
				sums[v] = g.load(at(out, v*g.size))
			}
			taps, from := g.base("taps"), g.GP64()
			g.MOVQ(in, from)
			g.repeat(g.count("taps", 1), func() {
				tap := g.do1(g.VBROADCASTSS, at(taps, 0))
				for v, sum := range sums {
					g.VADDPS(g.do(g.VMULPS, tap, at(from, v*g.size)), sum, sum)
				}
				g.advance(taps, 4)
				g.advance(from, 4)
			})
			for v, sum := range sums {
				g.move(sum, at(out, v*g.size))
			}
			g.advance(out, vectors*g.size)
			g.advance(in, vectors*g.size)
		})
	}, "filter")
}

const (
	states      = 16
	patterns    = 2 * states
	stepVectors = states + patterns + 2
)

// A trellis names the vectors of the step in hand.
type trellis struct {
	*gen
	step gpr
}

func (t trellis) alpha(s int) mem   { return at(t.step, s*t.size) }
func (t trellis) gamma(p int) mem   { return t.alpha(states + p) }
func (t trellis) prior(bit int) mem { return t.gamma(patterns + bit) }

// later is a state's vector in the next step: its alpha on the way forward, and its beta on
// the way back, when that alpha has served.
func (t trellis) later(s int) mem { return t.alpha(stepVectors + s) }

func (g *gen) bcjr() string {
	return g.function("func(llrs, samples, priors, model, steps []float32)", func() {
		t := trellis{g, g.base("steps")}
		llrs, samples, priors := g.base("llrs"), g.base("samples"), g.base("priors")
		t.setAlike()
		g.repeat(g.count("llrs", g.size/4), func() {
			t.weigh(samples, priors)
			t.normalised(t.later, func(s int) vec {
				arriving := g.do(g.VADDPS, g.do(g.VMULPS, t.alpha(s/2), t.gamma(s)), g.do(g.VMULPS, t.alpha((s+states)/2), t.gamma(s+states)))
				return g.do(g.VMULPS, arriving, t.prior(s%2))
			})
			for _, pointer := range []gpr{llrs, samples, priors} {
				g.advance(pointer, g.size)
			}
			g.advance(t.step, stepVectors*g.size)
		})
		t.setAlike()
		g.repeat(g.count("llrs", g.size/4), func() {
			g.advance(llrs, -g.size)
			g.advance(t.step, -stepVectors*g.size)
			zeros, ones := g.zero(), g.zero()
			t.normalised(t.alpha, func(s int) vec {
				zero, one := g.do(g.VMULPS, t.gamma(2*s), t.later(2*s%states)), g.do(g.VMULPS, t.gamma(2*s+1), t.later((2*s+1)%states))
				g.VADDPS(g.do(g.VMULPS, zero, t.alpha(s)), zeros, zeros)
				g.VADDPS(g.do(g.VMULPS, one, t.alpha(s)), ones, ones)
				return g.do(g.VADDPS, g.do(g.VMULPS, zero, t.prior(0)), g.do(g.VMULPS, one, t.prior(1)))
			})
			g.move(g.logRatio(zeros, ones), at(llrs, 0))
		})
	}, "bcjr")
}

func (t trellis) setAlike() {
	one := t.register(t.float(1))
	for s := range states {
		t.move(one, t.alpha(s))
	}
}

// weigh stores the probabilities of the step's two bits and of its branches.
func (t trellis) weigh(samples, priors gpr) {
	const maxPrior, maxBranchCost = 20, 27
	prior := t.load(at(priors, 0))
	for bit, cost := range []vec{t.do(t.VSUBPS, t.zero(), prior), prior} {
		t.move(t.expNeg(t.do(t.VMINPS, t.do(t.VMAXPS, cost, t.float(0)), t.float(maxPrior))), t.prior(bit))
	}
	earlier, before, sample := t.load(at(samples, 0)), t.load(at(samples, t.size)), t.load(at(samples, 2*t.size))
	model, gamma, left := t.base("model"), t.GP64(), t.GP64()
	t.LEAQ(t.gamma(0), gamma)
	t.XORL(left.As32(), left.As32())
	t.advance(left, patterns)
	t.repeat(left, func() {
		number := func(i int) vec { return t.do1(t.VBROADCASTSS, at(model, 4*i)) }
		e := t.do(t.VSUBPS, sample, t.do(t.VMULPS, number(0), before))
		e = t.do(t.VSUBPS, t.do(t.VSUBPS, e, t.do(t.VMULPS, number(1), earlier)), number(2))
		cost := t.do(t.VADDPS, t.do(t.VMULPS, t.do(t.VMULPS, e, e), number(3)), number(4))
		t.move(t.expNeg(t.do(t.VMINPS, cost, t.float(maxBranchCost))), at(gamma, 0))
		t.advance(model, 5*4)
		t.advance(gamma, t.size)
	})
}

// normalised stores each state's value in its place, scaled so that they add up to 1.
func (t trellis) normalised(place func(s int) mem, value func(s int) vec) {
	const leastState = 1e-12
	sum := t.zero()
	for s := range states {
		v := value(s)
		t.move(v, place(s))
		t.VADDPS(v, sum, sum)
	}
	inverse := t.do(t.VDIVPS, t.float(1), sum)
	for s := range states {
		t.move(t.do(t.VMAXPS, t.do(t.VMULPS, inverse, place(s)), t.float(leastState)), place(s))
	}
}
