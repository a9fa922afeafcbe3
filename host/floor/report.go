package floor

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/results"
	"github.com/scldpc/scldpc/internal/basics/interval"
	"github.com/scldpc/scldpc/internal/basics/tanner"
	"github.com/scldpc/scldpc/internal/measure/search"
)

// A Class is the sets of one shape that were found.
type Class struct {
	A         int  `json:"a"` // variable nodes
	B         int  `json:"b"` // checks that they leave unsatisfied; 0 for a codeword
	Absorbing bool `json:"absorbing"`
	// Count is the number found, with all their copies. There may be more.
	Count int     `json:"count"`
	Share float64 `json:"share"` // of the FER

	// Nodes is the class's weightiest set. In a coupled code, Replicas gives the first
	// and last replica that it touches.
	Nodes    []int `json:"nodes"`
	Replicas []int `json:"replicas,omitempty"`

	// Orbits holds one set of each group of circulant shifts.
	Orbits [][]int `json:"-"`
	// Blames, one for each of those, are in proportion to the FER that the pilot samples laid to it.
	// They are rough, and 0 for a set on which none failed.
	Blames []float64 `json:"-"`
}

// A Search says what was looked at.
type Search struct {
	LargestGrown int `json:"largest_grown"` // the size up to which sets were grown
	Beam         int `json:"beam"`          // the widest beam that started from every node, up to symmetry
	Classes      int `json:"classes"`       // shapes found, by growth, impulses and harvest
	Sets         int `json:"sets"`          // sets found
	Sampled      int `json:"sampled"`       // sets in the mixture
	// Absorbing counts the absorbing sets and codewords found, whether or not they matter, from
	// the lowest b/a. Of a very large class only a part is kept.
	Absorbing []Found `json:"absorbing_sets"`
	// LightestCodeword is the least weight among the codewords found, in bits that are sent.
	LightestCodeword int `json:"lightest_codeword,omitempty"`

	Automorphisms int `json:"automorphisms,omitempty"` // of the graph, that were found
	Chain         int `json:"chain,omitempty"`         // the replicas of the chain that was found in it

	Particles int `json:"particles"` // on each ladder
	Steps     int `json:"steps"`     // of each ladder
}

// Found is the number of sets of one shape that the search found.
type Found struct {
	A     int `json:"a"`
	B     int `json:"b"`
	Count int `json:"count"`
}

func nodesOf(set search.Set) (nodes []int) {
	for _, e := range set {
		nodes = append(nodes, int(e.Node()))
	}
	slices.Sort(nodes)
	return nodes
}

// describe adds the search, the sets, and the warning that the probe gives cause for.
func (j *job) describe(e *Estimate) {
	p := j.prepared
	e.Search = &Search{Absorbing: []Found{}, Particles: p.particles, Steps: p.steps}
	if p.sets != nil {
		p.sets.describeSearch(e.Search)
		e.Classes = p.sets.describeClasses(j.task.Code, e.shareOf(Sets))
	}
	const margin = 2
	low, high := interval.Binomial(j.probed.Plain.Failures, j.probed.Frames)
	if low > margin*e.FERHigh || high < e.FERLow/margin {
		e.Warnings = append(e.Warnings, fmt.Sprintf("plain Monte Carlo saw %d errors in %d frames, which contradicts the estimate", j.probed.Plain.Failures, j.probed.Frames))
	}
}

func (t *setTuning) describeSearch(s *Search) {
	s.LargestGrown, s.Beam, s.Sampled = t.graph.LargestGrown(), t.search.widest, len(t.mixture.members)
	s.Automorphisms = t.symmetry.Automorphisms()
	if length := t.symmetry.ChainLength(); length > 1 {
		s.Chain = length
	}
	shapes := map[tanner.Shape]bool{}
	for _, c := range t.classes() {
		shapes[c.Shape.Shape] = true
		s.Sets += c.copies
		if c.B == 0 {
			s.LightestCodeword = min(cmp.Or(s.LightestCodeword, c.Weight), c.Weight)
		}
		if !c.Absorbing {
			continue
		}
		i := slices.IndexFunc(s.Absorbing, func(f Found) bool { return f.A == c.A && f.B == c.B })
		if i < 0 {
			i, s.Absorbing = len(s.Absorbing), append(s.Absorbing, Found{A: c.A, B: c.B})
		}
		s.Absorbing[i].Count += c.copies
	}
	s.Classes = len(shapes)
	slices.SortStableFunc(s.Absorbing, func(x, y Found) int { return x.B*y.A - y.B*x.A })
}

// describeClasses divides the sets' share of the FER among the shapes, as the last pilot samples did.
func (t *setTuning) describeClasses(c *code.Code, setsShare float64) []Class {
	total := 0.0
	for _, s := range t.chosen {
		total += s.fer()
	}
	classes, places, weightiest := []Class{}, map[tanner.Shape]int{}, map[tanner.Shape]*family{}
	for _, s := range t.chosen {
		shape := s.Shape.Shape
		if weightiest[shape] == nil {
			places[shape], weightiest[shape] = len(classes), s.chosen[0]
			classes = append(classes, Class{A: s.A, B: s.B, Absorbing: s.Absorbing})
		}
		out := &classes[places[shape]]
		out.Count += s.copies
		if total > 0 {
			out.Share += setsShare * s.fer() / total
		}
		for _, f := range s.chosen {
			t.symmetry.CopiesUpToShift(f.Set, func(set search.Set) {
				out.Orbits, out.Blames = append(out.Orbits, leastShift(nodesOf(set), c.Z())), append(out.Blames, f.credit/float64(f.copies))
			})
			if f.credit > weightiest[shape].credit {
				weightiest[shape] = f
			}
		}
	}
	chain, coupled := c.Chain()
	for shape, i := range places {
		nodes := leastShift(nodesOf(t.symmetry.Central(weightiest[shape].Set)), c.Z())
		classes[i].Nodes = nodes
		if replica := chain.Kappa() * chain.Z; coupled {
			classes[i].Replicas = []int{nodes[0] / replica, nodes[len(nodes)-1] / replica}
		}
	}
	slices.SortStableFunc(classes, func(a, b Class) int { return cmp.Compare(b.Share, a.Share) })
	return classes
}

// leastShift turns sorted nodes within their circulants, so that the first is the first of its own.
func leastShift(nodes []int, z int) []int {
	by := z - nodes[0]%z
	for i, node := range nodes {
		nodes[i] = node - node%z + (node+by)%z
	}
	slices.Sort(nodes)
	return nodes
}

// Point returns the estimate in the form that plots take.
func (e Estimate) Point() results.Point {
	return results.Point{
		Code: e.Code, Channel: e.Channel, At: e.At, Setup: e.Setup, SNR: e.SNR, Estimated: e.Estimated, UpperBound: e.UpperBound,
		Rates: e.Rates, SectorRates: e.SectorRates,
		Seconds: e.Seconds, Backend: e.Backend, Decoder: e.Decoder, Count: e.Count, Seed: e.Seed,
	}
}
