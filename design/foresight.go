package design

import (
	"math"
	"slices"

	"github.com/scldpc/scldpc/design/internal/search"
	"github.com/scldpc/scldpc/host/code"
)

// How a contest turns cheap measurements into FERs at the operating point.

// score returns the FER that is foreseen for a contender.
func (c *contest) score(one *contender) float64 {
	switch {
	case one.waterfall.Direct:
		return one.Simulated
	case one.floor == nil:
		return math.Inf(1)
	}
	return max(one.Large+one.Sets, one.floor.AtLeast)
}

// foreseeLarge returns the FER of a contender's large failures.
//
// A cheap estimate of those may be out by ten times, which is more than designs differ. But the
// logarithms of their FERs keep about the same ratio all down a waterfall. So the simulated FER is
// raised to one power for all: the median of those that the estimates show.
func (c *contest) foreseeLarge(one *contender) float64 {
	var powers []float64
	for _, other := range c.all {
		if other.floor != nil && other.Simulated < 1 {
			powers = append(powers, math.Log(other.floor.Large)/math.Log(other.Simulated))
		}
	}
	if len(powers) == 0 {
		return one.Simulated
	}
	slices.Sort(powers)
	// Estimates err low more than high, so of two middle powers the smaller is the likelier.
	return math.Pow(one.Simulated, max(powers[(len(powers)-1)/2], 1))
}

// blames shares each class's FER evenly among its sets.
func blames(one *contender) (list []search.Blame) {
	for _, class := range one.floor.Blamed {
		for _, set := range class.Sets {
			list = append(list, search.Blame{Variables: set, FER: one.each(class)})
		}
	}
	return list
}

// each returns the FER of one set of a class.
func (one *contender) each(class BlamedSets) float64 {
	return class.FER / float64(len(class.Sets)*one.Code.Z())
}

// distance returns the weight of a codeword that would fail as often as a set of w sent variables
// and b unsatisfied checks. On a Gaussian channel, the set fails if the noise on its w variables
// outweighs them and the checks, each of which is as good as β more.
func distance(w, b, beta float64) float64 {
	return (w + beta*b) * (w + beta*b) / max(w, 1)
}

// An observation is what a floor showed of the FER of one set, which has w variables that are sent.
type observation struct {
	w, b  float64
	depth float64 // −ln FER
	trust float64
	// atLeast says that the set was not found to matter, so that its depth may be any greater.
	atLeast bool
}

// observations lists what a contender's floor showed. Sets that it was told of and hardly blamed
// say as much as the others: without them, the many sets with a high b would seem to be the worst.
func (one *contender) observations(weightOf func([]int) float64) (list []observation) {
	if one.floor == nil || one.Sets == 0 {
		return nil
	}
	for _, class := range one.floor.Blamed {
		list = append(list, observation{weightOf(class.Sets[0]), float64(class.B), -math.Log(one.each(class)), math.Sqrt(class.FER / one.Sets), false})
	}
	for _, class := range one.census {
		most := notablePart * one.Sets
		for _, blamed := range one.floor.Blamed {
			if blamed.B == class.B && len(blamed.Sets[0]) == len(class.Sets[0]) {
				most += one.Sets
			}
		}
		list = append(list, observation{weightOf(class.Sets[0]), float64(class.B), -math.Log(most / float64(class.Count)), 1, true})
	}
	return list
}

// fitDepth returns the θ and β for which θ·distance best gives the depths.
func fitDepth(seen []observation) (theta, beta float64) {
	// These stand until a set is blamed. With one class alone any β fits, so a little weight stays with them.
	const usualTheta, usualBeta, usualWeight = 1, 1, 0.3
	const leastTheta, mostTheta, thetaStep = 0.02, 50, 1.02
	if !slices.ContainsFunc(seen, func(o observation) bool { return !o.atLeast }) {
		return usualTheta, usualBeta
	}
	lowest := math.Inf(1)
	for _, tryBeta := range []float64{0.25, 0.35, 0.5, 0.7, 1, 1.25, 1.5, 2, 3} {
		for tryTheta := leastTheta; tryTheta < mostTheta; tryTheta *= thetaStep {
			misfit := usualWeight * math.Abs(math.Log(tryBeta/usualBeta))
			for _, o := range seen {
				excess := tryTheta*distance(o.w, o.b, tryBeta) - o.depth
				if excess < 0 || !o.atLeast {
					misfit += o.trust * excess * excess
				}
			}
			if misfit < lowest {
				theta, beta, lowest = tryTheta, tryBeta, misfit
			}
		}
	}
	return theta, beta
}

// fitHarm fits the FER of a set, as exp(−θ·distance), to all the floors so far. Any of the
// contest's codes tells it which bits are sent.
func (c *contest) fitHarm(like *code.Code) search.Harm {
	sent := slices.Repeat([]float64{1}, like.N())
	for _, bit := range like.Punctured() {
		sent[bit] = 0
	}
	weightOf := func(variables []int) (w float64) {
		for _, v := range variables {
			w += sent[v]
		}
		return w
	}
	var seen []observation
	for _, one := range c.all {
		seen = append(seen, one.observations(weightOf)...)
	}
	theta, beta := fitDepth(seen)
	return func(variables []int, b int) float64 {
		return math.Exp(-theta * distance(weightOf(variables), float64(b), beta))
	}
}
