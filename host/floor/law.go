package floor

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// An outcome is an index into the tables of a plan's noise.
type outcome = uint16

// A law is a channel's distribution of outcomes, tilted by exp(θ·score).
type law struct {
	probability []float64
	logNorm     float64 // log E[exp(θ·score)] under the channel
	mean        float64 // of the score

	// Walker's alias table, padded to a power of two.
	keep  []uint64
	other []outcome
}

func newLaw(probability, score []float64, theta float64) *law {
	l := &law{probability: make([]float64, len(score))}
	for i := range score {
		l.probability[i] = math.Log(probability[i]) + theta*score[i]
	}
	l.logNorm = floats.LogSumExp(l.probability)
	for i, log := range l.probability {
		l.probability[i] = math.Exp(log - l.logNorm)
	}
	l.mean = floats.Dot(l.probability, score)
	return l
}

// ready builds the table that draw needs.
func (l *law) ready() *law {
	size := 1
	for size < len(l.probability) {
		size *= 2
	}
	mass := make([]float64, size)
	floats.ScaleTo(mass[:len(l.probability)], float64(size), l.probability)
	l.keep, l.other = make([]uint64, size), slices.Repeat([]outcome{outcome(floats.MaxIdx(mass))}, size)
	var light, heavy []int
	sortOut := func(i int) {
		if mass[i] < 1 {
			light = append(light, i)
		} else {
			heavy = append(heavy, i)
		}
	}
	for i := range mass {
		sortOut(i)
	}
	for ; len(light) > 0; light = light[1:] {
		i := light[0]
		l.keep[i] = uint64(mass[i] * (1 << 63))
		if len(heavy) > 0 { // rounding can leave a column all but full with no donor
			donor := heavy[0]
			heavy, l.other[i], mass[donor] = heavy[1:], outcome(donor), mass[donor]+mass[i]-1
			sortOut(donor)
		}
	}
	for _, i := range heavy {
		l.other[i] = outcome(i)
	}
	return l
}

// draw takes its column from the low bits of one number, and compares the whole with the
// column's threshold.
func (l *law) draw(random *stream) outcome {
	bits := random.Uint64()
	column := bits & uint64(len(l.keep)-1)
	below := outcome(int64(bits>>1-l.keep[column]) >> 63) // a branch here could not be predicted
	return outcome(column)&below | l.other[column]&^below
}
