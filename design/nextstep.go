package design

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// How a contest chooses its next step.
const (
	// The spread rises from the first rung by this factor until it does harm. The gap is then halved,
	// until the next spread would be close to one that was tried.
	firstRung, rungFactor, closeFactor = 8, 2, 1.1
	// A part of the FER is worth working on if it has this share of it. A floor rises about four
	// times as steeply with the spread as a waterfall falls, so that is also where they balance.
	notablePart = 0.2
	// Breaking sets stops at this share of the waterfall's FER, and is not begun under the second.
	negligiblePart, slightPart = 0.02, 0.05
	// Foreseen FERs within this factor may differ by chance.
	chanceFactor = 1.5
)

// step makes and measures one more candidate.
func (c *contest) step(ctx context.Context) error {
	spread, isNew := c.nextSpread()
	promising := c.mostPromising()
	if promising != nil && !(isNew && c.used() < scoutingShare) {
		return c.breakSets(ctx, promising)
	}
	next, err := c.anneal(ctx, spread)
	if err != nil {
		return err
	}
	return c.enter(ctx, next)
}

// score returns the FER that is foreseen for a contender.
func (one *contender) score() float64 {
	switch {
	case one.Crowded:
		return math.Inf(1)
	case one.waterfall.Direct:
		return one.waterfall.FER
	}
	return one.Large + one.Sets
}

// hope returns what that may be, once its sets are broken.
func (one *contender) hope() float64 {
	if one.Crowded {
		return one.score()
	}
	return one.score() * (one.Large + one.remains*one.Sets) / (one.Large + one.Sets)
}

// mayWiden reports whether its waterfall would outweigh its floor.
func (one *contender) mayWiden() bool {
	return !one.Crowded && one.stalled+one.remains*one.Sets < notablePart*(one.Large+one.remains*one.Sets)
}

func (c *contest) lowest(by func(*contender) float64) *contender {
	return slices.MinFunc(c.all, func(a, b *contender) int { return cmp.Compare(by(a), by(b)) })
}

func (c *contest) leader() *contender { return c.lowest((*contender).score) }

// mostPromising returns the contender that could lead by most once its sets are broken, or nil.
func (c *contest) mostPromising() *contender {
	best := c.lowest((*contender).hope)
	if best.hope() > (1-slightPart)*c.leader().score() {
		return nil
	}
	return best
}

// nextSpread returns one between the most hopeful and the next that was tried, on the side of its
// larger fault. It reports whether that is far from all that were tried.
func (c *contest) nextSpread() (spread float64, isNew bool) {
	best := c.lowest((*contender).hope)
	from := best.Spread
	if !c.choosesSpread() {
		return from, false
	}
	var narrower float64
	wider := math.Inf(1)
	for _, one := range c.all {
		if best.mayWiden() && one.mayWiden() && one.hope() < chanceFactor*best.hope() {
			from = max(from, one.Spread)
		}
	}
	for _, one := range c.all {
		switch {
		case one.Spread > closeFactor*from, one.Crowded && one.Spread > from/closeFactor:
			wider = min(wider, one.Spread)
		case one.Spread < from/closeFactor:
			narrower = max(narrower, one.Spread)
		}
	}
	up, down := (from+wider)/2, (narrower+from)/2
	if math.IsInf(wider, 1) {
		up = min(max(rungFactor*from, firstRung), maxSpread)
	}
	// The waterfall has a best spread too, so there may be more to gain below one that could be wider.
	choices := []float64{down}
	if best.mayWiden() {
		choices = []float64{up, down}
	}
	for _, choice := range choices {
		isClose := func(one *contender) bool { return math.Abs(one.Spread-choice) <= max((closeFactor-1)*choice/2, 1) }
		if !slices.ContainsFunc(c.all, isClose) {
			return math.Round(choice), true
		}
	}
	return math.Round((best.Spread + choices[0]) / 2), false
}
