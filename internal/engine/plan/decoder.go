package plan

import (
	"cmp"
	"fmt"
	"math"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
)

// TableSize is the length of the int8 correction table. Larger magnitudes take
// its last entry.
const TableSize = 64

// A Decoder is resolved settings, with the numbers of its arithmetic. Its Clip is
// never zero.
type Decoder struct {
	decoder.Settings

	Spectral *Spectral `json:",omitempty"` // for FFT-QSPA

	// The rest is for fixed point. The keys of stored results depend on the order of these fields.

	Steps      float64 // steps to a unit of LLR
	InputLimit int16   // inputs lie within ±InputLimit
	// Grain, if it is not 0, is the number of steps between the values that a Gaussian channel gives.
	Grain int16 `json:",omitempty"`
	// Hard says that each input is ±InputLimit, by the sign of its LLR.
	Hard       bool            `json:",omitempty"`
	Table      [TableSize]int8 // in int8, a message's magnitude by the least other magnitude
	Correction Correction      `json:",omitzero"` // the same in int16
	Jacobian   Jacobian        `json:",omitzero"` // for sum-product

	// PosteriorLimit clamps posteriors to ±PosteriorLimit. Under min-sum it is the largest number of
	// the precision exactly when no posterior can get that far; see [Decoder.Clamps].
	PosteriorLimit int16

	usualMedian float64 // of the magnitudes of given LLRs, for sum-product
}

// Clamps reports whether a min-sum kernel must clamp its posteriors.
func (d *Decoder) Clamps() bool { return int(d.PosteriorLimit) < d.LargestNumber() }

// LargestNumber returns the largest number of a fixed-point precision.
func (d *Decoder) LargestNumber() int {
	if d.Precision == decoder.Int8 {
		return math.MaxInt8
	}
	return math.MaxInt16
}

// hardGain takes any LLR but 0 beyond an input's limit.
const hardGain = 1 << 60

// InputGain returns the factor that turns an LLR into an input, once the product is clamped to
// ±InputLimit and rounded.
func (d *Decoder) InputGain() float64 {
	if d.Hard {
		return hardGain
	}
	return d.Steps
}

// Input returns a fixed-point decoder's input for an LLR.
func (d *Decoder) Input(llr float64) float64 {
	return clip(math.Round(llr*d.InputGain()), float64(d.InputLimit))
}

// Quantised reports whether the decoder's inputs are whole numbers of steps.
func (d *Decoder) Quantised() bool { return d.Steps != 0 }

// checkErasures refuses to flip bits that have no value to start from.
func checkErasures(c *code.Code, ch channel.Channel, s decoder.Settings) error {
	rule, _ := s.Rule.Traits() // an unknown rule has its own error
	family, err := ch.Kind.Family()
	erases := err == nil && family.Model == channel.Symmetric && family.LLR(ch.At, 1).Erased > 0
	if rule.Flips && (erases || len(c.Punctured()) > 0) {
		return fmt.Errorf("%s needs a received value for every bit, so it takes neither erasures nor punctured bits; the rules that pass messages take both", s.Rule)
	}
	return nil
}

// newDecoder works out the numbers of resolved settings. llrs sets an integer decoder's steps.
func newDecoder(s decoder.Settings, llrs llrDistribution, g *Graph, digitBits int) Decoder {
	rule, _ := s.Rule.Traits() // resolved settings have a rule and an arithmetic
	if rule.Binary != "" && g.Q() == 2 && s.MessageBits == 0 {
		s.Rule = rule.Binary // the same rule, with no transform to limit its range
		rule, _ = s.Rule.Traits()
	}
	arithmetic, _ := s.Arithmetic()
	s.Clip = cmp.Or(s.Clip, arithmetic.Clip)
	d := Decoder{Settings: s}
	if rule.Symbols {
		d.makeSpectral(digitBits)
	}
	switch {
	case s.Precision == decoder.Float32: // floats take LLRs as they are
	case rule.Hard:
		d.quantiseHard(llrs, g.ColumnWeight)
	case s.HasWidths():
		d.quantiseToWidths(llrs)
	case !rule.Corrected:
		d.quantiseSumProduct(llrs, g)
	case s.Precision == decoder.Int16:
		d.quantiseInt16(llrs, g.ColumnWeight)
	default:
		d.quantiseInt8(llrs, g.ColumnWeight)
	}
	return d
}
