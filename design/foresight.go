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

// fitHarm fits the FER of a set, as exp(−θ·distance), to all the classes that have been blamed.
// Any of the contest's codes tells it which bits are sent.
func (c *contest) fitHarm(like *code.Code) search.Harm {
	// These stand until a class is blamed. With one class alone any β fits, so a little weight stays with them.
	const usualTheta, usualBeta, usualWeight = 0.7, 1, 0.3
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
	type point struct{ w, b, depth, trust float64 }
	var points []point
	for _, one := range c.all {
		for k := 0; one.floor != nil && k < len(one.floor.Blamed); k++ {
			class := one.floor.Blamed[k]
			points = append(points, point{weightOf(class.Sets[0]), float64(class.B), -math.Log(one.each(class)), math.Sqrt(class.FER / one.Sets)})
		}
	}
	theta, beta, lowest := usualTheta, float64(usualBeta), math.Inf(1)
	for _, tried := range []float64{0.25, 0.35, 0.5, 0.7, 1, 1.25, 1.5, 2, 3} {
		var xx, xy, yy float64
		for _, p := range points {
			x := distance(p.w, p.b, tried)
			xx, xy, yy = xx+p.trust*x*x, xy+p.trust*x*p.depth, yy+p.trust*p.depth*p.depth
		}
		misfit := yy - xy*xy/xx + usualWeight*math.Abs(math.Log(tried/usualBeta))
		if xx > 0 && misfit < lowest {
			theta, beta, lowest = xy/xx, tried, misfit
		}
	}
	return func(variables []int, b int) float64 {
		return math.Exp(-theta * distance(weightOf(variables), float64(b), beta))
	}
}
