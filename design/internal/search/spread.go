package search

import (
	"math"

	"github.com/scldpc/scldpc/design/internal/cost"
)

// A spread is a reward for columns whose edges lie far apart along the chain.
//
// In the waterfall a frame fails when the decoding wave stalls on a noisy stretch
// of the chain. Short cycles have little to do with that. A wider wave averages
// over more noise, and its width goes with V, the mean of ((p − q)/m)² over all
// pairs of components p and q in a column. So a search minimises cost·exp(−S·V).
//
// The columns that reach furthest have only the components 0 and m. Those join every m-th replica
// and no other, so they make a dense code of their own, and most of the floor. An even spread
// widens all columns alike instead: it charges each the square of its shortfall from the widest.
type spread struct {
	weight float64 // S over the normalisation of V
	even   bool
	memory int
}

// evenSlope makes an even spread pull as hard as a plain one on a column that is a quarter short.
const evenSlope = 2

func newSpread(p *Problem) spread {
	pairs := 0
	for j := range p.Kappa {
		pairs += p.Degree(j) * (p.Degree(j) - 1) / 2
	}
	return spread{p.Spread / float64(max(1, pairs)*max(1, p.Memory()*p.Memory())), p.EvenSpread, p.Memory()}
}

func (s spread) times(factor float64) spread {
	s.weight *= factor
	return s
}

// squares returns the sum of (p − q)² over the pairs that entry i of a column is in, with this component.
func squares(column []cost.Entry, i, component int) (sum int) {
	for other, e := range column {
		if other != i {
			sum += (component - e.Component) * (component - e.Component)
		}
	}
	return sum
}

// gain returns the reward with this component in entry i of a column, less some that it cannot change.
func (s spread) gain(column []cost.Entry, i, component int) float64 {
	if !s.even {
		return s.weight * float64(squares(column, i, component))
	}
	n, sum, sumOfSquares := len(column), component, component*component
	for other, e := range column {
		if other != i {
			sum, sumOfSquares = sum+e.Component, sumOfSquares+e.Component*e.Component
		}
	}
	widest := n * n / 4 * s.memory * s.memory
	shortfall := float64(widest - (n*sumOfSquares - sum*sum))
	return -s.weight * evenSlope * shortfall * shortfall / float64(max(widest, 1))
}

// discount returns exp(−reward).
func (s spread) discount(m cost.Matrix) float64 {
	if s.weight == 0 {
		return 1
	}
	sum := 0.0
	for _, column := range m {
		if s.even {
			sum += s.gain(column, 0, column[0].Component)
			continue
		}
		for i, e := range column {
			sum += s.gain(column, i, e.Component) / 2 // each pair is met twice
		}
	}
	return math.Exp(-sum)
}
