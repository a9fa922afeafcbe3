package decode

import "github.com/scldpc/scldpc/internal/engine/plan"

// jacobian returns fixed-point sum-product, on the strengths that [plan.Jacobian] describes. They
// are unsigned, and saturate at 0 and at ceiling.
//
// It sums all the strengths but the least, in the order of the edges, and the least bit gets that
// sum. Each other bit gets the whole sum with its own strength taken out, which magnifies no
// rounding error, as its own is at most half of the whole.
func jacobian[T int8 | int16](j *plan.Jacobian, ceiling int) checkRule[T] {
	entry := func(table *[plan.JacobianSize]uint8, index int) int { return int(table[min(index, len(table)-1)]) }
	half := func(x int) int { return (x + 1) / 2 }
	strength := func(magnitude T) int { return min(2*int(magnitude)+entry(&j.Strengthen, int(magnitude)), ceiling) }
	join := func(lesser, greater int) int { return max(0, lesser-entry(&j.Join, half(greater-lesser))) }
	return func(in, out []T) {
		least, others := ceiling, ceiling
		for _, magnitude := range in {
			own := strength(magnitude)
			greater := max(least, own)
			least, others = min(least, own), join(min(others, greater), max(others, greater))
		}
		whole := join(min(least, others), max(least, others))
		for k, magnitude := range in {
			sum := others
			part := entry(&j.Part, half(strength(magnitude)-whole))
			if part != plan.Dominant {
				sum = min(whole+part, others)
			}
			out[k] = T(max(0, min(half(sum)-entry(&j.Weaken, half(sum)), int(j.Largest))))
		}
	}
}
