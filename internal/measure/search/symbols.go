package search

import (
	"github.com/scldpc/scldpc/internal/basics/tanner"
	"github.com/scldpc/scldpc/internal/measure/symmetry"
)

// PatternsOn returns the errors that stand for a set of distinct nodes. Over GF(q), those are the lightest
// under which it absorbs with the fewest unsatisfied checks. Where it cannot absorb, every bit is wrong.
func (g *Graph) PatternsOn(nodes []int) (patterns []Set) {
	const mostBroken = 2 // which keeps the work on a large set in bounds
	var members []int32
	for _, node := range nodes {
		if !g.pinned[node] {
			members = append(members, int32(node))
		}
	}
	var symbols []byte
	if g.Q > 2 && len(members) > 0 {
		symbols, _ = tanner.Labelled{Graph: g.Graph, Q: g.Q, Labels: g.labels}.Absorbing(members, mostBroken)
	}
	set := make(Set, len(members))
	for k, node := range members {
		set[k] = symmetry.NewEntry(node, byte(g.Q-1))
		if symbols != nil {
			set[k] = symmetry.NewEntry(node, symbols[k])
		}
	}
	if symbols == nil {
		return []Set{set}
	}
	g.lightMultiples(set, func(multiple Set) { patterns = append(patterns, multiple) })
	return patterns
}
