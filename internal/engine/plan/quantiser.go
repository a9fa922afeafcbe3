package plan

import (
	"cmp"
	"math"

	"github.com/scldpc/scldpc/host/decoder"
)

// The int8 quantiser, in steps. Finer steps sharpen the waterfall, but bring the
// largest message nearer to the channel's values, which raises the floor.
const (
	maxSteps      = 3.2 // to a unit of LLR
	gaussianMean  = 17  // the most steps to the mean LLR
	gaussianLimit = 23
	discreteLevel = 12 // the input for a bit received on the BSC or BEC
	// maxMessage is about the largest that a clamped posterior can sustain: with the
	// message taken out it leaves 127 − 2·36, and ¾ of that still exceeds 36.
	maxMessage = 36
	// Columns up to this weight are given messages small enough to need no clamp.
	lightColumn = 4
)

func (d *Decoder) quantiseInt8(llrs llrDistribution, columnWeight int) {
	input := gaussianLimit
	d.Steps = min(maxSteps, gaussianMean/llrs.Mean)
	if !llrs.gaussian() {
		input, d.Steps = discreteLevel, discreteLevel/cmp.Or(llrs.Mean, 1)
	}
	message := maxMessage
	switch {
	case d.Clip != 0:
		d.Steps = min(d.Steps, maxMessage/d.Clip)
		message = max(1, int(math.Round(d.Clip*d.Steps)))
	case columnWeight <= lightColumn:
		message = min(message, (math.MaxInt8-input)/max(columnWeight, 1))
	}
	d.setLimits(input, message, columnWeight)
	for least := range d.Table {
		// Halves round down, as min-sum errs on the confident side. A scale above ½ keeps
		// 1 at 1, so a belief never fades to an erasure.
		corrected := math.Ceil(float64(d.Scale*float64(least)) - float64(d.Offset*d.Steps) - 0.5)
		d.Table[least] = int8(max(0, min(corrected, float64(message))))
	}
}

// setLimits clamps posteriors if they could overflow, so that one less a message still fits.
func (d *Decoder) setLimits(input, message, columnWeight int) {
	limit := d.LargestNumber()
	if input+columnWeight*message > limit {
		limit -= message
	}
	d.Clip, d.InputLimit, d.PosteriorLimit = float64(message)/d.Steps, int16(input), int16(limit)
}

// A Correction is min-sum's scale, offset and clip in whole numbers.
type Correction struct {
	Scale           int16 // in units of 2⁻¹⁵
	Offset, Largest int16 // in steps
}

// Of returns a message's magnitude, by the least other magnitude.
func (c Correction) Of(least int32) int32 {
	scaled := (least*int32(c.Scale) + 1<<14) >> 15
	return max(0, min(scaled-int32(c.Offset), int32(c.Largest)))
}

// newCorrection takes the scale a little low, so that halves round down as they do in int8. An
// offset is at least one step.
func (d *Decoder) newCorrection(largest int) Correction {
	c := Correction{Scale: int16(math.Ceil(d.Scale*(1<<15)) - 1), Largest: int16(largest)}
	if d.Offset > 0 {
		c.Offset = int16(max(1, min(math.Round(d.Offset*d.Steps), math.MaxInt16)))
	}
	return c
}

// The int16 quantiser. A Gaussian channel gives as many values as a sampler can draw, and
// messages have a finer grain, so that scaling them loses next to nothing.
const (
	mostLevels      = SymbolBias - 1 // on either side of zero
	mostInt16Levels = 8              // to a unit of LLR
	int16Grain      = 8
	// Messages leave room for a posterior of this many, and heavier columns are clamped.
	int16Terms = 8
)

func (d *Decoder) quantiseInt16(llrs llrDistribution, columnWeight int) {
	const input = mostLevels * int16Grain
	d.Grain, d.Steps = int16Grain, discreteLevel*int16Grain/cmp.Or(llrs.Mean, 1)
	if llrs.gaussian() {
		d.Steps = int16Grain * min(mostInt16Levels, mostLevels/(llrs.Mean+2*llrs.Deviation))
	}
	message := (math.MaxInt16 - input) / min(max(columnWeight, lightColumn), int16Terms)
	if d.Clip != 0 {
		const most = math.MaxInt16 / 3 // as maxMessage is in int8
		d.Steps = min(d.Steps, most/d.Clip)
		message = max(1, int(math.Round(d.Clip*d.Steps)))
	}
	d.setLimits(input, message, columnWeight)
	d.Correction = d.newCorrection(message)
}

// quantiseToWidths makes a hardware decoder. Its messages saturate on their way to a check, and
// are corrected after that. Its results do not depend on the precision that holds its numbers.
func (d *Decoder) quantiseToWidths(llrs llrDistribution) {
	// A bit received on the BSC or BEC is this share of the largest message, as in int8.
	const discreteShare = 0.4
	input, message := float64(decoder.Largest(d.ChannelBits)), float64(decoder.Largest(d.MessageBits))
	switch {
	case d.Clip != 0:
		d.Steps = message / d.Clip
	case llrs.gaussian():
		// Half a deviation for each bit comes near the range that keeps the most information.
		d.Steps = input / max(float64(d.ChannelBits)*llrs.Deviation/2, llrs.Mean)
	default:
		d.Steps = max(1, min(math.Round(discreteShare*message), input)) / cmp.Or(llrs.Mean, 1)
	}
	d.Clip, d.InputLimit, d.PosteriorLimit = message/d.Steps, int16(input), int16(decoder.Largest(d.PosteriorBits))
	correction := d.newCorrection(int(message))
	correction.Largest = int16(correction.Of(int32(message)))
	if d.Precision == decoder.Int16 {
		d.Correction = correction
		return
	}
	for least := range d.Table {
		d.Table[least] = int8(correction.Of(int32(least)))
	}
}

// Gallager B is min-sum with these magnitudes: a channel value outvotes one check, but not two.
const (
	hardInput   = 3
	hardMessage = 2
)

func (d *Decoder) quantiseHard(llrs llrDistribution, columnWeight int) {
	d.Hard, d.Steps = true, hardInput/cmp.Or(llrs.decided().Mean, 1)
	d.setLimits(hardInput, hardMessage, columnWeight)
	for least := 1; least < len(d.Table); least++ {
		d.Table[least] = hardMessage
	}
}
