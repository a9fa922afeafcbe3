package threshold

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// stable reports whether the last few errors die out on a channel of the given Bhattacharyya
// parameter. They spread along paths of columns of degree 2 alone, so this is whether a matrix
// of those columns has a spectral radius under 1. Density evolution by itself would take an
// error rate that settles just under its target for a success.
func (e *Ensemble) stable(bhattacharyya float64) bool {
	const steps = 2000
	if !slices.ContainsFunc(e.columns, func(c column) bool { return len(c.edges) == 2 }) {
		return true
	}
	held := slices.Repeat([]float64{1}, len(e.sockets))
	next, inputs := make([]float64, len(e.sockets)), make([]float64, len(e.ports))
	growth := 0.0
	for range steps {
		// The power method, on the matrix plus the identity, which has no period.
		copy(next, held)
		for _, c := range e.checks {
			total := 0.0
			for p := c.first; p < c.end; p++ {
				inputs[p] = 0
				for _, l := range e.ports[p].links {
					s := e.sockets[l.socket]
					if len(s.others) == 1 {
						inputs[p] += l.ofPort * e.columns[s.column].mix(bhattacharyya) * held[s.others[0]]
					}
				}
				total += float64(e.ports[p].count) * inputs[p]
			}
			for p := c.first; p < c.end; p++ {
				for _, l := range e.ports[p].links {
					next[l.socket] += l.ofSocket * (total - inputs[p])
				}
			}
		}
		growth = floats.Max(next)
		floats.ScaleTo(held, 1/growth, next)
		floats.AddConst(negligible, held) // which keeps clear of slow, subnormal numbers
	}
	return growth-1 < 1
}

// negligible stands in for 0, where that would do harm.
const negligible = 1e-100
