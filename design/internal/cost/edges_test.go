package cost

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomBase gives a shape a base matrix of up to three edges an entry, and fills it.
func randomBase(r *rand.Rand) (Shape, Matrix) {
	s := randomShape(r, 6)
	s.Gamma, s.Kappa, s.Z = 1+r.IntN(3), 1+r.IntN(3), s.Z+2
	counts := make([][]int, s.Gamma)
	for i := range counts {
		for range s.Kappa {
			counts[i] = append(counts[i], r.IntN(4))
		}
	}
	s.Base = NewBase([][][]int{counts}, false)
	m := make(Matrix, s.Kappa)
	for j := range m {
		m[j] = slices.Repeat([]Entry{{Component: -1}}, s.Degree(j))
		for i := range m[j] {
			m[j][i] = allowedEntry(r, s, m[j], i, j)
		}
	}
	return s, m
}

func allowedEntry(r *rand.Rand, s Shape, column []Entry, i, j int) Entry {
	for {
		e := randomEntry(r, s)
		if s.Allows(column, i, j, e) {
			return e
		}
	}
}

func TestEdgesFollowTheExpandedGraph(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 1))
	var seen [3]int
	for trial := range 450 {
		s, m := randomBase(r)
		kind := trial % 3
		c := NewEdges(s, []Weights{{Four: 1}, {Six: 1}, {Eight: 1}}[kind], m)
		for range 3 {
			j := r.IntN(s.Kappa)
			if s.Degree(j) == 0 {
				continue
			}
			i, total := r.IntN(s.Degree(j)), c.Total()
			e := allowedEntry(r, s, c.Matrix()[j], i, j)
			before := c.Open(i, j)
			change := c.Try(e) - before
			c.Close(e)
			if math.Abs(c.Total()-total-change) > 1e-6 {
				t.Fatalf("trial %d: the cost moved by %g, and Try foresaw %g", trial, c.Total()-total, change)
			}
		}
		want, err := expand(t, s, c.Matrix()).Cycles(t.Context(), 1)
		if err != nil {
			t.Fatal(err)
		}
		if got := c.Total() * float64(s.Z); math.Abs(got-float64(want[kind])) > 1e-6 {
			t.Fatalf("trial %d: %g cycles-%d, want %d, in %+v %+v %v", trial, got, 4+2*kind, want[kind], s, s.Base, c.Matrix())
		}
		seen[kind] += int(min(want[kind], 1))
	}
	if slices.Min(seen[:]) < 40 {
		t.Errorf("only %v of the codes had cycles of each length", seen)
	}
}

// On all ones, no cycle under length 8 passes an entry twice, so the field is exact.
func TestTheFieldOfAnEdgePricesItsChoices(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 2))
	for trial := range 100 {
		s := randomShape(r, 7)
		c := NewEdges(s, Weights{Four: 100, Six: 1}, randomMatrix(r, s))
		i, j, field := r.IntN(s.Gamma), r.IntN(s.Kappa), make([]float64, s.Choices())
		c.Field(i, j, field)
		c.Open(i, j)
		for choice, price := range field {
			if want := c.Try(s.Entry(choice)); price != want {
				t.Fatalf("trial %d: choice %d has the price %g, want %g", trial, choice, price, want)
			}
		}
	}
}

// With z a large prime, an 8-cycle all but never passes an entry twice unless the other entries close it alone.
func TestTheFieldOfAnEdgeCountsEightCycles(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 4))
	s := Shape{Gamma: 3, Kappa: 5, Pattern: []int{0, 1}, Z: 101, Replicas: 4}
	c := NewEdges(s, Weights{Eight: 1}, randomMatrix(r, s))
	field, exact, sum := make([]float64, s.Choices()), 0, 0.0
	c.Field(1, 2, field)
	c.Open(1, 2)
	for choice, price := range field {
		sum += price
		if price == c.Try(s.Entry(choice)) {
			exact++
		}
	}
	if sum < 100 || exact < len(field)*3/4 {
		t.Errorf("the field sums to %g, and is exact at %d of %d choices", sum, exact, len(field))
	}
}

func TestEntryOfNamesTheEdgeThatJoinsTwoNodes(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 3))
	for range 50 {
		s, m := randomBase(r)
		for variable, checks := range expand(t, s, m).Checks {
			var entries []int
			for _, check := range checks {
				i, _ := s.EntryOf(m, variable, int(check))
				entries = append(entries, i)
			}
			slices.Sort(entries)
			if len(slices.Compact(entries)) != s.Degree(variable/s.Z%s.Kappa) {
				t.Fatalf("the checks of variable %d are on the entries %v", variable, entries)
			}
		}
	}
}
