package search

import (
	"testing"

	"github.com/scldpc/scldpc/host/code"
)

func TestAGivenSetGetsTheSymbolsThatMakeItAbsorb(t *testing.T) {
	graph, err := code.NewSparse(4, [][]int{{0, 1}, {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}})
	if err != nil {
		t.Fatal(err)
	}
	// The cycle of nodes 0, 1 and 2 is satisfied by the multiples of (1, 2, 2).
	c, err := graph.WithLabels(4, [][]int{{2, 1}, {1, 1}, {2, 1}, {1, 1}, {1, 1}, {1, 1}})
	if err != nil {
		t.Fatal(err)
	}
	g := NewGraph(c)
	patterns := g.PatternsOn([]int{0, 1, 2})
	if len(patterns) != 3 {
		t.Fatalf("the patterns are %v", patterns)
	}
	for _, set := range patterns {
		if shape := g.Shape(set); shape.B != 3 || !shape.Absorbing {
			t.Errorf("%v has the shape %+v", set, shape)
		}
	}
	if cancelled := g.PatternsOn([]int{0, 1, 3}); len(cancelled) != 1 || g.Shape(cancelled[0]).Weight != 6 {
		t.Errorf("a cancelled cycle has the patterns %v", cancelled)
	}
}
