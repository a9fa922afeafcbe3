package search

import (
	"slices"

	"github.com/scldpc/scldpc/internal/basics/splitmix"
)

// A Grown is a stable set, with the number of checks that it leaves unsatisfied.
type Grown struct {
	Nodes []int
	B     int
}

// SetsAround returns the stable sets that one beam meets as it grows from some nodes of a binary
// code, and the work done. It needs no symmetry, so it suits a graph that keeps changing.
func (g *Graph) SetsAround(start []int32, width int, seed splitmix.Seed) (sets []Grown, work float64) {
	if slices.ContainsFunc(start, func(node int32) bool { return g.pinned[node] }) {
		return nil, 0
	}
	beam := newBeamSearch(g)
	for _, grown := range beam.grow(g.SetOf(start), width, g.LargestGrown(), true, seed) {
		nodes := make([]int, len(grown.set))
		for k, e := range grown.set {
			nodes[k] = int(e.Node())
		}
		sets = append(sets, Grown{nodes, grown.b})
	}
	return sets, float64(beamStepCost * beam.steps)
}
