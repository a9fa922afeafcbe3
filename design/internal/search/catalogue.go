package search

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/scldpc/scldpc/design/internal/cost"
	"github.com/scldpc/scldpc/internal/basics/splitmix"
	graphsearch "github.com/scldpc/scldpc/internal/measure/search"
)

const (
	// A beam from all the columns is as wide as its share of the budget allows, within these limits.
	// The narrowest shows what a wider one will cost.
	narrowest, widest = 512, 1 << 17

	// A family is kept, to be broken, if it does this share of the harm.
	leastFamily, mostFamilies  = 5e-4, 1000
	mostSuspects, mostOfAClass = 300, 48
	familyCost                 = 1e5 // of describing one family, in updates of an int8 edge
)

// A Harm foresees the FER that a set causes.
type Harm struct {
	Punctured func(variable int) bool
	// FER is that of one set, of which so many variables are sent, with b unsatisfied checks.
	FER func(sent, b int) float64
}

// A Class is the sets of one shape that were found.
type Class struct {
	Shape
	Families, Count int     // the second has all their copies
	Sets            [][]int // the variables of a few, each of another family; none if they seem harmless
}

// A Shape is all that a Harm knows of a set.
type Shape struct{ Sent, B int }

// A catalogue is what is known of one matrix's sets.
type catalogue struct {
	families map[uint64]*family // the harmful ones
	slight   float64            // the harm of the others
	classes  map[Shape]*Class   // of all that the last beam met
}

// ranked returns the families, the most harmful first.
func (c *catalogue) ranked() []*family {
	return slices.SortedFunc(maps.Values(c.families), func(x, y *family) int {
		return cmp.Or(cmp.Compare(y.harm(), x.harm()), cmp.Compare(x.key, y.key))
	})
}

// harm returns the FER of all the sets.
func (c *catalogue) harm() float64 {
	total := c.slight
	for _, f := range c.ranked() {
		total += f.harm()
	}
	return total
}

// A surveyor takes catalogues, for one goroutine.
type surveyor struct {
	*Problem
	beam
	harm    Harm
	sent    []int // by column: 1, or 0 if it is punctured
	fers    map[Shape]float64
	largest int
}

func (p *Problem) newSurveyor(harm Harm) *surveyor {
	s := &surveyor{Problem: p, harm: harm, sent: make([]int, p.Kappa), fers: map[Shape]float64{}}
	degrees := make([]int, p.Kappa)
	for j := range p.Kappa {
		degrees[j] = p.Degree(j)
		if !harm.Punctured(j * p.Z) {
			s.sent[j] = 1
		}
	}
	slices.Sort(degrees)
	s.largest = graphsearch.LargestGrown(degrees[p.Kappa/2])
	return s
}

func (s *surveyor) fer(shape Shape) float64 {
	fer, known := s.fers[shape]
	if !known {
		fer = s.harm.FER(shape.Sent, shape.B)
		s.fers[shape] = fer
	}
	return fer
}

func (s *surveyor) shapeOf(f *family) Shape {
	shape := Shape{B: f.b}
	for _, at := range f.sites {
		shape.Sent += s.sent[at.column]
	}
	return shape
}

// A query says where to look for sets.
type query struct {
	matrix cost.Matrix
	// through, if set, is the entry by which two of a set's variables must meet.
	through *place
	width   int
	seed    splitmix.Seed
	// The harm of all the sets is thought to be about expected. The search gives up once
	// it has found tooMuch that is new, unless that is 0.
	expected, tooMuch float64
}

// A place is entry i of column j.
type place struct{ i, j int }

// look adds what a beam finds to some known families. It reports false if it gave up.
func (s *surveyor) look(q query, known map[uint64]*family) (_ *catalogue, finished bool) {
	c := &catalogue{families: known, classes: map[Shape]*Class{}}
	g := growth{lattice: s.newLattice(q.matrix), edge: -1, width: q.width, largest: s.largest, seed: q.seed}
	for j := range q.matrix {
		g.roots = append(g.roots, g.root(j))
	}
	if q.through != nil {
		g.roots, g.edge = g.roots[q.through.j:][:1], q.through.i
	}
	var fresh []*family
	added, finished := 0.0, true
	s.grow(g, func(members []int32, set grownSet) bool {
		shape, copies := Shape{B: int(set.b)}, s.Z*s.Fits(int(set.last-set.first))
		for _, v := range members {
			shape.Sent += s.sent[s.site(v).column]
		}
		if c.classes[shape] == nil {
			c.classes[shape] = &Class{Shape: shape}
		}
		class := c.classes[shape]
		class.Families, class.Count = class.Families+1, class.Count+copies
		if known[set.key] != nil {
			return true
		}
		each := s.fer(shape)
		harm := each * float64(copies)
		if harm <= leastFamily*max(q.expected, added) {
			c.slight += harm
			return true
		}
		fresh = append(fresh, &family{sites: g.sitesOf(members, set.first), copies: copies, each: each})
		added += harm
		finished = q.tooMuch == 0 || added < q.tooMuch
		return finished
	})
	slices.SortStableFunc(fresh, func(x, y *family) int { return cmp.Compare(y.harm(), x.harm()) })
	for k, found := range fresh {
		if !finished || k >= mostFamilies || found.harm() <= leastFamily*added {
			c.slight += found.harm()
			continue
		}
		f := s.newFamily(q.matrix, found.sites)
		f.each, known[f.key] = found.each, f
		s.work += familyCost
	}
	return c, finished
}

// lookEverywhere makes a whole catalogue with a share of the budget, and returns its beam's width.
func (s *surveyor) lookEverywhere(ctx context.Context, m cost.Matrix, known map[uint64]*family, share float64) (*catalogue, int) {
	started, seed := time.Now(), splitmix.Seed(s.Seed).For("catalogue")
	c, _ := s.look(query{matrix: m, width: narrowest, seed: seed.At(0)}, known)
	spent := s.fraction(started, s.work/breakingWork)
	width := int(min(narrowest*(share/spent-1), widest))
	if width <= narrowest || ctx.Err() != nil {
		return c, narrowest
	}
	c, _ = s.look(query{matrix: m, width: width, seed: seed.At(1), expected: c.harm()}, known)
	return c, width
}

func (s *surveyor) rankedClasses(c *catalogue) []*Class {
	return slices.SortedFunc(maps.Values(c.classes), func(x, y *Class) int {
		return cmp.Or(cmp.Compare(s.fer(y.Shape)*float64(y.Count), s.fer(x.Shape)*float64(x.Count)), x.Sent-y.Sent, x.B-y.B)
	})
}

// Classes returns those of the stable sets that a beam finds, the most harmful first.
func Classes(ctx context.Context, p *Problem, m cost.Matrix, harm Harm) []*Class {
	s := p.newSurveyor(harm)
	c, _ := s.lookEverywhere(ctx, m, map[uint64]*family{}, 1)
	suspects := 0
	for _, f := range c.ranked() {
		class := c.classes[s.shapeOf(f)]
		if class != nil && len(class.Sets) < mostOfAClass && suspects < mostSuspects {
			class.Sets, suspects = append(class.Sets, p.variables(f)), suspects+1
		}
	}
	return s.rankedClasses(c)
}
