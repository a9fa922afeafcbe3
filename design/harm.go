package design

import (
	"math"
	"slices"

	"github.com/scldpc/scldpc/design/internal/search"
)

// How a contest fits the FER of a set to its size and its unsatisfied checks.

// distance returns the weight of a codeword that would fail as often as a set of w sent variables
// and b unsatisfied checks. On a Gaussian channel, the set fails if the noise on its w variables
// outweighs them and the checks, each of which is as good as β more.
func distance(w, b, beta float64) float64 {
	return (w + beta*b) * (w + beta*b) / max(w, 1)
}

// An observation is what the judge showed of the FER of one set, which has w variables that are sent.
type observation struct {
	w, b  float64
	depth float64 // −ln FER
	trust float64
	// atLeast says that the set was not found to matter, so that its depth may be any greater.
	atLeast bool
}

// observations lists what the judge showed of a contender's sets. Those that it was told of and did not
// blame say as much as the others: without them, the many sets with a high b would seem to be the worst.
func (c *contest) observations(one *contender) (list []observation) {
	total, blamed := one.blamedFER(), map[search.Shape]bool{}
	for _, class := range one.blamed {
		shape := c.shapeOf(class)
		blamed[shape] = true
		list = append(list, observation{float64(shape.Sent), float64(shape.B), -math.Log(c.each(class)), math.Sqrt(class.FER / total), false})
	}
	for _, class := range one.classes {
		if total > 0 && len(class.Sets) > 0 && !blamed[class.Shape] {
			list = append(list, observation{float64(class.Sent), float64(class.B), -math.Log(notablePart * total / told(class)), 1, true})
		}
	}
	return list
}

// fitDepth returns the θ and β for which θ·distance best gives the depths.
func fitDepth(seen []observation) (theta, beta float64) {
	// These stand until a set is blamed. With one class alone any β fits, so a little weight stays with them.
	const usualTheta, usualBeta, usualWeight = 1, 1.5, 1
	const leastTheta, mostTheta, thetaStep = 0.02, 50, 1.02
	if !slices.ContainsFunc(seen, func(o observation) bool { return !o.atLeast }) {
		return usualTheta, usualBeta
	}
	lowest := math.Inf(1)
	for _, tryBeta := range []float64{0.25, 0.35, 0.5, 0.7, 1, 1.25, 1.5, 1.75, 2} {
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

// fitHarm fits the FER of a set, as exp(−θ·distance), to all that the judge has shown so far.
func (c *contest) fitHarm() search.Harm {
	var seen []observation
	for _, one := range c.all {
		seen = append(seen, c.observations(one)...)
	}
	theta, beta := fitDepth(seen)
	return search.Harm{Punctured: c.isPunctured, FER: func(sent, b int) float64 {
		return math.Exp(-theta * distance(float64(sent), float64(b), beta))
	}}
}
