package profile

import (
	"testing"

	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/internal/measure/search"
)

// Three nodes over GF(4) lie on a cycle, and each has a check to itself and an outsider.
func TestErrorsOverGFqAreJudgedWithTheLabels(t *testing.T) {
	graph, err := code.NewSparse(4, [][]int{{0, 1}, {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}})
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		label     int     // of node 0 in its check with node 2
		wrongBits []int32 // two to a node
		kind      Kind
		b         int
	}{
		{1, []int32{0, 2, 4}, AbsorbingSet, 3},
		{2, []int32{0, 2, 4}, Oscillation, 4},
		{1, []int32{0, 3, 4}, Oscillation, 5},
		{1, []int32{0, 2, 4, 6}, Codeword, 0},
		{2, []int32{0, 2, 4, 6}, AbsorbingSet, 1},
	} {
		c, err := graph.WithLabels(4, [][]int{{1, 1}, {1, 1}, {test.label, 1}, {1, 1}, {1, 1}, {1, 1}})
		if err != nil {
			t.Fatal(err)
		}
		labelled := search.NewGraph(c)
		stuck := course{counts: []int{40, 4}}
		stuck.add(labelled.SetOf(test.wrongBits))
		if f := stuck.failure(0, c, labelled); f.Kind != test.kind || f.B != test.b {
			t.Errorf("%+v is judged as %+v", test, f)
		}
	}
}
