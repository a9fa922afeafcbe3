package labels

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scldpc/scldpc/design"
	"github.com/scldpc/scldpc/host/code"
)

// arrayCode is so short that it has many sets that are not elementary.
func arrayCode(q int) *code.Code {
	rows, labels := make([][]code.Circulant, 3), make([][]int, 3)
	random := rand.New(rand.NewPCG(3, 5))
	for i := range rows {
		for j := range 5 {
			rows[i] = append(rows[i], code.Circulant{Column: j, Shift: i * j % 7})
			labels[i] = append(labels[i], 1+random.IntN(q-1))
		}
	}
	return must(must(code.NewQuasiCyclic(7, 5, rows)).WithLabels(q, labels))
}

func everySet(t *testing.T, c *code.Code, size int) []design.AbsorbingSet {
	return must(design.FindAbsorbingSets(t.Context(), c, design.AbsorbingOptions{MaxSize: size, Keep: func(int, int) bool { return true }})).Sets
}

// Null spaces and the judge's steps are two ways to the same answer.
func TestTheMatricesSurviveJustWhereSetsAbsorb(t *testing.T) {
	const size = 5
	for _, q := range []int{4, 8} {
		c := arrayCode(q)
		r := must(newRefinement(c, 1))
		r.room = math.MaxInt32 / 2
		r.addSmallSets(t.Context(), size, math.MaxInt)
		surviving := map[uint64]bool{}
		for _, w := range r.wcms {
			if r.judge.harm(w) > 0 {
				surviving[r.hashUpToShift(w.set)] = true
			}
		}
		sets := everySet(t, c, size)
		for _, set := range sets {
			var nodes []int32
			for _, v := range set.Variables {
				nodes = append(nodes, int32(v))
			}
			if !surviving[r.hashUpToShift(nodes)] {
				t.Errorf("GF(%d): %+v absorbs, but none of its matrices survives", q, set)
			}
		}
		if len(surviving) != len(sets) || len(sets) == 0 {
			t.Errorf("GF(%d): the matrices of %d sets survive, and %d sets absorb", q, len(surviving), len(sets))
		}
	}
}

func TestRefiningRemovesSetsThatAreNotElementary(t *testing.T) {
	// Nodes 0 to 3 are all joined, and the one label 2 cancels some of their cycles. They still absorb with
	// that check unsatisfied. Nodes 4 to 7 are a codeword, which has a check of degree 3.
	graph := must(code.NewSparse(8, [][]int{{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}, {4, 5, 6}, {4, 7}, {5, 7}, {6, 7}}))
	before := must(graph.WithLabels(8, [][]int{{1, 2}, {1, 1}, {1, 1}, {1, 1}, {1, 1}, {1, 1}, {1, 2, 3}, {1, 1}, {1, 1}, {1, 1}}))
	has := func(c *code.Code, b int, variables ...int) bool {
		return slices.ContainsFunc(everySet(t, c, 4), func(s design.AbsorbingSet) bool { return s.B == b && slices.Equal(s.Variables, variables) })
	}
	if !has(before, 1, 0, 1, 2, 3) || !has(before, 0, 4, 5, 6, 7) {
		t.Fatalf("the sets at the start are %+v", everySet(t, before, 4))
	}
	after, report, err := Refine(t.Context(), before, RefineOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if has(after, 0, 4, 5, 6, 7) || has(after, 0, 0, 1, 2, 3) || has(after, 1, 0, 1, 2, 3) || has(after, 2, 0, 1, 2, 3) {
		t.Errorf("%+v are left; the report is %+v", everySet(t, after, 4), report)
	}
}

func TestThreadsChangeNoLabel(t *testing.T) {
	before := arrayCode(4)
	one, report, _ := Refine(t.Context(), before, RefineOptions{Effort: 0.01, Threads: 1})
	three, _, _ := Refine(t.Context(), before, RefineOptions{Effort: 0.01, Threads: 3})
	if report.Changed == 0 {
		t.Error("no label was changed")
	}
	for i := range before.BlockRows() {
		if !slices.Equal(one.BlockLabels(i), three.BlockLabels(i)) {
			t.Errorf("row %d has other labels on three threads", i)
		}
	}
}

func TestAnInterruptedRefinementKeepsItsLabels(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	before := arrayCode(4)
	after, _, err := Refine(ctx, before, RefineOptions{})
	if !errors.Is(err, context.Canceled) || !slices.Equal(after.BlockLabels(1), before.BlockLabels(1)) {
		t.Errorf("got %v", err)
	}
}
