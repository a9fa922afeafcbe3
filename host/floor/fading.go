package floor

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Under fading, the two axes of a symbol are sites 2i and 2i+1. They share a fade, and are independent
// only given it, so they are always drawn together.

// A fade is one gain of a symbol, with the run of outcomes that an axis can have under it.
type fade struct {
	start, end     int
	logProbability float64
	logGiven       []float64 // the probabilities of its outcomes, given it
}

func newFades(probability []float64, ends []int) (fades []fade) {
	start := 0
	for _, end := range ends {
		total := floats.Sum(probability[start:end])
		f := fade{start: start, end: end, logProbability: math.Log(total)}
		for _, p := range probability[start:end] {
			f.logGiven = append(f.logGiven, math.Log(p/total))
		}
		fades, start = append(fades, f), end
	}
	return fades
}

// A fadedDistribution is the tilted distribution of an axis under each fade.
type fadedDistribution struct {
	fades []fade
	given []*distribution
}

// tiltFaded returns the distribution of the fade of a symbol whose two axes are both tilted. Its logNorm
// is an axis's half of the symbol's, and its mean is that of an axis that is tilted alone.
func tiltFaded(fades []fade, score []float64, theta float64) *distribution {
	axis := &fadedDistribution{fades: fades}
	var logFades, logNorms, means []float64
	for _, f := range fades {
		given := newDistribution(f.logGiven, score[f.start:f.end], theta)
		axis.given = append(axis.given, given)
		logFades, logNorms, means = append(logFades, f.logProbability), append(logNorms, given.logNorm), append(means, given.mean)
	}
	d := newDistribution(logFades, logNorms, 2)
	d.logNorm, d.mean, d.axis = d.logNorm/2, floats.Dot(newDistribution(logFades, logNorms, 1).probability, means), axis
	return d
}

func (d *fadedDistribution) draw(fade outcome, random *stream) outcome {
	return outcome(d.fades[fade].start) + d.given[fade].draw(random)
}

// A fadedBias is a bias of symbols. Its tables are by the patterns of the two axes, each counted from 1.
// An axis that a set leaves alone has the pattern 0.
type fadedBias struct {
	axes  []*fadedDistribution
	fades [][]*distribution
}

func (m *noiseModel) newFadedBias(byPattern []*distribution) *fadedBias {
	b := &fadedBias{axes: []*fadedDistribution{m.tilt(m.surprise, 0).withTable().axis}}
	for _, d := range byPattern {
		b.axes = append(b.axes, d.axis)
	}
	logFades, logNorms := make([]float64, len(m.fades)), make([]float64, len(m.fades))
	for _, first := range b.axes {
		var row []*distribution
		for _, second := range b.axes {
			for i, f := range m.fades {
				logFades[i], logNorms[i] = f.logProbability, first.given[i].logNorm+second.given[i].logNorm
			}
			row = append(row, newDistribution(logFades, logNorms, 1).withTable())
		}
		b.fades = append(b.fades, row)
	}
	return b
}

// symbolAt returns the site of the first of some sorted flips, its pattern, and that of the other
// axis of its symbol. It also returns the flips after that symbol's.
func (b *fadedBias) symbolAt(flips []flip) (site, own, other int32, rest []flip) {
	patterns := int32(len(b.axes) - 1)
	site, own = flips[0]/patterns, flips[0]%patterns+1
	if len(flips) > 1 && flips[1]/patterns == site^1 {
		return site, own, flips[1]%patterns + 1, flips[2:]
	}
	return site, own, 0, flips[1:]
}

func (b *fadedBias) logNorm(flips []flip) (sum float64) {
	for len(flips) > 0 {
		_, own, other, rest := b.symbolAt(flips)
		sum, flips = sum+b.fades[own][other].logNorm, rest
	}
	return sum
}

// appendChanges appends a change for each flip in order, and then for the other axes of their symbols.
func (b *fadedBias) appendChanges(changes []change, flips []flip, random *stream) []change {
	var unflipped []change
	for len(flips) > 0 {
		site, own, other, rest := b.symbolAt(flips)
		fade := b.fades[own][other].draw(random)
		changes = append(changes, change{site, b.axes[own].draw(fade, random)})
		second := change{site ^ 1, b.axes[other].draw(fade, random)}
		if other == 0 {
			unflipped = append(unflipped, second)
		} else {
			changes = append(changes, second)
		}
		flips = rest
	}
	return append(changes, unflipped...)
}
