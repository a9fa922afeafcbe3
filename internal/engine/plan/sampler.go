package plan

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/decoder"
)

// A discrete channel gives one of Symbols symbols. An int8 decoder takes symbol s
// as the value s − SymbolBias.
const (
	Symbols    = 64
	SymbolBias = 32
)

// A Sampler says how to draw the decoder's inputs from Philox4x32-10.
type Sampler struct {
	Key [2]uint32

	// Alias draws symbols. It is nil when the inputs are Gaussian floats.
	Alias *Alias
	// Gaps, if set, draws the same distribution faster, and takes the place of Alias in the kernels.
	Gaps *Gaps `json:",omitempty"`
	// Levels is the decoder's input for each symbol. If all are 0, a fixed-point decoder takes the symbols as they are.
	Levels [Symbols]float32

	// Cells, on Flash, takes the place of Levels for every decoder.
	Cells *Cells `json:",omitempty"`

	// Table, if set, takes the place of all the rest.
	Table *Table `json:",omitempty"`
	// Link, if set, makes the inputs from Gaussian values.
	Link *Link `json:",omitempty"`

	// Mean and Deviation are those of Gaussian inputs.
	Mean, Deviation float32
}

// An Alias is a table for Walker's alias method. Six random bits pick a column c,
// and a 74-bit random number is compared with the column's threshold: below it
// the symbol is c, otherwise Other[c]. The number's top 10 bits settle all but one
// draw in 1024, so the other 64 are rarely made.
type Alias struct {
	Coarse [Symbols]uint16 // the threshold's top 10 bits
	Fine   [Symbols]uint64 // the rest of it
	Other  [Symbols]uint8
}

const (
	thresholdBits = 74
	aliasBits     = thresholdBits + 6 // probabilities are multiples of 2⁻⁸⁰
)

// newKey gives each seed and operating point noise of its own.
func newKey(seed uint64, ch channel.Channel) [2]uint32 {
	at := ch.At
	if at == 0 {
		at = 0 // −0 is the same point
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%d %s %016x", seed, ch.Kind, math.Float64bits(at)))
	return [2]uint32{binary.LittleEndian.Uint32(sum[:]), binary.LittleEndian.Uint32(sum[4:])}
}

// HasLevels reports whether a fixed-point decoder's inputs come from Levels.
func (s *Sampler) HasLevels() bool { return s.Levels != [Symbols]float32{} }

func newSampler(llrs llrDistribution, d Decoder, key [2]uint32) Sampler {
	s := Sampler{Key: key}
	var p [Symbols]float64
	if d.Hard {
		llrs = llrs.decided()
	}
	// Int8 min-sum, which is the rule with a scale, needs no Levels unless it has widths.
	takesSymbols := d.Precision == decoder.Int8 && d.Scale != 0 && !d.HasWidths()
	switch {
	case !llrs.gaussian() && !takesSymbols:
		// These are int8 min-sum's symbols, so every decoder meets the same frames.
		p = llrs.quantised(discreteLevel/cmp.Or(llrs.Mean, 1), discreteLevel)
		level := float32(llrs.Mean)
		if d.Quantised() {
			level = float32(max(1, d.Input(llrs.Mean)))
		}
		s.Levels[SymbolBias-discreteLevel], s.Levels[SymbolBias+discreteLevel] = -level, level
	case !d.Quantised():
		s.Mean, s.Deviation = float32(llrs.Mean), float32(llrs.Deviation)
		return s
	case !d.fitsSymbols():
		s.Table = llrs.table(d.grains())
		return s
	default:
		p, s.Levels = llrs.quantised(d.grains()), d.grainLevels()
	}
	s.Alias, s.Gaps = newAlias(p), newGaps(p)
	return s
}

// grains returns a fixed-point decoder's gain and the limit of its inputs, both in its grains.
func (d *Decoder) grains() (gain float64, limit int) {
	grain := max(d.Grain, 1)
	return d.InputGain() / float64(grain), int(d.InputLimit / grain)
}

// fitsSymbols reports whether an [Alias] has a symbol for each of a fixed-point decoder's inputs.
func (d *Decoder) fitsSymbols() bool {
	_, limit := d.grains()
	return limit <= mostLevels
}

// grainLevels returns the [Sampler.Levels] of symbols that count grains.
func (d *Decoder) grainLevels() (levels [Symbols]float32) {
	for symbol := range levels {
		levels[symbol] = float32((symbol - SymbolBias) * int(d.Grain))
	}
	return levels
}

func newAlias(p [Symbols]float64) *Alias {
	table := new(Alias)
	thresholds, others := walker(p[:], aliasBits)
	for s := range p {
		var threshold [10]byte
		thresholds[s].FillBytes(threshold[:])
		table.Coarse[s], table.Fine[s] = binary.BigEndian.Uint16(threshold[:]), binary.BigEndian.Uint64(threshold[2:])
		table.Other[s] = uint8(others[s])
	}
	return table
}
