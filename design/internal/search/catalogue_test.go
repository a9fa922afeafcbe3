package search

import (
	"slices"
	"testing"
)

// With three checks on each variable, the stable sets are the absorbing ones.
func TestAWideBeamFindsEveryAbsorbingSetOnce(t *testing.T) {
	const largest, width = 5, 1 << 16 // which holds every connected set of four
	for k, p := range smallProblems() {
		m := Anneal(t.Context(), p)
		want, through, at := map[Shape]int{}, map[uint64]bool{}, place{1, 2}
		for _, o := range orbits(t, p, m) {
			if len(o.Variables) > largest {
				continue
			}
			want[Shape{len(o.Variables), o.Unsatisfied}]++
			f := p.newFamily(m, p.sitesOf(o.Variables))
			if slices.Contains(f.entries(), at) {
				through[f.key] = true
			}
		}
		s := p.newSurveyor(Harm{Punctured: smallSets.Punctured, FER: func(int, int) float64 { return 1 }})
		s.largest = largest
		c, _ := s.look(query{matrix: m, width: width}, map[uint64]*family{})
		for shape, class := range c.classes {
			if shape.Sent <= largest && class.Families != want[shape] {
				t.Errorf("problem %d: found %d families of %v, want %d", k, class.Families, shape, want[shape])
			}
			delete(want, shape)
		}
		if len(want) > 0 || len(through) == 0 {
			t.Errorf("problem %d: missed %v; %d families pass the entry", k, want, len(through))
		}

		lattice := p.newLattice(m)
		g := growth{lattice: lattice, roots: []int32{lattice.root(at.j)}, edge: at.i, width: width, largest: largest}
		s.grow(g, func(_ []int32, set grownSet) bool {
			delete(through, set.key)
			return true
		})
		if len(through) > 0 {
			t.Errorf("problem %d: a beam through one entry missed %d of its families", k, len(through))
		}
	}
}

func TestPuncturedVariablesAreNotCountedAsSent(t *testing.T) {
	p := smallProblem(nil, false)
	harm := Harm{Punctured: func(variable int) bool { return variable/p.Z%p.Kappa < 2 }, FER: smallSets.FER}
	fewer := 0
	for _, class := range Classes(t.Context(), p, Anneal(t.Context(), p), harm) {
		for _, set := range class.Sets {
			if sent := len(slices.DeleteFunc(slices.Clone(set), harm.Punctured)); sent != class.Sent {
				t.Fatalf("%v has %d variables that are sent, and its class %d", set, sent, class.Sent)
			}
			fewer += len(set) - class.Sent
		}
	}
	if fewer == 0 {
		t.Error("no set has a punctured variable")
	}
}
