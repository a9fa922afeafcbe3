package plan

import (
	"math"

	"github.com/scldpc/scldpc/host/channel"
)

// certainLLR stands for the infinite LLR of a bit that is known.
const certainLLR = channel.CertainLLR

// largestUsefulLLR is about where a quantised decoder clips its inputs.
const largestUsefulLLR = 8

// An llrDistribution is the distribution of the channel's LLR for a sent 0.
type llrDistribution channel.LLRDistribution

// gaussianLLRs returns the distribution of a true LLR that is Gaussian, whose variance is twice its mean.
func gaussianLLRs(mean float64) llrDistribution {
	return llrDistribution{Mean: mean, Deviation: math.Sqrt(2 * mean)}
}

func (l llrDistribution) gaussian() bool { return l.Deviation > 0 }

// decided returns the distribution of the LLRs of hard decisions.
func (l llrDistribution) decided() llrDistribution {
	if !l.gaussian() {
		return l
	}
	flipped := normalMass(l.Mean/l.Deviation, math.Inf(1))
	return llrDistribution{Mean: min(math.Log((1-flipped)/flipped), certainLLR), Flipped: flipped}
}

// quantised returns the probability of each value of round(steps·LLR), clipped to
// ±limit, at index value + SymbolBias.
func (l llrDistribution) quantised(steps float64, limit int) (p [Symbols]float64) {
	if !l.gaussian() {
		level := min(int(math.Round(l.Mean*steps)), limit)
		if l.Mean > 0 {
			level = max(level, 1)
		}
		p[SymbolBias+level] += 1 - l.Erased - l.Flipped
		p[SymbolBias] += l.Erased
		p[SymbolBias-level] += l.Flipped
		return p
	}
	copy(p[SymbolBias-limit:], l.masses(steps, limit))
	return p
}

// masses returns, for a Gaussian, the probabilities of the values −limit…limit.
func (l llrDistribution) masses(steps float64, limit int) (p []float64) {
	standard := func(value float64) float64 { return (value/steps - l.Mean) / l.Deviation }
	for value := -limit; value <= limit; value++ {
		low, high := standard(float64(value)-0.5), standard(float64(value)+0.5)
		if value == -limit {
			low = math.Inf(-1)
		}
		if value == limit {
			high = math.Inf(1)
		}
		p = append(p, normalMass(low, high))
	}
	return p
}

// table draws those values, where they are too many for an [Alias].
func (l llrDistribution) table(steps float64, limit int) *Table {
	var inputs []float32
	for value := -limit; value <= limit; value++ {
		inputs = append(inputs, float32(value))
	}
	return newTable(l.masses(steps, limit), inputs, nil)
}

// normalMass returns P(low < Z < high) for a standard normal Z. It subtracts
// within the nearer tail, which keeps tiny masses accurate.
func normalMass(low, high float64) float64 {
	if low+high < 0 {
		low, high = -high, -low
	}
	return (math.Erfc(low/math.Sqrt2) - math.Erfc(high/math.Sqrt2)) / 2
}
