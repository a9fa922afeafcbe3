package floor

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/scldpc/scldpc/host/results"
	"github.com/scldpc/scldpc/internal/basics/interval"
)

// A Method is a way in which failures were counted.
type Method string

// The methods.
const (
	MonteCarlo Method = "monte_carlo"
	Ladders    Method = "ladders"
	Sets       Method = "sets"
	// Missed is an extrapolation, to the sets that no search found or that there was no room for.
	Missed Method = "missed"
)

// A Part is the failures that one method counted. No failure is in two parts.
type Part struct {
	Method Method `json:"method"`
	results.Rates
	Share float64 `json:"share"` // of the FER
	// Effective is the number of equal, independent samples that would be as precise.
	Effective float64 `json:"effective_samples"`
}

// A Total is what some rounds show together.
type Total struct {
	results.Rates
	// UpperBound says that no failure was seen, so only the intervals' upper ends mean anything.
	UpperBound bool     `json:"upper_bound"`
	Parts      []Part   `json:"parts"`
	Rounds     int      `json:"rounds"`
	Decodes    uint64   `json:"decodes"`
	Seconds    float64  `json:"seconds"`
	Warnings   []string `json:"warnings"` // reasons to distrust it
	// CuredByFloat32 is, for a fixed-point decoder, the share of the FER that lies on the sets and
	// that float32 decodes from the same inputs. Above a half, the floor is the arithmetic's.
	CuredByFloat32 float64 `json:"cured_by_float32,omitempty"`
	// MLBound is a lower bound on the FER of any decoder, from the lightest codewords that were
	// found. Neither the FER nor its interval goes under it.
	MLBound float64 `json:"ml_bound,omitempty"`
}

func (t Total) shareOf(method Method) float64 {
	for _, p := range t.Parts {
		if p.Method == method {
			return p.Share
		}
	}
	return 0
}

func newPart(method Method, fer, ber value, effective float64) Part {
	rates := results.Rates{FER: fer.mid, FERLow: fer.low, FERHigh: fer.high, BER: ber.mid, BERLow: ber.low, BERHigh: ber.high}
	return Part{Method: method, Rates: rates, Effective: effective}
}

// Combine returns the estimate that rounds of one task and effort give.
func Combine(rounds []Round) Total { return combine(rounds).Total }

// A combination is a Total, with what a run needs to know to stop.
type combination struct {
	Total
	rounds []Round
	all    Round // their sums

	sampledSpread  float64 // of the interval, but for what was missed
	moreRoundsHelp bool    // with one of the warnings
}

func combine(rounds []Round) *combination {
	c := &combination{Total: Total{Rounds: len(rounds), Warnings: []string{}}, rounds: rounds}
	for _, r := range rounds {
		c.Decodes += r.Decodes
		c.Seconds += r.Seconds
		c.all.Frames += r.Frames
		c.all.Samples += r.Samples
		c.all.Plain.add(r.Plain)
		c.all.Sets.add(r.Sets)
		c.all.Stray.add(r.Stray)
	}
	if c.all.Frames > 0 || len(rounds) == 0 {
		c.addPlain()
		c.sum()
		c.sampledSpread = c.FERHigh / c.FERLow
		return c
	}
	c.addLadders()
	c.addSets()
	c.sum()
	c.sampledSpread = c.FERHigh / c.FERLow
	c.warnOfFewSamples()
	if rounds[0].FirstRelease {
		c.allowForStrayAsReleased()
	} else {
		c.warnOfSpread()
		c.addMissed()
		c.applyBound()
		c.warnOfMissed()
	}
	c.CuredByFloat32 = c.shareOf(Sets) * rounds[0].Cured
	return c
}

// each returns one number of each round.
func (c *combination) each(of func(Round) float64) []float64 {
	values := make([]float64, len(c.rounds))
	for i, r := range c.rounds {
		values[i] = of(r)
	}
	return values
}

func (c *combination) mean(of func(Round) float64) float64 { return stat.Mean(c.each(of), nil) }

func (c *combination) addPlain() {
	plain, frames := c.all.Plain, c.all.Frames
	fer, ber := weighted(plain.Frame, plain.FrameSquares, frames), weighted(plain.Bit, plain.BitSquares, frames)
	fer.low, fer.high = interval.Binomial(plain.Failures, frames)
	if ber.mid == 0 {
		ber.high = fer.high
	}
	c.Parts = []Part{newPart(MonteCarlo, fer, ber, plain.Frame)}
}

func (c *combination) ancestry() float64 { return c.mean(func(r Round) float64 { return r.Ancestry }) }

func (c *combination) wholeLadders() float64 {
	return c.mean(func(r Round) float64 { return r.LadderWhole })
}

func (c *combination) addLadders() {
	fers, bers := c.each(func(r Round) float64 { return r.LadderFER }), c.each(func(r Round) float64 { return r.LadderBER })
	fer, effective := replicated(fers)
	ber, _ := replicated(bers)
	if !c.rounds[0].FirstRelease {
		floorVariance := ancestryVariance(c.ancestry())
		stretch := math.Inf(1)
		// Beside far larger sets, the ladders vary by whether they chance on a small failure. That is no
		// lognormal tail, and capture and recapture has the better view of it.
		if sets := c.all.Sets.Frame / float64(max(c.all.Samples, 1)); fer.mid < notablePart*sets {
			stretch = minorLadderStretch
		}
		fer, ber = fer.orWider(skewed(fers, floorVariance, stretch)), ber.orWider(skewed(bers, floorVariance, stretch))
	}
	if fer.mid == 0 {
		fer.high = unseenByLadders * c.wholeLadders() / float64(c.Rounds)
		ber.high = fer.high
	}
	c.Parts = []Part{newPart(Ladders, fer, ber, effective)}
}

func (c *combination) addSets() {
	s := c.all.Sets
	if s.Frame == 0 {
		return
	}
	fer, ber := weighted(s.Frame, s.FrameSquares, c.all.Samples), weighted(s.Bit, s.BitSquares, c.all.Samples)
	if !c.rounds[0].FirstRelease && c.Rounds >= minRounds {
		// A round's samples share pools of noise, so they are not quite independent. Rounds are.
		byRound, _ := replicated(c.each(func(r Round) float64 { return r.Sets.Frame / float64(r.Samples) }))
		fer = fer.orWider(byRound)
	}
	c.Parts = append(c.Parts, newPart(Sets, fer, ber, s.Frame*s.Frame/s.FrameSquares))
}

// sum adds the parts. They are independent, so the distances to the ends of their intervals
// add in squares.
func (c *combination) sum() {
	var d results.Rates
	for _, p := range c.Parts {
		c.FER, c.BER = c.FER+p.FER, c.BER+p.BER
		d.FERLow, d.FERHigh = math.Hypot(d.FERLow, p.FER-p.FERLow), math.Hypot(d.FERHigh, p.FERHigh-p.FER)
		d.BERLow, d.BERHigh = math.Hypot(d.BERLow, p.BER-p.BERLow), math.Hypot(d.BERHigh, p.BERHigh-p.BER)
	}
	c.FERLow, c.FERHigh = max(0, c.FER-d.FERLow), min(1, c.FER+d.FERHigh)
	c.BERLow, c.BERHigh = max(0, c.BER-d.BERLow), min(c.FERHigh, c.BER+d.BERHigh)
	c.UpperBound = c.FER == 0
	c.setShares()
}

func (c *combination) setShares() {
	for i := 0; i < len(c.Parts) && c.FER > 0; i++ {
		c.Parts[i].Share = c.Parts[i].FER / c.FER
	}
}
