package threshold

import (
	"math"

	"github.com/scldpc/scldpc/host/channel"
)

// erasesOnly reports whether a channel's every output is an erasure or certain.
func erasesOnly(llr channel.LLRDistribution) bool {
	return llr.Deviation == 0 && llr.Flipped == 0 && llr.Mean >= channel.CertainLLR
}

// bhattacharyya returns the mean of e^(−LLR/2), which rises from 0 to 1 as a channel gets worse.
func bhattacharyya(llr channel.LLRDistribution) float64 {
	if llr.Deviation > 0 {
		return math.Exp(-llr.Mean/2 + llr.Deviation*llr.Deviation/8)
	}
	return llr.Erased + 2*math.Sqrt(llr.Flipped*(1-llr.Erased-llr.Flipped))
}

// capacity returns the bits that one use of a channel can carry.
func capacity(llr channel.LLRDistribution) float64 {
	lost := func(l float64) float64 { return math.Log1p(math.Exp(-l)) / math.Ln2 }
	if llr.Deviation == 0 {
		return 1 - llr.Erased - llr.Flipped*lost(-llr.Mean) - (1-llr.Erased-llr.Flipped)*lost(llr.Mean)
	}
	// On so smooth a function, the trapezoid rule is exact to rounding.
	const stepsPerDeviation, deviations = 50, 10
	bits := 1.0
	for step := -deviations * stepsPerDeviation; step <= deviations*stepsPerDeviation; step++ {
		x := float64(step) / stepsPerDeviation
		bits -= normalDensity(x) * lost(llr.Mean+x*llr.Deviation) / stepsPerDeviation
	}
	return bits
}

func normalDensity(x float64) float64 { return math.Exp(-x*x/2) / math.Sqrt(2*math.Pi) }

// capacityLimit returns the point at which a family's capacity is the rate.
func capacityLimit(family channel.Family, rate float64) float64 {
	const halvings = 50
	best, worst := extremes(family)
	for range halvings {
		middle := (best + worst) / 2
		if capacity(family.LLR(middle, rate)) > rate {
			best = middle
		} else {
			worst = middle
		}
	}
	return (best + worst) / 2
}

// extremes returns two points between which every threshold of a family lies.
func extremes(family channel.Family) (best, worst float64) {
	const mostDecibels, leastDecibels = 24, -8
	if family.Decibels {
		return mostDecibels, leastDecibels
	}
	if erasesOnly(family.LLR(0.5, 1)) {
		return 0, 1
	}
	return 0, 0.5
}
