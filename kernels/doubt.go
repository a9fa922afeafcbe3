package kernels

import "math"

// A doubt is the probability that a sum of bits differs from its likelier value. It runs
// from 0 to exactly ½, an erasure. Strong beliefs keep their relative accuracy in it,
// which they would lose as a hyperbolic tangent.
type doubt float32

// newDoubt returns 1/(1 + eˣ) for 0 ≤ x ≤ 80, within a relative 3·10⁻⁶.
func newDoubt(x float32) doubt {
	const shifter = 3 << 22 // adding it leaves the nearest integer in the low bits
	shifted := fused(x, math.Log2E, shifter)
	f := fused(x, math.Log2E, shifter-shifted) // within ±½
	// 2⁻ᶠ ≈ a/b, and the one division serves for that too.
	even := fused(f, f, 25.038994)
	a, b := fused(f, -8.6778, even), fused(f, 8.6778, even)
	a = math.Float32frombits(math.Float32bits(a) - math.Float32bits(shifted)<<23)
	return doubt(a / (a + b))
}

// plus returns the doubt of the sum, p(1 − q) + q(1 − p). It is exactly ½ if either is.
func (p doubt) plus(q doubt) doubt {
	return doubt(fused(float32(p), fused(float32(q), -2, 1), float32(q)))
}

// magnitude returns log((1 − p)/p). It is exactly 0 for an erasure, and never negative.
func (p doubt) magnitude() float32 {
	// Raise p by a power of two, 2ᵏ, to between half of a and a.
	a := 1 - float32(p)
	k := (math.Float32bits(a) - math.Float32bits(float32(p))) &^ (1<<23 - 1)
	b := math.Float32frombits(math.Float32bits(float32(p)) + k)
	// log(a/b) = 2·atanh(s), to within 3·10⁻⁶ for s in [0, ⅓].
	s := (a - b) / (a + b)
	s2 := float32(s * s)
	series := fused(fused(s2, 0.46267382, 0.6630312), s2, 2.0000519)
	return fused(s, series, float32(float32(int32(k))*(math.Ln2/(1<<23))))
}
