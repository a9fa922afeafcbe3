package code

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func flatten(c *Code) *Code { return must(NewSparse(c.N(), allRows(c))) }

func TestStructureNeverChangesTheCode(t *testing.T) {
	r := seeded(3)
	for range 3000 {
		c := smallCode(r)
		rows := allRows(c)
		if i := r.IntN(2 * len(rows)); i < len(rows) && len(rows[i]) > 0 {
			rows[i] = rows[i][1:] // nearly structured is not structured
		}
		flat := must(must(NewSparse(c.N(), rows)).WithPunctured(c.Punctured())).WithName("x")
		found := flat.WithStructure()
		sameMatrix(t, found, flat)
		if s, ok := found.Coupling(); ok {
			sameMatrix(t, must(NewCoupled(s)), flat)
		}
		if found.Name() != "x" || !slices.Equal(found.Punctured(), c.Punctured()) || found.Rank() != flat.Rank() {
			t.Fatal("the name, the puncturing or the rank changed")
		}
	}
}

func TestCouplingIsRecovered(t *testing.T) {
	r := seeded(4)
	for trial := range 200 {
		want := randomCoupling(r, 3+r.IntN(2), 7+r.IntN(6), 1+r.IntN(3), 5+r.IntN(8), 4+r.IntN(9), 0.1)
		want.TailBiting = trial%2 == 0
		got, _ := flatten(must(NewCoupled(want))).WithStructure().Coupling()
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatal(diff)
		}
	}
}

func TestSumsOfCirculantsAreFound(t *testing.T) {
	want := [][]Circulant{{{0, 1}, {0, 10}, {2, 0}}, {{1, 5}, {2, 11}}}
	found := flatten(must(NewQuasiCyclic(12, 3, want))).WithStructure()
	if found.Z() != 12 || !slices.Equal(found.BlockRow(0), want[0]) || !slices.Equal(found.BlockRow(1), want[1]) {
		t.Errorf("found z = %d and the blocks %v", found.Z(), found.rows)
	}
}
