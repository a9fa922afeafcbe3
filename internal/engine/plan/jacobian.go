package plan

import (
	"cmp"
	"math"
	"slices"

	"github.com/scldpc/scldpc/host/decoder"
)

// JacobianSize is the length of the tables of fixed-point sum-product, which is what one vector
// shuffle can index. A larger index takes a table's last entry.
const JacobianSize = 16

// Jacobian holds the tables of fixed-point sum-product.
//
// A check adds up φ(x) = −log tanh(x/2) over the magnitudes x of its other bits. That spans too many
// orders of magnitude for a byte, so it works on each bit's strength, u = −log φ(x), which is nearly
// x − log 2. A sum is then the Jacobian logarithm: the lesser strength, lowered by a function of
// the two strengths' difference. Strengths are counted in half steps from that of an erasure.
type Jacobian struct {
	Strengthen [JacobianSize]uint8 // by magnitude: what its strength has beyond twice that
	Join       [JacobianSize]uint8 // by half a difference d, rounded up: log(1 + e⁻ᵈ)
	// Part is −log(1 − e⁻ᵈ) likewise, which takes one strength out of a sum. It is [Dominant] where
	// d is so small that this strength may be the least.
	Part    [JacobianSize]uint8
	Weaken  [JacobianSize]uint8 // by half a strength, rounded up: what that has beyond its magnitude
	Largest int16               // of a message
}

// Tables returns the four tables end to end, as the kernels take them.
func (j *Jacobian) Tables() []byte {
	return slices.Concat(j.Strengthen[:], j.Join[:], j.Part[:], j.Weaken[:])
}

// Dominant marks the entries of [Jacobian.Part] for which a difference says too little.
const Dominant = math.MaxUint8

// The quantiser of sum-product.
const (
	// sumProductSteps is the most steps to a unit of LLR. With more, the tables would end too soon.
	sumProductSteps = 5.35
	sumProductMean  = 20.5 // the most steps to the mean LLR, so that few channel values are clipped
	// A run of an accumulator's bits may have just one check to correct it, and then fails about e^(−M) of the
	// time, where M is the largest message. So such a code gets fewer steps: as few as keep its waterfall.
	accumulatorSteps, accumulatorStepsAtMean1 = 3.3, 6
	// erasedStrength is so low that a check with an erased bit sends 0 to the others.
	erasedStrength = -2.2
)

// hasAccumulator reports whether a code has columns of weight 1 or 2. A punctured code is not counted,
// since it starts from faint messages, and needs fine steps more than it needs range.
func (g *Graph) hasAccumulator() bool {
	weights := make([]int, g.Columns)
	for _, e := range g.Edges {
		weights[e.Column]++
	}
	return len(g.Punctured) == 0 && (slices.Contains(weights, 1) || slices.Contains(weights, 2))
}

func (d *Decoder) quantiseSumProduct(llrs llrDistribution, g *Graph) {
	mean := cmp.Or(llrs.Mean, 1)
	d.Steps = min(sumProductSteps, sumProductMean/mean)
	if g.hasAccumulator() {
		d.Steps = min(d.Steps, max(accumulatorSteps, accumulatorStepsAtMean1/math.Sqrt(mean)))
	}
	if !llrs.gaussian() {
		d.Steps = max(1, math.Floor(d.Steps*mean)) / mean
	}
	// A kernel adds the difference of two messages to a posterior, so that must fit.
	most := d.LargestNumber() / 2
	message := min(most, max(math.MaxInt8/2, int(math.Round(certainLLR*d.Steps))))
	if d.Clip != 0 {
		if d.Precision == decoder.Int8 {
			d.Steps = min(d.Steps, float64(most)/d.Clip)
		}
		message = min(most, max(1, int(math.Round(d.Clip*d.Steps))))
	}
	d.Clip, d.InputLimit, d.PosteriorLimit = float64(message)/d.Steps, mostLevels, int16(d.LargestNumber())
	d.Jacobian = newJacobian(min(d.Steps, sumProductSteps), message)
}

func newJacobian(steps float64, largest int) Jacobian {
	// φ is its own inverse.
	phi := func(x float64) float64 { return math.Log1p(2 / math.Expm1(x)) }
	halfSteps := 2 * steps
	// A large magnitude x has the strength 2x + excess. An odd excess rounds halves down on the way back.
	excess := 2*math.Ceil(-steps*(erasedStrength+math.Ln2)) - 1
	j := Jacobian{Largest: int16(largest)}
	j.Part[0] = Dominant
	for i := range JacobianSize {
		middle := max(0, 2*float64(i)-0.5) // of the values that are i when halved and rounded up
		j.Join[i] = uint8(math.Round(halfSteps * math.Log1p(math.Exp(-middle/halfSteps))))
		if i == 0 {
			continue
		}
		x := float64(i) / steps
		j.Strengthen[i] = uint8(max(0, math.Round(excess+halfSteps*(math.Ln2-math.Log(phi(x))-x))))
		j.Part[i] = uint8(math.Round(-halfSteps * math.Log(-math.Expm1(-middle/halfSteps))))
		if 2*i-1 <= int(j.Join[0]) { // the least strength is at most so far above the whole sum
			j.Part[i] = Dominant
		}
		magnitude := steps * phi(math.Exp(math.Ln2-(middle-excess)/halfSteps))
		j.Weaken[i] = uint8(max(0, float64(i)-math.Round(magnitude)))
	}
	last := JacobianSize - 1
	j.Strengthen[last], j.Join[last], j.Part[last], j.Weaken[last] = uint8(excess), 0, 0, uint8(math.Ceil(excess/2))
	return j
}
