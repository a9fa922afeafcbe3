package codec

import (
	"math"

	"github.com/scldpc/scldpc/kernels"
)

// maxLLR stands for any larger LLR in a float decoder, where infinities would make NaN.
const maxLLR = 1e6

func isNaN(llr float32) bool { return math.IsNaN(float64(llr)) }

func clamp(to, llrs []float32) (steps float32, ok bool) {
	to = to[:len(llrs)]
	for i, llr := range llrs {
		switch {
		case llr > maxLLR:
			llr = maxLLR
		case llr < -maxLLR:
			llr = -maxLLR
		case isNaN(llr):
			return 0, false
		}
		to[i] = llr
	}
	return 1, true
}

// stepsFor returns a frame's steps to a unit of LLR, and the factor that makes inputs of its LLRs.
func (d *decoding) stepsFor(llrs []float32) (steps, gain float32) {
	if !d.fitsSteps {
		return float32(d.plan.Decoder.Steps), float32(d.plan.Decoder.InputGain())
	}
	steps = float32(d.plan.Decoder.StepsFor(medianMagnitude(llrs)))
	return steps, steps
}

// quantiseBytes rounds LLRs to whole steps within the decoder's limit.
func (d *decoding) quantiseBytes(to []int8, llrs []float32) (steps float32, ok bool) {
	steps, gain := d.stepsFor(llrs)
	return steps, quantiser(to, llrs, gain, int8(d.plan.Decoder.InputLimit))
}

// quantiseWords does the same in int16. Its inputs are bytes too, times its grain.
func (d *decoding) quantiseWords(to []int16, llrs []float32) (steps float32, ok bool) {
	steps, gain := d.stepsFor(llrs)
	grain := max(d.plan.Decoder.Grain, 1)
	limit := d.plan.Decoder.InputLimit / grain
	var coarse [1024]int8
	for start := 0; start < len(llrs); start += len(coarse) {
		part := llrs[start:min(start+len(coarse), len(llrs))]
		if !quantiser(coarse[:len(part)], part, gain/float32(grain), int8(limit)) {
			return 0, false
		}
		for i, value := range coarse[:len(part)] {
			to[start+i] = int16(value) * grain
		}
	}
	return steps, true
}

var quantiser = kernels.NewQuantiser(kernels.InstructionSets()[0])

// medianMagnitude estimates the median of a frame's magnitudes, from a sample and to an
// eighth of an octave. It leaves out erased bits, and those that are given as known. It
// also reports whether the sample had just one level, as hard decisions do.
func medianMagnitude(llrs []float32) (median float64, oneLevel bool) {
	const (
		fewest, most = 32, 256 // samples, or between those one for every sixteen values
		binShift     = 20      // keeps a float32's exponent, and three bits of its fraction
		bins         = 256
		least        = 1.0 / (1 << 16) // the bins span 32 octaves from here
	)
	var histogram [bins]uint16
	first, top, count := math.Float32bits(least)>>binShift, uint32(0), 0
	stride := len(llrs)/min(max(len(llrs)/16, fewest), most) | 1
	for i := 0; i < len(llrs); i += stride {
		magnitude := math.Float32bits(llrs[i]) << 1 >> 1
		if bin := magnitude>>binShift - first; bin < bins {
			histogram[bin]++
			top = max(top, bin)
			count++
		}
	}
	if count == 0 {
		return 0, false
	}
	bin := top
	for above := int(histogram[top]); 2*above <= count; above += int(histogram[bin]) {
		bin--
	}
	middle := (first+bin)<<binShift | 1<<(binShift-1)
	return float64(math.Float32frombits(middle)), int(histogram[bin]) == count
}
