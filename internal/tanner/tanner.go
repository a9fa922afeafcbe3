// Package tanner judges small sets of variable nodes in a plan's Tanner graph.
package tanner

import (
	"slices"

	"github.com/scldpc/scldpc/internal/plan"
)

// A Graph lists each node's neighbours. Goroutines may share one.
type Graph struct {
	Checks [][]int32 // of each variable node
	Nodes  [][]int32 // of each check
}

// New returns the graph that a plan decodes on.
func New(g *plan.Graph) *Graph {
	flat := g.Flat()
	t := &Graph{Checks: make([][]int32, flat.N()), Nodes: make([][]int32, flat.RowCount())}
	for check := range t.Nodes {
		for _, e := range flat.Row(check) {
			t.Nodes[check] = append(t.Nodes[check], e.Column)
			t.Checks[e.Column] = append(t.Checks[e.Column], int32(check))
		}
	}
	return t
}

// A Shape is the (a, b) of a set: its nodes, and the checks that meet it an odd number
// of times. It is absorbing if each node has more even checks than odd ones, or if b is 0.
type Shape struct {
	A, B      int
	Absorbing bool
}

// Shape returns the shape of a set of distinct nodes.
func (t *Graph) Shape(set []int32) Shape {
	var met, odd []int32
	for _, node := range set {
		met = append(met, t.Checks[node]...)
	}
	slices.Sort(met)
	for _, check := range met {
		if last := len(odd) - 1; last >= 0 && odd[last] == check {
			odd = odd[:last]
		} else {
			odd = append(odd, check)
		}
	}
	loose := func(node int32) bool {
		count := 0
		for _, check := range t.Checks[node] {
			if _, found := slices.BinarySearch(odd, check); found {
				count++
			}
		}
		return count > 0 && 2*count >= len(t.Checks[node])
	}
	return Shape{A: len(set), B: len(odd), Absorbing: !slices.ContainsFunc(set, loose)}
}
