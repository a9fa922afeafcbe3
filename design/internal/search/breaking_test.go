package search

import (
	"math"
	"slices"
	"testing"

	"github.com/scldpc/scldpc/design/internal/absorbing"
	"github.com/scldpc/scldpc/design/internal/cost"
	"github.com/scldpc/scldpc/host/code"
)

const largestTestSet = 6

var smallSets = Harm{
	Punctured: func(int) bool { return false },
	FER: func(sent, b int) float64 {
		if sent > largestTestSet {
			return 0
		}
		return math.Pow(30, -float64(b))
	},
}

func smallProblems() []*Problem {
	parallel := cost.NewBase([][][]int{{{2, 1, 1, 2}, {1, 2, 2, 1}}}, false)
	return []*Problem{smallProblem(nil, false), smallProblem(nil, true), smallProblem(parallel, false)}
}

func smallProblem(base *cost.Base, tailBiting bool) *Problem {
	p := &Problem{
		Shape:        cost.Shape{Gamma: 3, Kappa: 6, Pattern: []int{0, 1}, Z: 7, Replicas: 6, TailBiting: tailBiting, Base: base},
		Distribution: []float64{0.5, 0.5}, CycleWeights: [2]float64{1, 0},
		Seed: 1, Threads: 1, Effort: 1e-3, Progress: func(float64) {},
	}
	if base != nil {
		p.Gamma, p.Kappa, p.Z = 2, len(base.Rows), 11
	}
	return p
}

func lift(t *testing.T, p *Problem, m cost.Matrix) *code.Code {
	t.Helper()
	c, err := p.Lift(m)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// orbits lists the small absorbing sets of a matrix by exhaustive search.
func orbits(t *testing.T, p *Problem, m cost.Matrix) (list []absorbing.Orbit) {
	t.Helper()
	err := absorbing.NewFinder(lift(t, p, m)).Find(t.Context(), 1, largestTestSet, 1, func(o absorbing.Orbit) { list = append(list, o) })
	if err != nil {
		t.Fatal(err)
	}
	return list
}

func TestFamiliesFollowTheExpandedGraph(t *testing.T) {
	for _, p := range smallProblems() {
		m := Anneal(t.Context(), p)
		changed := m.Clone()
		for changed[1][0] == m[1][0] || !p.Allows(m[1], 0, 1, changed[1][0]) {
			changed[1][0].Power = (changed[1][0].Power + 1) % p.Z
		}
		keysAfter := map[uint64]bool{}
		for _, o := range orbits(t, p, changed) {
			keysAfter[p.newFamily(changed, p.sitesOf(o.Variables)).key] = true
		}
		keys, broken, kept := map[uint64]bool{}, 0, 0
		for _, o := range orbits(t, p, m) {
			f := p.newFamily(m, p.sitesOf(o.Variables))
			if f.b != o.Unsatisfied || f.copies < o.Shifts*o.Places || keys[f.key] {
				t.Fatalf("%+v has b = %d and %d copies; its key was met before: %t", o, f.b, f.copies, keys[f.key])
			}
			keys[f.key] = true
			moved := p.follow(f, changed)
			switch {
			case moved == nil && slices.Equal(p.newFamily(changed, f.sites).links, f.links):
				t.Fatalf("%v is unchanged, and was taken for broken", o.Variables)
			case moved == nil:
				broken++
			case len(moved.links) == len(f.links) && !keysAfter[moved.key]:
				t.Fatalf("%v was taken to become %v, which is no absorbing set", o.Variables, p.variables(moved))
			default:
				kept++
			}
		}
		if broken == 0 || kept == 0 {
			t.Errorf("%d families were broken and %d kept; the test needs both", broken, kept)
		}
	}
}

func TestBreakingSetsLowersTheirExhaustiveCount(t *testing.T) {
	p := smallProblem(nil, false)
	harmOf := func(m cost.Matrix) (sum float64) {
		for _, o := range orbits(t, p, m) {
			sum += smallSets.FER(len(o.Variables), o.Unsatisfied) * float64(o.Shifts*o.Places)
		}
		return sum
	}
	m := Anneal(t.Context(), p)
	p.Effort = 0.004
	better, changes := BreakSets(t.Context(), p, m, nil, smallSets, 0)
	if before, after := harmOf(m), harmOf(better); changes == 0 || after > before/3 {
		t.Errorf("%d changes took the harm from %g to %g", changes, before, after)
	}
	if count := cost.NewEdges(p.Shape, cost.Weights{Four: 1}, better).Total(); count > 0 {
		t.Errorf("it has %g 4-cycles", count)
	}
	p.Threads = 3
	again, _ := BreakSets(t.Context(), p, m, nil, smallSets, 0)
	if !slices.Equal(slices.Concat(again...), slices.Concat(better...)) {
		t.Error("three threads give another matrix")
	}
}

// A judge may blame sets that the harm knows nothing of.
func TestABlamedSetIsBroken(t *testing.T) {
	p := smallProblem(nil, false)
	m := Anneal(t.Context(), p)
	all := orbits(t, p, m)
	set := all[len(all)-1].Variables
	harmless := Harm{Punctured: smallSets.Punctured, FER: func(int, int) float64 { return 0 }}
	better, changes := BreakSets(t.Context(), p, m, []Blame{{set, 1e-9}}, harmless, 0)
	if changes != 1 || p.follow(p.newFamily(m, p.sitesOf(set)), better) != nil {
		t.Errorf("after %d changes, %v is left", changes, set)
	}
}
