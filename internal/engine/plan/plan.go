// Package plan compiles a code, a channel and a decoder to the flat tables that
// every backend reads, so that nothing is derived twice.
//
// A plan fixes each frame completely: its noise is a function of the sampler's
// key and the frame's number, and its decoding of the layers and the arithmetic.
// Frames carry the all-zero word. That loses nothing, because decoders treat
// all codewords alike, a posterior of zero counts as wrong, and a channel that is not
// symmetric is made so by a random coset.
package plan

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
)

// A Plan is all that a backend needs to run frames. Nothing changes it once made.
type Plan struct {
	Graph   *Graph
	Sampler Sampler
	Decoder Decoder
	Counted []Span // the bits on which errors count; over GF(q), those of the binary image

	Stages []Stage `json:",omitempty"` // of a window; nil without one
	// Recording is nil on any other channel. With it, Sampler draws standard normal values.
	Recording *Recording `json:",omitempty"`
}

// A Span is the bits Start…End−1.
type Span struct{ Start, End int32 }

// spans gathers sorted bits into runs.
func spans(bits []int) []Span {
	var runs []Span
	for _, bit := range bits {
		if last := len(runs) - 1; last >= 0 && int(runs[last].End) == bit {
			runs[last].End++
		} else {
			runs = append(runs, Span{int32(bit), int32(bit + 1)})
		}
	}
	return runs
}

// A Task is all that decides the outcomes of frames.
type Task struct {
	Code            *code.Code
	Channel         channel.Channel
	Decoder         decoder.Settings
	Seed            uint64
	InformationOnly bool // count errors on the information bits, not on all
}

// New compiles a task.
func New(t Task) (*Plan, error) {
	settings, err := t.Decoder.Resolve()
	if err := cmp.Or(err, t.Channel.Check(), checkInformation(t.Code), checkField(t.Code, settings), checkWindow(t.Code, settings.Window), checkErasures(t.Code, t.Channel, settings)); err != nil {
		return nil, err
	}
	family, _ := t.Channel.Family() // the channel has been checked
	p := &Plan{Counted: []Span{{0, int32(t.Code.N() * t.Code.SymbolBits())}}}
	p.Graph, p.Stages = newGraph(t.Code, settings.Window)
	if t.InformationOnly {
		p.Counted = spans(t.Code.InformationBits())
	}
	t.Decoder = settings
	if err := p.setChannel(t, family); err != nil {
		return nil, err
	}
	return p, nil
}

// checkInformation refuses a code whose only word is zero, which no noise could make fail.
func checkInformation(c *code.Code) error {
	if c.M() < c.N() || c.K() > 0 { // finding the rank can take long
		return nil
	}
	return errors.New("the matrix has full column rank, so the code carries no information (k = 0); if its file holds H transposed, give --transpose")
}

// setChannel makes the sampler, and the decoder whose steps suit it.
func (p *Plan) setChannel(t Task, family channel.Family) error {
	key := newKey(t.Seed, t.Channel)
	switch family.Model {
	case channel.Symmetric:
		llrs := llrDistribution(family.LLR(t.Channel.At, rateFor(family, t.Code)))
		p.Decoder = newDecoder(t.Decoder, llrs, p.Graph, 1)
		p.Sampler = newSampler(llrs, p.Decoder, key)
		return nil
	case channel.Cells:
		return p.setCells(t, key)
	case channel.Track:
		return p.setRecording(t, key)
	case channel.Modulated:
		p.setLink(t, family, key)
		return nil
	}
	return fmt.Errorf("the %s channel has the model %q, which no plan can draw", family.Kind, family.Model)
}

// rateFor returns the code's rate if the family needs it, since finding the rank can take long.
func rateFor(family channel.Family, c *code.Code) float64 {
	if !family.NeedsRate {
		return 0
	}
	return c.Rate()
}

// CountedBits returns the number of bits in a frame on which errors count.
func (p *Plan) CountedBits() int {
	bits := 0
	for _, span := range p.Counted {
		bits += int(span.End - span.Start)
	}
	return bits
}
