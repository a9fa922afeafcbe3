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
// A spread holds S over the normalisation of V.
type spread float64

func newSpread(weight float64, s cost.Shape) spread {
	pairs := 0
	for j := range s.Kappa {
		pairs += s.Degree(j) * (s.Degree(j) - 1) / 2
	}
	return spread(weight / float64(max(1, pairs)*max(1, s.Memory()*s.Memory())))
}

// gain returns the part of S·V that entry i of a column has with this component.
func (s spread) gain(column []cost.Entry, i, component int) float64 {
	squares := 0
	for other, e := range column {
		if other != i {
			squares += (component - e.Component) * (component - e.Component)
		}
	}
	return float64(s) * float64(squares)
}

// discount returns exp(−S·V).
func (s spread) discount(m cost.Matrix) float64 {
	if s == 0 {
		return 1
	}
	sum := 0.0
	for _, column := range m {
		for i, e := range column {
			sum += s.gain(column, i, e.Component)
		}
	}
	return math.Exp(-sum / 2) // each pair is met twice
}
