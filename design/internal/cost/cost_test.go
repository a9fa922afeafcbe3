package cost

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scldpc/scldpc/design/internal/census"
	"github.com/scldpc/scldpc/host/code"
)

func randomShape(r *rand.Rand, maxZ int) Shape {
	s := Shape{Gamma: 2 + r.IntN(3), Kappa: 2 + r.IntN(5), Pattern: []int{0}, Z: 1 + r.IntN(maxZ), Replicas: 1 + r.IntN(9)}
	for p := 1; p < 5; p++ {
		if r.IntN(2) == 0 {
			s.Pattern = append(s.Pattern, p)
		}
	}
	s.TailBiting = s.Replicas > s.Memory() && r.IntN(2) == 0
	return s
}

func randomEntry(r *rand.Rand, s Shape) Entry {
	return Entry{s.Pattern[r.IntN(len(s.Pattern))], r.IntN(s.Z)}
}

func randomMatrix(r *rand.Rand, s Shape) Matrix {
	m := make(Matrix, s.Kappa)
	for j := range m {
		for range s.Gamma {
			m[j] = append(m[j], randomEntry(r, s))
		}
	}
	return m
}

func expand(t *testing.T, s Shape, m Matrix) *census.Graph {
	t.Helper()
	c, err := code.NewCoupled(s.Coupling(m))
	if err != nil {
		t.Fatal(err)
	}
	return census.NewGraph(c)
}

func TestCyclesFollowTheExpandedGraph(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	compared := 0
	for range 400 {
		s := randomShape(r, 12)
		length := r.IntN(3)
		weights := []Weights{{Four: 1}, {Six: 1}, {Eight: 1}}[length]
		c := NewCycles(s, weights, randomMatrix(r, s))
		c.Threads = 1 + r.IntN(3)
		for range 4 {
			column := c.Open(r.IntN(s.Kappa))
			i, field := r.IntN(s.Gamma), make([]float64, c.Choices())
			c.Field(column, i, field)
			rest := c.Column(column) - c.Revisits(column) - field[c.Choice(column[i])]
			column[i] = randomEntry(r, s)
			if got := c.Column(column) - c.Revisits(column) - field[c.Choice(column[i])]; got != rest {
				t.Fatalf("%+v: the field misses a change of %v", s, got-rest)
			}
			c.Close(column)
			counts, err := expand(t, s, c.Matrix()).Cycles(t.Context(), 1)
			if err != nil {
				t.Fatal(err)
			}
			if counts[0] == 0 && s.Kappa > s.FourCycleFreeColumns() {
				t.Fatalf("%+v has no 4-cycles past the bound", s)
			}
			if length == 2 && counts[0] > 0 {
				continue
			}
			if got := c.Total() * float64(s.Z); got != float64(counts[length]) {
				t.Fatalf("%+v %v: cost %v, but %d cycles-%d", s, c.Matrix(), got, counts[length], 4+2*length)
			}
			if length == 2 && counts[2] > 0 {
				compared++
			}
		}
	}
	if compared < 50 {
		t.Errorf("only %d codes had 8-cycles to compare", compared)
	}
}

// bruteThetas counts the 2-2-2 objects of a graph that lie on five different columns.
func bruteThetas(s Shape, g *census.Graph) int {
	type path struct{ first, middle, last int32 }
	column := func(v int32) int { return int(v) / s.Z % s.Kappa }
	apart := func(p, q path) bool {
		return p.first != q.first && p.last != q.last && column(p.middle) != column(q.middle)
	}
	count := 0
	for u := range int32(len(g.Checks)) {
		paths := map[int32][]path{}
		for _, first := range g.Checks[u] {
			for _, middle := range g.Variables[first] {
				for _, last := range g.Checks[middle] {
					for _, v := range g.Variables[last] {
						if middle != u && last != first && v != middle && column(v) > column(u) {
							paths[v] = append(paths[v], path{first, middle, last})
						}
					}
				}
			}
		}
		for _, list := range paths {
			for k, p := range list {
				for l, q := range list[:k] {
					for _, r := range list[:l] {
						if apart(p, q) && apart(p, r) && apart(q, r) {
							count++
						}
					}
				}
			}
		}
	}
	return count
}

func TestThetasFollowTheExpandedGraph(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	nonzero := 0
	for range 100 {
		s := randomShape(r, 4)
		s.Gamma, s.Kappa = s.Gamma+1, s.Kappa+2
		c := NewCycles(s, Weights{Thetas: 1}, randomMatrix(r, s))
		for range 3 {
			column := c.Open(r.IntN(s.Kappa))
			i, field := r.IntN(s.Gamma), make([]float64, c.Choices())
			c.Field(column, i, field)
			rest := c.Column(column) - field[c.Choice(column[i])]
			column[i] = randomEntry(r, s)
			if got := c.Column(column) - field[c.Choice(column[i])]; got != rest {
				t.Fatalf("%+v: the field misses a change of %v", s, got-rest)
			}
			c.Close(column)
		}
		want := bruteThetas(s, expand(t, s, c.Matrix()))
		if got := c.Total() * float64(s.Z); got != float64(want) {
			t.Fatalf("%+v %v: %v thetas, want %d", s, c.Matrix(), got, want)
		}
		nonzero += min(want, 1)
	}
	if nonzero < 30 {
		t.Errorf("only %d codes had thetas", nonzero)
	}
}

// Theorem 2, with 72 candidates in a 4×4 submatrix. The tables count a 2×2
// submatrix, gone round twice, as half a cycle.
func TestCandidatesOfAnUncoupledMatrix(t *testing.T) {
	s := Shape{Gamma: 4, Kappa: 5, Pattern: []int{0}, Z: 1, Replicas: 7}.Candidates()
	c := NewCycles(s, Weights{Four: 0.5, Eight: 1}, randomMatrix(rand.New(rand.NewPCG(1, 1)), s))
	want := 6*10 + 3*(6*10+4*10) + 18*4*10 + 6*(6*5+10) + 36*(4*5+10) + 72*5
	if got := c.Total() / float64(s.Replicas); got != float64(want) {
		t.Errorf("%v candidates, want %d", got, want)
	}
}

func TestObjectsFollowTheExpandedGraph(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	var seen tally
	for range 300 {
		s := randomShape(r, 5)
		o := NewObjects(s, [5]float64{1000, 100, 10, 1, 7}, randomMatrix(r, s))
		for range 3 {
			e, before := randomEntry(r, s), o.Total()
			removed := o.Open(r.IntN(s.Gamma), r.IntN(s.Kappa))
			o.Try(randomEntry(r, s))
			added := o.Try(e)
			if r.IntN(2) == 0 {
				o.Try(randomEntry(r, s))
			}
			o.Close(e)
			if miss := before - removed + added - o.Total(); miss < -1e-6 || miss > 1e-6 {
				t.Fatalf("%+v: a trial misses the change by %v", s, miss)
			}
			want, err := expand(t, s, o.Matrix()).Objects(t.Context(), 1)
			if err != nil {
				t.Fatal(err)
			}
			cycles, err := expand(t, s, o.Matrix()).Cycles(t.Context(), 1)
			if err != nil {
				t.Fatal(err)
			}
			for k, count := range append(want[:], cycles[0]) {
				if o.sixths[k]*int64(s.Z) != 6*count {
					t.Fatalf("%+v %v: sixths %v, want objects %v and %d 4-cycles", s, o.Matrix(), o.sixths, want, cycles[0])
				}
				seen[k] += count
			}
		}
	}
	if slices.Contains(seen[:], 0) {
		t.Errorf("some object never occurred: %v", seen)
	}
}

// A protoPath is a walk between two columns, by its length, end rows and offset.
type protoPath struct{ checks, first, last, offset int }

func protoPaths(s Shape, m Matrix, u, v int) []protoPath {
	var paths []protoPath
	var extend func(p protoPath, column int)
	extend = func(p protoPath, column int) {
		for i := 0; i < s.Gamma && p.checks < 3; i++ {
			for j := range s.Kappa {
				if j == column || p.checks > 0 && i == p.last {
					continue
				}
				next := protoPath{p.checks + 1, p.first, i, s.wrap(p.offset + m[column][i].Component - m[j][i].Component)}
				if p.checks == 0 {
					next.first = i
				}
				if j == v {
					paths = append(paths, next)
				}
				extend(next, j)
			}
		}
	}
	extend(protoPath{}, u)
	return paths
}

func TestPathProductsEqualEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	apart := func(p, q protoPath) bool { return p.offset == q.offset && p.first != q.first && p.last != q.last }
	for range 40 {
		s := randomShape(r, 1)
		s.Kappa = min(s.Kappa, 4)
		m := randomMatrix(r, s)
		ordered := map[[3]int]float64{}
		for v := range s.Kappa {
			for u := range v {
				paths := protoPaths(s, m, u, v)
				for _, a := range paths {
					for _, b := range paths {
						for k := 0; b.checks < 3 && apart(a, b) && k < len(paths); k++ {
							if c := paths[k]; apart(a, c) && apart(b, c) {
								ordered[[3]int{a.checks, b.checks, c.checks}]++
							}
						}
					}
				}
			}
		}
		want := [4]float64{ordered[[3]int{2, 1, 2}] / 2, ordered[[3]int{2, 1, 3}], ordered[[3]int{2, 2, 2}] / 6, ordered[[3]int{3, 1, 3}] / 2}
		if got := s.PathProducts(m); got != want {
			t.Fatalf("%+v %v: %v, want %v", s, m, got, want)
		}
	}
}
