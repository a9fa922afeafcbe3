package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
)

// The kernels here follow kernels/internal/receiver.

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

// These are as in package plan.
const (
	segment      = 128
	overlap      = 20
	segmentSteps = segment + 2*overlap
	predictors   = 2
	states       = 16
	patterns     = 2 * states
)

// The detector's scratch, in vectors: the samples and the priors of each lane's segment, and then
// the steps. The LLRs take the samples' place.
const (
	reads       = (predictors + segmentSteps + quad - 1) / quad * quad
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

// times runs body so many times.
func (g *gen) times(count int, body func()) {
	left := g.GP64()
	g.MOVL(operand.U32(count), left.As32())
	g.repeat(left, body)
}

// scratchAt returns the address of a vector of the scratch.
func (g *gen) scratchAt(vector int) gpr {
	r := g.base("scratch")
	g.advance(r, vector*g.size)
	return r
}

func (g *gen) bcjr() string {
	return g.function("func(llrs, samples, priors, model, scratch []float32)", func() {
		g.toLanes(g.scratchAt(0), g.base("samples"))
		g.toLanes(g.scratchAt(reads), g.base("priors"))
		t := trellis{g, g.scratchAt(2 * reads)}
		t.forward(g.scratchAt(0))
		t.backward(g.scratchAt(segmentSteps))
		g.fromLanes(g.base("llrs"), g.scratchAt(overlap))
	}, "bcjr")
}

// inSegment returns the place of each lane's value, where that of lane 0 is at track.
func inSegment(track gpr) func(lane int) mem {
	return func(lane int) mem { return at(track, 4*segment*lane) }
}

// toLanes gives each lane what its segment reads of a track.
func (g *gen) toLanes(vectors, track gpr) {
	g.times(reads/quad, func() {
		for i, v := range g.transposeQuads(g.loadQuads(inSegment(track))) {
			g.move(v, at(vectors, i*g.size))
		}
		g.advance(vectors, quad*g.size)
		g.advance(track, quadBytes)
	})
}

// fromLanes lays the lanes' segments end to end.
func (g *gen) fromLanes(track, vectors gpr) {
	g.times(segment/quad, func() {
		g.storeQuads(g.transposeQuads(g.loadVectors(vectors, 0, quad)), inSegment(track))
		g.advance(vectors, quad*g.size)
		g.advance(track, quadBytes)
	})
}

// forward normalises a step's alphas only once it has weighed the step's branches, so that the
// long chain of their sum has other work beside it. The first step's alphas then come out
// as 1/16, not 1, and a power of two changes no later bit.
func (t trellis) forward(samples gpr) {
	t.setAlike()
	t.times(segmentSteps, func() {
		t.weighBits(at(samples, (reads+predictors)*t.size))
		sum, model := t.zero(), t.base("model")
		last := t.loadVectors(samples, 0, predictors+1)
		for p := range patterns / 2 {
			t.weighBranches(p, at(model, 5*4*p), last)
			t.VADDPS(t.alpha(p), sum, sum)
		}
		inverse := t.do(t.VDIVPS, t.float(1), sum)
		t.exponentiateBranches()
		for s := range states / 2 {
			low, high := t.normalise(t.alpha(s), inverse), t.normalise(t.alpha(s+states/2), inverse)
			for bit := range 2 {
				next := 2*s + bit
				arriving := t.do(t.VADDPS, t.do(t.VMULPS, low, t.gamma(next)), t.do(t.VMULPS, high, t.gamma(next+states)))
				t.move(t.do(t.VMULPS, arriving, t.prior(bit)), t.later(next))
			}
		}
		t.advance(samples, t.size)
		t.advance(t.step, stepVectors*t.size)
	})
}

// backward stops at the segment's first bit.
func (t trellis) backward(llrs gpr) {
	t.setAlike()
	t.times(segment+overlap, func() {
		t.advance(llrs, -t.size)
		t.advance(t.step, -stepVectors*t.size)
		zeros, ones, sum := t.zero(), t.zero(), t.zero()
		ofZero, ofOne := t.load(t.prior(0)), t.load(t.prior(1))
		for s := range states {
			zero, one := t.do(t.VMULPS, t.gamma(2*s), t.later(2*s%states)), t.do(t.VMULPS, t.gamma(2*s+1), t.later((2*s+1)%states))
			beta, alpha := t.do(t.VADDPS, t.do(t.VMULPS, zero, ofZero), t.do(t.VMULPS, one, ofOne)), t.load(t.alpha(s))
			t.VADDPS(beta, sum, sum)
			t.VADDPS(t.do(t.VMULPS, zero, alpha), zeros, zeros)
			t.VADDPS(t.do(t.VMULPS, one, alpha), ones, ones)
			t.move(beta, t.alpha(s))
		}
		inverse := t.do(t.VDIVPS, t.float(1), sum)
		t.move(t.logRatio(zeros, ones), at(llrs, 0))
		for s := range states {
			t.normalise(t.alpha(s), inverse)
		}
	})
}

func (t trellis) setAlike() {
	one := t.register(t.float(1))
	for s := range states {
		t.move(one, t.alpha(s))
	}
}

// weighBits stores the probabilities of the step's two bits.
func (t trellis) weighBits(llr mem) {
	const maxPrior = 20
	prior := t.load(llr)
	weigh := func(cost vec) vec {
		return t.expNeg(t.do(t.VMINPS, t.do(t.VMAXPS, cost, t.float(0)), t.float(maxPrior)))
	}
	for bit, probability := range t.overlap([]vec{t.do(t.VSUBPS, t.zero(), prior), prior}, weigh) {
		t.move(probability, t.prior(bit))
	}
}

// weighBranches stores the exponents of a pattern and of its complement, whose models differ
// only in the sign of the mean. last holds the last three samples.
func (t trellis) weighBranches(p int, model mem, last []vec) {
	const maxBranchCost = 27
	number := func(i int) vec { return t.do1(t.VBROADCASTSS, model.Offset(4*i)) }
	e := t.do(t.VSUBPS, last[2], t.do(t.VMULPS, number(0), last[1]))
	e = t.do(t.VSUBPS, e, t.do(t.VMULPS, number(1), last[0]))
	mean, weight, bias := number(2), number(3), number(4)
	exponents := t.overlap([]vec{t.do(t.VSUBPS, e, mean), t.do(t.VADDPS, e, mean)}, func(e vec) vec {
		cost := t.do(t.VADDPS, t.do(t.VMULPS, t.do(t.VMULPS, e, e), weight), bias)
		return t.do(t.VMULPS, t.do(t.VMINPS, cost, t.float(maxBranchCost)), t.float(math.Log2E))
	})
	t.move(exponents[0], t.gamma(p))
	t.move(exponents[1], t.gamma(patterns-1-p))
}

// exponentiateBranches turns the branches' exponents into probabilities.
func (t trellis) exponentiateBranches() {
	const together = 4 // as many as the registers hold
	gammas := t.GP64()
	t.LEAQ(t.gamma(0), gammas)
	t.times(patterns/together, func() {
		for i, gamma := range t.halvesToThe(gammas, 0, together) {
			t.move(gamma, at(gammas, i*t.size))
		}
		t.advance(gammas, together*t.size)
	})
}

// normalise scales a state's value in its place, and returns it.
func (t trellis) normalise(place mem, inverse vec) vec {
	const leastState = 1e-12
	v := t.do(t.VMAXPS, t.do(t.VMULPS, inverse, place), t.float(leastState))
	t.move(v, place)
	return v
}
