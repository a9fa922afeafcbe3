// Package floatmath builds elementary functions from float32 operations alone, so that every
// backend can round them alike.
package floatmath

import "math"

// ExpNeg returns exp(−x) for |x| ≤ 80, within a relative 10⁻⁵. It is exactly 1
// at 0, and never more for a positive x.
func ExpNeg(x float32) float32 {
	const shifter = 3 << 22 // adding it leaves the nearest integer in the low bits
	y := float32(x * math.Log2E)
	shifted := y + shifter
	f := y - (shifted - shifter) // within ±½
	p := float32(f*0.009582853) - 0.055906426
	p = float32(f*p) + 0.24024099
	p = float32(f*p) - 0.6931242
	p = float32(f*p) + 1 // 2⁻ᶠ
	return math.Float32frombits(math.Float32bits(p) - math.Float32bits(shifted)<<23)
}

// LogRatio returns log(a/b) for normal a and b above 0. It is exactly 0 when they are
// equal, and never negative if a is the larger.
func LogRatio(a, b float32) float32 {
	// Move b by a power of two, 2ᵏ, to within a factor of 1.5 of a.
	k := (math.Float32bits(a) - math.Float32bits(b) + 1<<22) &^ (1<<23 - 1)
	b = math.Float32frombits(math.Float32bits(b) + k)
	// log(a/b) = 2·atanh(s) = 2s + 2s³/3 + …
	s := (a - b) / (a + b)
	s2 := float32(s * s)
	p := float32(s2*(2.0/7)) + 2.0/5
	p = float32(s2*p) + 2.0/3
	p = float32(s2*p) + 2
	return float32(s*p) + float32(float32(int32(k))*(math.Ln2/(1<<23)))
}

// UnitVector returns a point spread evenly on the unit circle by 32 random bits.
// The top 30 give an angle within ±π/4, and the last two pick the quadrant.
func UnitVector(bits uint32) (x, y float32) {
	angle := float32(float32(int32(bits&^3|2)) * (math.Pi / 4 / (1 << 31)))
	a2 := float32(angle * angle)
	c := float32(a2*(1.0/40320)) - 1.0/720
	c = float32(a2*c) + 1.0/24
	c = float32(a2*c) - 1.0/2
	c = float32(a2*c) + 1
	s := float32(a2*(-1.0/5040)) + 1.0/120
	s = float32(a2*s) - 1.0/6
	s = float32(a2*s) + 1
	s = float32(angle * s)
	if bits&1 != 0 {
		c = -c
	}
	if bits&2 != 0 {
		return s, c
	}
	return c, s
}

// Fused returns a·b + c rounded once, where that is zero or normal. It is small enough to be inlined.
func Fused(a, b, c float32) float32 {
	product := float64(a) * float64(b) // exact
	sum := product + float64(c)
	// A second rounding errs only if the first ended halfway between two float32s. Then
	// what the first one lost says which side the truth is on.
	if math.Float64bits(sum)<<35 == 1<<63 {
		part := sum - product
		if outward := (product - (sum - part) + (float64(c) - part)) / sum; outward > 0 {
			sum *= 1 + 0x1p-40
		} else if outward < 0 {
			sum *= 1 - 0x1p-40
		}
	}
	return float32(sum)
}
