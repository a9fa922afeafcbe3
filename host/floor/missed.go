package floor

import (
	"github.com/scldpc/scldpc/internal/measure/search"
)

// neverMet estimates, by capture and recapture, the weight of the failures that no search explains,
// from that of those which one search explains and which two do (Chao, 1987).
func neverMet(once, twice float64) float64 {
	if once == 0 {
		return 0
	}
	const correction = (search.Searches - 1.0) / search.Searches
	return correction * once / 2 * min(once/twice, mostLoneRatio)
}

// addMissed adds the failures that are small, and so seldom met by a ladder, but are on no set of the
// mixture. There are two views of them, which overlap, so the larger is taken. One is what the searches
// never met, with what they met and had no room for. The other is what the samples saw near the sets.
func (c *combination) addMissed() {
	var once, twice float64
	var stray value
	if samples := c.all.Samples; samples > 0 {
		once = c.mean(func(r Round) float64 { return r.MetOnce / float64(r.Samples) })
		twice = c.mean(func(r Round) float64 { return r.MetTwice / float64(r.Samples) })
		stray = weighted(c.all.Stray.Frame, c.all.Stray.FrameSquares, samples)
	}
	ladders, sets := c.Parts[0].FER, c.shareOf(Sets)*c.FER
	unmet, leftOut := neverMet(once, twice), c.rounds[0].LeftOut
	// The ladders count these as far as they meet small failures at all, which shows in how much
	// of the sets' own FER they find.
	met := 1.0
	if sets > 0 {
		met = min(1, (c.wholeLadders()-ladders)/sets)
	}
	mostUnmet := missedAllowance * max(unmet, c.rounds[0].Unmet*sets*(1-met))
	fer := value{
		mid:  max(unmet+leftOut/leftOutOverlap, stray.mid),
		high: max(mostUnmet+leftOut, strayAllowance*stray.mid),
	}
	counted := min(ladders, fer.mid*met)
	fer.mid, fer.high = max(0, fer.mid-counted), max(0, fer.high-min(counted, fer.mid))
	if fer.high == 0 {
		return
	}
	bitShare := 1.0
	if last := c.Parts[len(c.Parts)-1]; last.FER > 0 {
		bitShare = last.BER / last.FER
	}
	ber := value{mid: bitShare * fer.mid, high: bitShare * fer.high}
	c.Parts = append(c.Parts, newPart(Missed, fer, ber, 0))
	// This error is no chance fluctuation, so it adds in full.
	c.FER, c.FERHigh = min(1, c.FER+fer.mid), min(1, c.FERHigh+fer.high)
	c.BER, c.BERHigh = min(1, c.BER+ber.mid), min(1, c.BERHigh+ber.high)
	c.UpperBound = c.FER == 0
	c.setShares()
}

// applyBound lifts the estimate to what maximum likelihood allows.
func (c *combination) applyBound() {
	c.MLBound = c.rounds[0].MLBound
	if c.FERHigh < c.MLBound {
		c.warn("the estimate of %.1e was under the bound of %.1e that the codewords set, and was raised to it; raise the effort", c.FER, c.MLBound)
	}
	if c.FER < c.MLBound {
		c.FERHigh = min(1, c.FERHigh+c.MLBound-c.FER)
		c.FER, c.UpperBound = c.MLBound, false
	}
	c.FERLow = max(c.FERLow, c.MLBound)
}

// allowForStrayAsReleased is all the allowance that the first release made.
func (c *combination) allowForStrayAsReleased() {
	stray := weighted(c.all.Stray.Frame, c.all.Stray.FrameSquares, c.all.Samples)
	if stray.low > c.Parts[0].FERHigh && stray.low > notablePart*c.FER {
		c.warn("failures near the sets, at a rate of about %.1e, are in neither part, so the estimate is too low; raise the effort", stray.mid)
		c.FERHigh, c.BERHigh = min(1, c.FERHigh+stray.mid), min(1, c.BERHigh+c.all.Stray.Bit/float64(c.all.Samples))
	}
}
