package plan

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
)

// This file works out the distribution of a link's inputs. Its grids, of fades and of received values, are
// trapezoid rules, whose error on a smooth function falls exponentially as the step shrinks.

// A fade is one point of the grid of gains.
type fade struct {
	spacing     float64 // of the levels, in deviations of the noise
	probability float64
}

// fades returns a grid that is even in the log of the power. It starts where the noise hides the whole
// constellation, and its first point stands for all deeper fades too.
func (l *Link) fades() []fade {
	const step, hiddenPower, mostPower = 0.5, 1e-3, 40
	spacing := math.Sqrt2 * float64(l.Spacing)
	if !l.Fading {
		return []fade{{spacing, 1}}
	}
	width := spacing * float64(int(1)<<l.AxisBits-1)
	var grid []fade
	for power := hiddenPower / max(1, width*width); power < mostPower; power *= math.Exp(step) {
		grid = append(grid, fade{spacing * math.Sqrt(power), step * power * math.Exp(-power)})
	}
	grid[0].probability /= -math.Expm1(-step)
	return grid
}

// A reading is one point of the grid of an axis.
type reading struct {
	// density[e] is the probability of this received value, had the bits of e been sent flipped.
	density [1 << MostAxisBits]float64
	llrs    [MostAxisBits]float64 // with the coset taken off
}

// readings visits a grid of received values about each level, out to so many deviations. The upper
// half of the levels mirrors the lower, and is left to it.
func (l *Link) readings(f fade, step, reach float64, visit func(reading)) {
	half := 1 << (l.AxisBits - 1)
	for sent := range half {
		// All levels share one grid, which has no point at 0.
		amplitude := (float64(sent-half) + 0.5) * f.spacing
		for i := math.Ceil((amplitude - reach) / step); i*step < amplitude+reach; i++ {
			r := l.read(f, sent, (i+0.5)*step-amplitude)
			floats.Scale(step/math.Sqrt(2*math.Pi)/float64(half), r.density[:])
			visit(r)
		}
	}
}

// read returns the reading of a level in some noise, with densities that are yet to be scaled.
func (l *Link) read(f fade, sent int, noise float64) (r reading) {
	var sums [MostAxisBits][2]float64 // for each bit, as sent and flipped
	for level := range 1 << l.AxisBits {
		distance, flips := float64(sent-level)*f.spacing+noise, Gray(level)^Gray(sent)
		r.density[flips] = math.Exp(-distance * distance / 2)
		for bit := range l.AxisBits {
			sums[bit][flips>>bit&1] += r.density[flips]
		}
	}
	for bit := range l.AxisBits {
		r.llrs[bit] = clip(math.Log(sums[bit][0]/sums[bit][1]), certainLLR)
	}
	return r
}

// axisInputs has room for the inputs of an axis.
type axisInputs [MostAxisBits]float32

// inputsOf rounds a quantised decoder's inputs to multiples of a grain.
func (l *Link) inputsOf(r reading, grain float32) (inputs axisInputs) {
	for bit, llr := range r.llrs[:l.AxisBits] {
		inputs[bit] = (float32(l.Scaled(float32(llr))/grain+l.Rounder) - l.Rounder) * grain
	}
	return inputs
}

// axisOutcomes lists the inputs that an axis can give a quantised decoder when there is no fading, with
// their probabilities. It scans the noise, and bisects for the places at which an input changes.
func (l *Link) axisOutcomes(grain float32) (probability []float64, inputs []float32) {
	const scan, finest, reach = 1.0 / 128, 1.0 / (1 << 16), 11
	places, half, f := map[axisInputs]int{}, 1<<(l.AxisBits-1), l.fades()[0]
	for sent := range half {
		at := func(noise float64) axisInputs { return l.inputsOf(l.read(f, sent, noise), grain) }
		start, current := math.Inf(-1), at(-reach)
		endRun := func(end float64) {
			place, known := places[current]
			if !known {
				place, places[current] = len(probability), len(probability)
				probability, inputs = append(probability, 0), append(inputs, current[:l.AxisBits]...)
			}
			probability[place] += normalMass(start, end) / float64(half)
		}
		var advance func(low, high float64, atHigh axisInputs)
		advance = func(low, high float64, atHigh axisInputs) {
			switch middle := (low + high) / 2; {
			case atHigh == current:
			case high-low <= finest:
				endRun(middle)
				start, current = middle, atHigh
			default:
				advance(low, middle, at(middle))
				advance(middle, high, atHigh)
			}
		}
		for noise := float64(-reach); noise < reach; noise += scan {
			advance(noise, noise+scan, at(noise+scan))
		}
		endRun(math.Inf(1))
	}
	return probability, inputs
}

func clip(value, limit float64) float64 { return max(-limit, min(value, limit)) }

// likeGaussian returns the Gaussian distribution by which a quantised decoder chooses its steps.
func (l *Link) likeGaussian() llrDistribution {
	const step, reach = 0.25, 5
	mean := 0.0
	for _, f := range l.fades() {
		l.readings(f, step, reach, func(r reading) {
			for _, llr := range r.llrs[:l.AxisBits] {
				mean += f.probability * r.density[0] * clip(llr, largestUsefulLLR) / float64(l.AxisBits)
			}
		})
	}
	// Rounding hides the last bits of exp, in which machines differ.
	const grid = 64
	return gaussianLLRs(math.Ceil(max(grid*mean, 1)) / grid)
}

// noise makes each axis a site. Readings that give the same inputs under one fade are one outcome, so a
// quantised decoder can afford a far finer grid.
func (l *Link) noise(d *Decoder) *Noise {
	const usualOutcomes = 1 << 15
	const fineStep = 1.0 / 64
	reach, finestFloatStep := 11.0, 1.0/400
	if l.Fading {
		// Failures then come from deep fades more than from rare noise, and each fade shifts the grid.
		reach, finestFloatStep = 8, 1.0/16
	}
	if l.Fading && d.Quantised() {
		n := l.noiseOnGrid(fineStep, reach, d)
		if len(n.Probability) <= MostOutcomes {
			return n
		}
	}
	curves := len(l.fades()) << (l.AxisBits - 1)
	return l.noiseOnGrid(max(finestFloatStep, 2*reach*float64(curves)/usualOutcomes), reach, d)
}

func (l *Link) noiseOnGrid(step, reach float64, d *Decoder) *Noise {
	patterns := 1<<l.AxisBits - 1
	n := &Noise{
		Sites: l.Symbols() * l.Axes, SiteBits: l.AxisBits, Width: l.AxisBits, Order: l.Order, digitBits: 1,
		LLR: make([][]float64, patterns), TrueLLR: make([][]float64, patterns),
	}
	for _, f := range l.fades() {
		var merged []reading
		places := map[axisInputs]int{}
		l.readings(f, step, reach, func(r reading) {
			inputs := l.inputsOf(r, 1)
			place, known := places[inputs]
			if known {
				floats.Add(merged[place].density[:], r.density[:])
				return
			}
			places[inputs], merged = len(merged), append(merged, r)
			n.Inputs = append(n.Inputs, inputs[:l.AxisBits]...)
		})
		for _, r := range merged {
			inputs := n.Inputs[len(n.Probability)*n.Width:][:n.Width]
			n.Probability = append(n.Probability, f.probability*r.density[0])
			for flips := 1; flips <= patterns; flips++ {
				llr, _ := n.flipped(inputs, flips)
				n.LLR[flips-1] = append(n.LLR[flips-1], float64(llr)/cmp.Or(d.Steps, 1))
				n.TrueLLR[flips-1] = append(n.TrueLLR[flips-1], min(math.Log(r.density[0]/r.density[flips]), certainLLR))
			}
		}
		if l.Fading && l.Axes == 2 {
			n.FadeEnds = append(n.FadeEnds, len(n.Probability))
		}
	}
	floats.Scale(1/floats.Sum(n.Probability), n.Probability)
	return n
}
