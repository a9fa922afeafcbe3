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
// draws none. An integer decoder has the finest steps that it would on any channel.
func ForLLRs(c *code.Code, s decoder.Settings) (*Plan, error) {
	s, err := s.Resolve()
	if err := cmp.Or(err, checkInformation(c), checkField(c, s), checkWindow(c, s.Window), checkErasures(c, channel.Channel{}, s)); err != nil {
		return nil, err
	}
	p := new(Plan)
	p.Graph, p.Stages = newGraph(c, s.Window)
	weak := llrDistribution{Mean: 2, Deviation: 2}
	p.Decoder = newDecoder(s, weak, p.Graph, 1)
	return p, nil
}

// BlindToScale reports whether a fixed-point decoder would take LLRs on any scale alike, were it
// not for their rounding and its clip.
func (d *Decoder) BlindToScale() bool { return d.Scale != 0 && d.Offset == 0 }

// StepsFor returns the steps to a unit of LLR that suit a frame, as a channel that gives
// such frames would set them. They may replace Steps only if the decoder is [Decoder.BlindToScale]
// and has no given clip. A median of 0 means that nothing is known.
func (d *Decoder) StepsFor(median float64, oneLevel bool) float64 {
	if median == 0 {
		return d.Steps
	}
	// The constants are for int8. Other decoders have them in proportion to their inputs' range.
	perStep := float64(d.InputLimit) / gaussianLimit
	if oneLevel {
		return max(1, math.Round(discreteLevel*perStep)) / median
	}
	return min(max(d.Steps, leastMedian*perStep/median), gaussianMean*perStep/median)
}
