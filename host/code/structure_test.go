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

// threeSix is the (3, 6) chain, whose components are all [1 1].
func threeSix(replicas int, tailBiting bool) Coupling {
	s := CouplingOf(1, 2, []Edge{{0, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 1}, {0, 1, 1, 3}, {0, 0, 2, 5}, {0, 1, 2, 2}})
	s.Z, s.Replicas, s.TailBiting = 7, replicas, tailBiting
	return s
}

func TestParallelEdgesAreRecovered(t *testing.T) {
	for _, want := range []Coupling{threeSix(12, false), threeSix(7, true)} {
		got, _ := flatten(must(NewCoupled(want))).WithStructure().Coupling()
		if diff := cmp.Diff(want, got); diff != "" {
			t.Error(diff)
		}
	}
}

// A ring of 12 replicas is also one of 4 with no parallel edges, which is the reading that is found.
func TestAsChainSettlesTheReplicas(t *testing.T) {
	want := threeSix(12, true)
	found := flatten(must(NewCoupled(want))).WithStructure()
	if s, _ := found.Coupling(); s.Replicas != 4 {
		t.Errorf("found %d replicas, want 4", s.Replicas)
	}
	got, _ := must(found.AsChain(12)).Coupling()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	for _, replicas := range []int{0, 5, 8, 24} {
		if _, err := found.AsChain(replicas); err == nil {
			t.Errorf("it is taken for a chain of %d replicas", replicas)
		}
	}
}

func TestBadParallelEdgesAreRefused(t *testing.T) {
	for _, e := range []Edge{{1, 0, 0, 1}, {0, 2, 0, 1}, {0, 0, -1, 1}, {0, 0, 0, 7}, {0, 0, 1, 1}} {
		s := threeSix(4, false)
		s.Parallel = append(s.Parallel, e)
		if _, err := NewCoupled(s); err == nil {
			t.Errorf("the edge %v is taken", e)
		}
	}
}

func TestAChainWhosePowersVaryHasNoCoupling(t *testing.T) {
	for _, ring := range []bool{false, true} {
		c := must(NewCoupled(threeSix(7, ring)))
		c.rows[3][2].Shift = (c.rows[3][2].Shift + 1) % c.z
		found := flatten(c).WithStructure()
		if _, coupled := found.Coupling(); coupled {
			t.Errorf("tail-biting %t: it has a coupling", ring)
		}
		s, isChain := found.Chain()
		if isChain == ring {
			t.Errorf("tail-biting %t: it is a chain: %t", ring, isChain)
		}
		if got := []int{s.Gamma(), s.Kappa(), s.Memory(), s.Replicas}; isChain && !slices.Equal(got, []int{1, 2, 2, 7}) {
			t.Errorf("γ, κ, the memory and the replicas are %v", got)
		}
	}
}
