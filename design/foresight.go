package design

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scldpc/scldpc/design/internal/search"
)

// How a contest turns cheap measurements into FERs at the operating point.

// foresee sets the FERs of all the contenders, from all that is known.
func (c *contest) foresee() {
	for _, one := range c.all {
		all, _ := c.fitted(one)
		one.Sets = all * c.scale(one)
	}
	for _, one := range c.all {
		one.stalled = c.hiddenStalls(one.Spread)
		one.Large = one.waterfall.FER + one.stalled
		if one.waterfall.Direct { // the count has all failures in it
			one.Large = max(one.waterfall.FER-one.Sets, slightPart*one.waterfall.FER)
		}
	}
}

// Ladders show hidden stalls if they exceed what was foreseen by the first factor. An unbiased
// estimate is seldom too high by the second.
const farMore, beyondFluke = 5, 50

// hiddenStalls returns the FER of the large failures that a spread's waterfall does not show.
//
// A very wide spread all but parts the chain into short codes. One of those then stalls alone, at
// a rate that falls more slowly than the waterfall. Only ladders see that, and short ones often miss
// it. So what they show counts against every wider spread, and less against narrower ones.
func (c *contest) hiddenStalls(spread float64) (fer float64) {
	const steepness = 6
	for _, one := range c.all {
		if c.hasHiddenStalls(one) {
			fer = max(fer, one.laddered*math.Pow(min(spread/one.Spread, 1), steepness))
		}
	}
	return fer
}

func (c *contest) hasHiddenStalls(one *contender) bool { return c.excess(one) > farMore }

// excess returns the ladders' FER over the foreseen one, as a multiple of any that the plain design has.
func (c *contest) excess(one *contender) float64 {
	over := func(of *contender) float64 { return of.laddered / (of.waterfall.FER + of.Sets) }
	if one.laddered == 0 {
		return 0
	}
	return over(one) / max(over(c.all[0]), 1)
}

// scale returns the judge's FER over the fitted harm, for a contender's sets. One weighing is rough,
// so those of the others count too, as far as their floors are alike.
func (c *contest) scale(one *contender) float64 {
	own, _ := c.fitted(one)
	sum, weights := 0.0, 0.0
	for _, other := range c.all {
		all, weighed := c.fitted(other)
		if own > 0 && weighed > 0 && len(other.blamed) > 0 {
			weight := math.Sqrt(min(own, all) / max(own, all))
			sum, weights = sum+weight*math.Log(other.blamedFER()/weighed), weights+weight
		}
	}
	if weights == 0 {
		return 0
	}
	return math.Exp(sum / weights)
}

// unbreakable returns the share of a contender's floor that breaking is likely to leave.
//
// A change breaks some families and makes others, so the more there are, the less it gains. On (4, 24)
// chains, 70 families gave a gain of 50, 200 gave 6, and 2,500 next to none.
func (c *contest) unbreakable(one *contender) float64 {
	const halvedAt = 4 // families for each entry of the matrix
	each := func(class *search.Class) float64 { return c.harm.FER(class.Sent, class.B) }
	classes := slices.SortedStableFunc(slices.Values(one.classes), func(x, y *search.Class) int { return cmp.Compare(each(y), each(x)) })
	entries := float64(len(slices.Concat(one.matrix...)))
	var families, found, broken float64
	for _, class := range classes {
		families += float64(class.Families)
		crowding := families / (halvedAt * entries)
		harm := float64(class.Count) * each(class)
		found, broken = found+harm, broken+harm/(1+crowding*crowding)
	}
	all, _ := c.fitted(one)
	if all == 0 {
		return 1
	}
	// The sets that only the judge found may be of any kind, so half their harm is taken to last.
	return 1 - (broken+(all-found)/2)/all
}

func (one *contender) blamedFER() (fer float64) {
	for _, class := range one.blamed {
		fer += class.FER
	}
	return fer
}

// fitted returns the fitted harm of all a contender's known sets, and of those that the judge weighed.
func (c *contest) fitted(one *contender) (all, weighed float64) {
	blamed := map[search.Shape]float64{}
	for _, class := range one.blamed {
		shape, count := c.shapeOf(class), float64(len(class.Sets)*c.shape.Z)
		blamed[shape] += count
		weighed += count * c.harm.FER(shape.Sent, shape.B)
	}
	all = weighed
	for _, class := range one.classes {
		each := c.harm.FER(class.Sent, class.B)
		weighed += each * max(told(class)-blamed[class.Shape], 0)
		all += each * max(float64(class.Count)-blamed[class.Shape], 0)
	}
	return all, weighed
}

// told returns about how many sets of a class the judge was told of, with their copies.
func told(class *search.Class) float64 {
	return float64(class.Count*len(class.Sets)) / float64(class.Families)
}

func (c *contest) isPunctured(variable int) bool {
	_, found := slices.BinarySearch(c.punctured, variable)
	return found
}

func (c *contest) shapeOf(class BlamedSets) search.Shape {
	return search.Shape{Sent: len(slices.DeleteFunc(slices.Clone(class.Sets[0]), c.isPunctured)), B: class.B}
}

// each returns the FER of one set of a class.
func (c *contest) each(class BlamedSets) float64 {
	return class.FER / float64(len(class.Sets)*c.shape.Z)
}

// breaking returns what to tell a search that breaks a contender's sets.
//
// Sets of one shape differ in harm by tens of times, but a judge sees only roughly which are the worst.
// So a first breaking goes by their shapes, to leave few. A later one heeds the judge's blames.
// Sets that the search would not find are always blamed.
func (c *contest) breaking(one *contender) (blames []search.Blame, harm search.Harm) {
	const trust = 0.7
	scale, fitted := c.scale(one), c.harm.FER
	harm = search.Harm{Punctured: c.isPunctured, FER: func(sent, b int) float64 { return scale * fitted(sent, b) }}
	_, weighed := c.fitted(one)
	for _, class := range one.blamed {
		shape := c.shapeOf(class)
		isFound := slices.ContainsFunc(one.classes, func(found *search.Class) bool { return found.Shape == shape })
		if isFound && one.Parent == 0 {
			continue
		}
		// This is a set's even part of the judge's FER, as the other weighings temper that.
		even, sum := c.each(class)*scale*weighed/one.blamedFER(), floats.Sum(class.Blames)
		for k, set := range class.Sets {
			fer := even
			if sum > 0 {
				fer *= float64(len(class.Sets)) * class.Blames[k] / sum
			}
			blames = append(blames, search.Blame{Variables: set, FER: trust*fer + (1-trust)*harm.FER(shape.Sent, shape.B)})
		}
	}
	return blames, harm
}
