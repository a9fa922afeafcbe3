package plan

import (
	"errors"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/internal/engine/recording"
)

// The detector takes a track in segments, which can run side by side. Each starts and ends
// Overlap bits early and late, by when the trellis has forgotten how it began.
const (
	Segment = 128
	Overlap = 20
	// Lead is the number of samples before that of the frame's first bit.
	Lead = recording.Predictors + Overlap
)

// A Recording is the channel and the receiver of magnetic recording.
//
// The noise depends on the data, so the track holds random bits: the all-zero word plus a
// coset that the receiver knows. More random bits lie on either side, which it does not know.
// Each round runs the detector, and then the decoder afresh on the detector's extrinsic
// LLRs. What the decoder added to them is the detector's prior in the next round.
type Recording struct {
	recording.Chain
	Rounds int
	Order  []int32 // the interleaver: the frame's bit at each place on the track

	// An input is an LLR times Steps. In fixed point it is then clipped to ±Limit, and rounded to even.
	Steps, Limit float32
}

// Segments returns the number of segments that cover the frame.
func (r *Recording) Segments() int { return (len(r.Order) + Segment - 1) / Segment }

// Lengths returns the numbers of a frame's written bits, its readback samples and its
// equalised samples, of which each stage needs those of the one before.
func (r *Recording) Lengths() (written, readback, samples int) {
	samples = Lead + r.Segments()*Segment + Overlap
	readback = samples + len(r.Equaliser) - 1
	return readback + len(r.Dibit) - 1, readback, samples
}

// detectorMean is about the mean LLR from the detector, where codes of high rate begin to work.
const detectorMean = 6

func (p *Plan) setRecording(t Task, key [2]uint32) (err error) {
	p.Decoder = newDecoder(t.Decoder, gaussianLLRs(detectorMean), p.Graph, 1)
	p.Sampler = Sampler{Key: key, Deviation: 1}
	p.Recording, err = newRecording(t.Channel, t.Code, &p.Decoder)
	return err
}

func newRecording(ch channel.Channel, c *code.Code, d *Decoder) (*Recording, error) {
	if d.Window > 0 {
		return nil, errors.New("magnetic recording interleaves the whole frame, so it cannot be decoded through a window")
	}
	settings, _ := ch.Recording.Resolve() // the channel has been checked
	chain, err := recording.Train(settings, ch.At)
	if err != nil {
		return nil, err
	}
	r := &Recording{Chain: *chain, Rounds: settings.Rounds, Order: interleaver(c, false), Steps: 1}
	if d.Quantised() {
		r.Steps, r.Limit = float32(d.InputGain()), float32(d.InputLimit)
	}
	return r, nil
}
