package floor

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scldpc/scldpc/internal/basics/splitmix"
)

type (
	seed   = splitmix.Seed
	stream = splitmix.Stream
)

// A distribution is a channel's distribution of outcomes, tilted by exp(θ·score).
type distribution struct {
	probability []float64
	logNorm     float64 // log E[exp(θ·score)] under the channel
	mean        float64 // of the score

	// Walker's alias table, padded to a power of two.
	threshold []uint64
	other     []outcome

	// axis is set where two sites share a fade. The rest is then of that fade.
	axis *fadedDistribution
}

// tilt returns a distribution that cannot yet draw.
func (m *noiseModel) tilt(score []float64, theta float64) *distribution {
	if m.fades != nil {
		return tiltFaded(m.fades, score, theta)
	}
	return newDistribution(m.logProbability, score, theta)
}

func newDistribution(logProbability, score []float64, theta float64) *distribution {
	d := &distribution{probability: make([]float64, len(score))}
	floats.AddScaledTo(d.probability, logProbability, theta, score)
	largest := floats.Max(d.probability)
	var sum, moment float64
	for o, log := range d.probability {
		d.probability[o] = math.Exp(log - largest)
		sum += d.probability[o]
		moment += float64(d.probability[o] * score[o])
	}
	floats.Scale(1/sum, d.probability)
	d.logNorm, d.mean = largest+math.Log(sum), moment/sum
	return d
}

// withTable builds the table that draw needs.
func (d *distribution) withTable() *distribution {
	if d.axis != nil {
		for _, given := range d.axis.given {
			given.withTable()
		}
	}
	size := 1 << bits.Len(uint(len(d.probability)-1))
	mass := make([]float64, size)
	floats.ScaleTo(mass[:len(d.probability)], float64(size), d.probability)
	d.threshold, d.other = make([]uint64, size), slices.Repeat([]outcome{outcome(floats.MaxIdx(mass))}, size)
	light, heavy := make([]int32, 0, size), make([]int32, 0, size)
	sortOut := func(column int32) {
		if mass[column] < 1 {
			light = append(light, column)
		} else {
			heavy = append(heavy, column)
		}
	}
	for column := range int32(size) {
		sortOut(column)
	}
	for ; len(light) > 0; light = light[1:] {
		column := light[0]
		d.threshold[column] = uint64(mass[column] * (1 << 63))
		if len(heavy) == 0 {
			continue // rounding can leave a column all but full, with no donor
		}
		donor := heavy[len(heavy)-1]
		heavy = heavy[:len(heavy)-1]
		d.other[column] = outcome(donor)
		mass[donor] += mass[column] - 1
		sortOut(donor)
	}
	for _, column := range heavy {
		d.other[column] = outcome(column)
	}
	return d
}

// appendDraw appends the change that draws a site afresh, and one for the site that shares its fade.
func (d *distribution) appendDraw(changes []change, site int32, random *stream) []change {
	drawn := d.draw(random)
	if d.axis == nil {
		return append(changes, change{site, drawn})
	}
	return append(changes, change{site, d.axis.draw(drawn, random)}, change{site ^ 1, d.axis.draw(drawn, random)})
}

// draw takes its column from the low bits of one number, and compares the whole with the
// column's threshold.
func (d *distribution) draw(random *stream) outcome {
	word := random.Uint64()
	column := word & uint64(len(d.threshold)-1)
	below := outcome(int64(word>>1-d.threshold[column]) >> 63) // a branch here could not be predicted
	return outcome(column)&below | d.other[column]&^below
}
