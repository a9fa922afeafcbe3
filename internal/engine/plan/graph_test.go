package plan

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/scldpc/scldpc/host/code"
)

// The flat graph must hold each check once, less its pinned bits, in layers whose
// checks share no bit.
func TestGraphIsTheMatrixInLayers(t *testing.T) {
	codes := rapid.Custom(func(t *rapid.T) *code.Code {
		z, columns := rapid.IntRange(1, 5).Draw(t, "z"), rapid.IntRange(1, 6).Draw(t, "columns")
		matrix := func(low, high int) [][]int {
			return rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(low, high), columns, columns), 3, 3).Draw(t, "matrix")
		}
		c, err := code.NewCoupled(code.Coupling{
			Partition: matrix(-1, 3), Lifting: matrix(0, z-1), Z: z,
			Replicas: rapid.IntRange(1, 5).Draw(t, "replicas"), TailBiting: rapid.Bool().Draw(t, "tail-biting"),
		})
		if rapid.Bool().Draw(t, "quasi-cyclic") {
			block := rapid.Custom(func(t *rapid.T) code.Circulant {
				return code.Circulant{Column: rapid.IntRange(0, columns-1).Draw(t, "column"), Shift: rapid.IntRange(0, z-1).Draw(t, "shift")}
			})
			c, err = code.NewQuasiCyclic(z, columns, rapid.SliceOfN(rapid.SliceOfNDistinct(block, 0, 5, rapid.ID), 1, 6).Draw(t, "rows"))
		}
		if err != nil {
			t.Fatal(err)
		}
		return c
	})
	for seed := range 500 {
		c := codes.Example(seed)
		blocks, _ := newGraph(c, 0)
		g := blocks.Flat()
		pinned := make([]int8, c.N())
		FixInputs(g, pinned)
		var got, want []string
		for i := range c.M() {
			if row := slices.DeleteFunc(c.Row(i), func(bit int) bool { return pinned[bit] != 0 }); len(row) > 0 {
				want = append(want, fmt.Sprint(row))
			}
		}
		for l := range len(g.Layers) - 1 {
			var used []int
			for i := g.Layers[l]; i < g.Layers[l+1]; i++ {
				var row []int
				for _, e := range g.Row(int(i)) {
					row = append(row, int(e.Column))
					if slices.Contains(used, int(e.Column)) || len(g.Row(int(i))) < 2 {
						t.Fatalf("seed %d: row %d of layer %d is %v", seed, i, l, g.Row(int(i)))
					}
				}
				slices.Sort(row)
				used, got = append(used, row...), append(got, fmt.Sprint(row))
			}
		}
		slices.Sort(got)
		if !slices.Equal(got, slices.Sorted(slices.Values(want))) {
			t.Fatalf("seed %d: got checks %v, want %v", seed, got, want)
		}
		// Every pinned bit is forced, so none can carry information.
		for _, bit := range c.InformationBits() {
			if pinned[bit] != 0 {
				t.Fatalf("seed %d: information bit %d is pinned", seed, bit)
			}
		}
	}
}

// A stage's rows must be just the checks of its positions, with or without sums of circulants.
func TestWindowsOverParallelEdges(t *testing.T) {
	const z, replicas, window = 5, 7, 4
	for last, wantZ := range map[int]int{2: z, 1: 1} {
		var edges []code.Edge
		for k, component := range []int{0, 0, 1, 1, 2, last} {
			edges = append(edges, code.Edge{Column: k % 2, Component: component, Power: k * k % z})
		}
		s := code.CouplingOf(1, 2, edges)
		s.Z, s.Replicas = z, replicas
		c, err := code.NewCoupled(s)
		if err != nil {
			t.Fatal(err)
		}
		blocks, stages := newGraph(c, window)
		if blocks.Z != wantZ {
			t.Errorf("the graph has z = %d, want %d", blocks.Z, wantZ)
		}
		g := blocks.Flat()
		for position, stage := range stages[:len(stages)-1] {
			var got, want []string
			for _, span := range stage.Rows {
				for i := span.Start; i < span.End; i++ {
					var row []int
					for _, e := range g.Row(int(i)) {
						row = append(row, int(e.Column))
					}
					got = append(got, fmt.Sprint(slices.Sorted(slices.Values(row))))
				}
			}
			for i := position * z; i < (position+window)*z; i++ {
				want = append(want, fmt.Sprint(c.Row(i)))
			}
			slices.Sort(got)
			slices.Sort(want)
			if !slices.Equal(got, want) {
				t.Fatalf("stage %d has the checks %v, want %v", position, got, want)
			}
		}
	}
}

func TestAWindowJudgesFurtherWhereABitHasOneCheck(t *testing.T) {
	const z, window = 3, 5
	pairs := []code.Edge{{}, {Component: 1}, {Column: 1}, {Column: 1, Component: 1, Power: 1}, {Column: 2}, {Column: 2, Component: 1, Power: 2}}
	for edges, positions := range map[int]int{len(pairs): 2, len(pairs) - 1: 3} {
		s := code.CouplingOf(1, 3, pairs[:edges])
		s.Z, s.Replicas = z, 9
		c, err := code.NewCoupled(s)
		if err != nil {
			t.Fatal(err)
		}
		_, stages := newGraph(c, window)
		judged := 0
		for _, span := range stages[1].Judged {
			judged += int(span.End - span.Start)
		}
		if judged != positions*z {
			t.Errorf("with %d edges, a stage judges %d checks, want %d", edges, judged, positions*z)
		}
	}
}
