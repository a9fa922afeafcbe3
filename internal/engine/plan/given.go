package plan

import (
	"cmp"
	"math"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
)

// leastMedian is the fewest steps to a frame's median LLR. True LLRs get more at any
// useful rate, so it only rescues values on too small a scale.
const leastMedian = 5

// ForLLRs compiles a decoder for given frames, from a channel that is not known. The plan
// draws none. Fixed-point min-sum has the finest steps that it would on any channel, and
// sum-product those of a channel that suits the code.
func ForLLRs(c *code.Code, s decoder.Settings) (*Plan, error) {
	s, err := s.Resolve()
	if err := cmp.Or(err, checkInformation(c), checkField(c, s), checkWindow(c, s.Window), checkErasures(c, channel.Channel{}, s)); err != nil {
		return nil, err
	}
	p := new(Plan)
	p.Graph, p.Stages = newGraph(c, s.Window)
	p.Decoder = newDecoder(s, llrDistribution{Mean: 2, Deviation: 2}, p.Graph, 1)
	if p.Decoder.Jacobian != (Jacobian{}) {
		mean := waterfallMean(c)
		p.Decoder = newDecoder(s, gaussianLLRs(mean), p.Graph, 1)
		p.Decoder.usualMedian = math.Sqrt(mean * (mean + 0.5)) // of the magnitudes, within 15%
	}
	return p, nil
}

// waterfallMean returns about the mean LLR on AWGN at which a good code of this size begins to
// work, which is 1 to 1.5 dB from capacity.
func waterfallMean(c *code.Code) float64 {
	rate := float64(c.N()-c.M()) / float64(c.Sent())
	return -3 * math.Log2(1-min(max(rate, 0.1), 0.95))
}

// FitsSteps reports whether a decoder from [ForLLRs] can take values on any scale. Min-sum can if
// it has no offset, as it is then blind to scale, and sum-product can rescale them.
func (d *Decoder) FitsSteps() bool { return d.usualMedian != 0 || (d.Scale != 0 && d.Offset == 0) }

// Sum-product takes a frame's values for true LLRs if their median is within these multiples of the
// usual one. With less the code could not decode them, and with more it does so on any scale.
const leastTrueMedian, mostTrueMedian = 0.55, 1.6

// StepsFor returns the steps to a unit of LLR that suit a frame, as a channel that gives
// such frames would set them. They may replace Steps only if the decoder [Decoder.FitsSteps]
// and has no given clip. A median of 0 means that nothing is known.
func (d *Decoder) StepsFor(median float64, oneLevel bool) float64 {
	if median == 0 {
		return d.Steps
	}
	if d.usualMedian != 0 {
		ratio := median / d.usualMedian
		if ratio < leastTrueMedian || ratio > mostTrueMedian {
			return d.Steps / ratio
		}
		return d.Steps
	}
	// The constants are for int8. Other decoders have them in proportion to their inputs' range.
	perStep := float64(d.InputLimit) / gaussianLimit
	if oneLevel {
		return max(1, math.Round(discreteLevel*perStep)) / median
	}
	return min(max(d.Steps, leastMedian*perStep/median), gaussianMean*perStep/median)
}
