package kernels

import (
	"math"

	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// A Quantiser stores each LLR times steps, rounded to the nearest whole number, or at a tie
// to the even one, and clamped to ±limit. It fails if an LLR is NaN.
type Quantiser func(to []int8, llrs []float32, steps float32, limit int8) (ok bool)

// NewQuantiser returns the quantiser of one of the [InstructionSets].
func NewQuantiser(instructionSet string) Quantiser {
	set := simd.Sets()[instructionSet]
	if set == nil {
		return quantise
	}
	return func(to []int8, llrs []float32, steps float32, limit int8) bool {
		whole := len(llrs) / simd.QuantiseStep * simd.QuantiseStep
		if whole > 0 && set.Quantise(to[:whole], llrs[:whole], steps, float32(limit)) != 0 {
			return false
		}
		return quantise(to[whole:], llrs[whole:], steps, limit)
	}
}

func quantise(to []int8, llrs []float32, steps float32, limit int8) bool {
	for i, llr := range llrs {
		scaled := float64(float32(llr * steps))
		if math.IsNaN(scaled) {
			return false
		}
		to[i] = int8(max(-float64(limit), min(math.RoundToEven(scaled), float64(limit))))
	}
	return true
}
