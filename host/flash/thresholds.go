package flash

import (
	"math"
	"slices"
)

// doubt returns a bin's share of H(level | bin), in nats, times the number of levels.
func doubt(mass byLevel) (sum float64) {
	for k, own := range mass {
		if own > 1e-300 {
			sum += own * surprise(mass, k)
		}
	}
	return sum
}

// surprise returns −log P(level k | bin), accurately also where that is nearly 0.
func surprise(mass byLevel, k int) float64 {
	others := 0.0
	for _, side := range []byLevel{mass[k+1:], mass[:k]} {
		for _, other := range side {
			others += other
		}
	}
	return math.Log1p(others / max(mass[k], 1e-300))
}

// edges returns the ends of the bins that thresholds make.
func edges(thresholds []float64) []float64 {
	return slices.Concat([]float64{math.Inf(-1)}, thresholds, []float64{math.Inf(1)})
}

// bestThresholds maximises the mutual information between level and bin. That has several
// local maxima, so it finds the best on a grid first, and then moves each threshold in turn.
func (w Wear) bestThresholds(reads int) []float64 {
	const leastPoints, pointsPerGap, sweeps = 96, 16, 2000
	gaps := len(w.Levels) - 1
	points := max(leastPoints, pointsPerGap*gaps)
	grid, step := make([]float64, points), (w.Levels[gaps].Mu-w.Levels[0].Mu)/float64(points-1)
	for i := range grid {
		grid[i] = w.Levels[0].Mu + float64(i)*step
	}
	// Many thresholds settle slowly, long after the information has stopped rising.
	settled := 1e-11 * step
	if len(w.Levels) > Levels {
		settled = 1e-2 * step
	}
	ends := edges(w.bestOnGrid(grid, reads))
	for range sweeps {
		moved := 0.0
		for i := 1; i <= reads; i++ {
			old := ends[i]
			ends[i] = w.bestBetween(ends[i-1], ends[i+1], max(old-step, (ends[i-1]+old)/2), min(old+step, (old+ends[i+1])/2))
			moved = max(moved, math.Abs(ends[i]-old))
		}
		if moved < settled {
			break
		}
	}
	return ends[1 : reads+1]
}

// bestOnGrid is a dynamic programme: least[r][j] is the least doubt in r bins that reach to end j.
func (w Wear) bestOnGrid(grid []float64, reads int) []float64 {
	ends := edges(grid)
	cells := make([]byLevel, len(ends)-1)
	for i := range cells {
		cells[i] = w.mass(ends[i], ends[i+1])
	}
	least, from := make([][]float64, reads+2), make([][]int, reads+2)
	for r := range least {
		least[r], from[r] = slices.Repeat([]float64{math.Inf(1)}, len(ends)), make([]int, len(ends))
	}
	least[0][0] = 0
	for start := range cells {
		mass := make(byLevel, len(w.Levels))
		for end := start + 1; end < len(ends); end++ {
			for k := range mass {
				mass[k] += cells[end-1][k]
			}
			own := doubt(mass)
			for r := range reads + 1 {
				if sum := least[r][start] + own; sum < least[r+1][end] {
					least[r+1][end], from[r+1][end] = sum, start
				}
			}
		}
	}
	thresholds := make([]float64, reads)
	for r, end := reads, len(ends)-1; r > 0; r-- {
		end = from[r+1][end]
		thresholds[r-1] = ends[end]
	}
	return thresholds
}

// bestBetween returns the best threshold within low…high, between two that are fixed.
func (w Wear) bestBetween(below, above, low, high float64) float64 {
	slope := func(threshold float64) (sum float64) { // of the doubt
		left, right := w.mass(below, threshold), w.mass(threshold, above)
		for k, density := range w.Densities(threshold) {
			sum += density * (surprise(left, k) - surprise(right, k))
		}
		return sum
	}
	switch atLow, atHigh := slope(low), slope(high); {
	case atLow < 0 && atHigh > 0:
		return root(slope, low, high, atLow, atHigh)
	case atLow < 0:
		return high
	case atHigh > 0:
		return low
	}
	return (low + high) / 2
}

// root finds a zero of f between a and b, where its signs differ, by the Illinois method.
func root(f func(float64) float64, a, b, atA, atB float64) float64 {
	tolerance := 1e-12 * math.Abs(b-a)
	for step := 0; step < 200 && atB != 0 && math.Abs(b-a) > tolerance; step++ {
		c := b - atB*(b-a)/(atB-atA)
		if step%8 == 7 || !(c >= min(a, b) && c <= max(a, b)) {
			c = (a + b) / 2 // a steep f would otherwise hold one end still for long
		}
		atC := f(c)
		if (atC < 0) == (atB < 0) {
			atA /= 2
		} else {
			a, atA = b, atB
		}
		b, atB = c, atC
	}
	return b
}
