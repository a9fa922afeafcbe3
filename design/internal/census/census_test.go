package census

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scldpc/scldpc/host/code"
)

func randomCode(t *testing.T, r *rand.Rand) *code.Code {
	t.Helper()
	s := code.Coupling{Z: 1 + r.IntN(4), Replicas: 1 + r.IntN(4), TailBiting: r.IntN(2) == 0}
	kappa, memory, missing := 2+r.IntN(3), r.IntN(3), r.IntN(4)
	for range 2 + r.IntN(3) {
		components, powers := make([]int, kappa), make([]int, kappa)
		for j := range kappa {
			components[j], powers[j] = r.IntN(memory+1), r.IntN(s.Z)
			if r.IntN(8) < missing {
				components[j] = -1
			}
		}
		s.Partition, s.Lifting = append(s.Partition, components), append(s.Lifting, powers)
	}
	c, err := code.NewCoupled(s)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// walkPaths calls found with the end of every path through this many more checks
// that avoids the used nodes. Checks are marked as −1 − check. The path's
// interior stays marked during the call.
func walkPaths(g *Graph, v int32, checks int, used map[int32]bool, found func(end int32)) {
	for check, next := range g.neighbors(v) {
		if used[-1-check] {
			continue
		}
		used[-1-check] = true
		if checks == 1 {
			found(next)
		} else if !used[next] {
			used[next] = true
			walkPaths(g, next, checks-1, used, found)
			used[next] = false
		}
		used[-1-check] = false
	}
}

func bruteCycles(g *Graph, checks int) (count int64) {
	for v := range int32(len(g.Checks)) {
		walkPaths(g, v, checks, map[int32]bool{v: true}, func(end int32) {
			if end == v {
				count++
			}
		})
	}
	return count / int64(2*checks)
}

func bruteObjects(g *Graph, i, j, k int, symmetries int64) (count int64) {
	for u := range int32(len(g.Checks)) {
		used := map[int32]bool{u: true}
		walkPaths(g, u, j, used, func(v int32) {
			if used[v] {
				return
			}
			used[v] = true
			walkPaths(g, u, i, used, func(end int32) {
				if end == v {
					walkPaths(g, u, k, used, func(end int32) {
						if end == v {
							count++
						}
					})
				}
			})
			used[v] = false
		})
	}
	return count / symmetries
}

// bruteGirth takes each edge out in turn and finds the shortest way round it.
func bruteGirth(g *Graph) (girth int) {
	for u := range int32(len(g.Checks)) {
		for _, cut := range g.Checks[u] {
			seen, level := map[int32]bool{u: true}, []int32{u}
			for length := 2; len(level) > 0; length += 2 {
				var next []int32
				for _, v := range level {
					if v != u && slices.Contains(g.Checks[v], cut) && (girth == 0 || length < girth) {
						girth = length
					}
					for check, w := range g.neighbors(v) {
						if check != cut && !seen[w] {
							seen[w], next = true, append(next, w)
						}
					}
				}
				level = next
			}
		}
	}
	return girth
}

func TestCountsEqualBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	girths := map[int]bool{}
	for range 300 {
		c := randomCode(t, r)
		g := NewGraph(c)
		s, _ := c.Coupling()
		cycles, err := g.Cycles(t.Context(), 1+r.IntN(3))
		if want := [3]int64{bruteCycles(g, 2), bruteCycles(g, 3), bruteCycles(g, 4)}; err != nil || cycles != want {
			t.Fatalf("%+v: cycles %v, %v; want %v", s, cycles, err, want)
		}
		objects, err := g.Objects(t.Context(), 1+r.IntN(3))
		want := [4]int64{bruteObjects(g, 2, 1, 2, 4), bruteObjects(g, 2, 1, 3, 2), bruteObjects(g, 2, 2, 2, 12), bruteObjects(g, 3, 1, 3, 4)}
		if err != nil || objects != want {
			t.Fatalf("%+v: objects %v, %v; want %v", s, objects, err, want)
		}
		girth, err := g.Girth(t.Context(), 4)
		if want := bruteGirth(g); err != nil || girth != want {
			t.Fatalf("%+v: girth %d, %v; want %d", s, girth, err, want)
		}
		girths[min(girth, 12)] = true
	}
	if len(girths) < 6 {
		t.Errorf("the codes had only the girths %v", girths)
	}
}

func allOnes(t *testing.T, m, n int) *Graph {
	t.Helper()
	row := make([]int, n)
	for j := range row {
		row[j] = j
	}
	c, err := code.NewSparse(n, slices.Repeat([][]int{row}, m))
	if err != nil {
		t.Fatal(err)
	}
	return NewGraph(c)
}

// K(m,n) has m!/(m−k)! · n!/(n−k)! / 2k cycles of length 2k.
func TestCompleteGraph(t *testing.T) {
	got, err := allOnes(t, 7, 12).Cycles(t.Context(), 0)
	if want := [3]int64{42 * 132 / 4, 210 * 1320 / 6, 840 * 11880 / 8}; err != nil || got != want {
		t.Errorf("cycles %v, %v; want %v", got, err, want)
	}
	if _, err := allOnes(t, 50, 100).Cycles(t.Context(), 0); !errors.Is(err, ErrTooDense) {
		t.Errorf("a dense matrix gave %v", err)
	}
}
