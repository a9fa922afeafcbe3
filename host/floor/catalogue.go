package floor

import (
	"cmp"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scldpc/scldpc/internal/measure/search"
	"github.com/scldpc/scldpc/internal/measure/symmetry"
)

// A family is a set together with its copies under the graph's symmetries.
type family struct {
	search.Find
	id     int32 // its place in the catalogue
	class  *class
	copies int
	given  bool    // by the user
	credit float64 // its part in the failures of all the pilot samples
}

// A class is the known families of one shape.
type class struct {
	search.Shape
	families []*family
	copies   int
	credit   [biases]float64 // its part in the FER when it was last sampled, by bias
}

func (c *class) fer() float64 { return floats.Sum(c.credit[:]) }

// A catalogue holds the sets that have been found.
type catalogue struct {
	graph    *search.Graph
	symmetry *symmetry.Symmetry
	families []*family // all that there have been
	byHash   map[uint64]*family
	byShape  map[search.Shape]*class
}

func newCatalogue(s *search.Searcher) *catalogue {
	return &catalogue{graph: s.Graph, symmetry: s.Symmetry, byHash: map[uint64]*family{}, byShape: map[search.Shape]*class{}}
}

// add records sets, and returns the classes that have gained by them.
func (k *catalogue) add(finds []search.Find) (gained []*class) {
	for _, find := range finds {
		if known := k.byHash[find.Set.Hash()]; known != nil {
			known.Finders |= find.Finders
			continue
		}
		shape := k.graph.Shape(find.Set)
		if shape.Weight == 0 {
			continue // the channel has no say in it
		}
		c := k.byShape[shape]
		if c == nil {
			c = &class{Shape: shape}
			k.byShape[shape] = c
		}
		f := &family{Find: find, id: int32(len(k.families)), class: c}
		_, f.copies = k.symmetry.Canonical(find.Set)
		k.byHash[find.Set.Hash()] = f
		k.families, c.families = append(k.families, f), append(c.families, f)
		c.copies += f.copies
		if !slices.Contains(gained, c) {
			gained = append(gained, c)
		}
	}
	return gained
}

// addGiven records a user's sets. They have no symbols, so over GF(q) the labels choose some.
func (k *catalogue) addGiven(sets [][]int) {
	for _, nodes := range sets {
		for _, find := range k.findsOf(search.Everyone, k.graph.PatternsOn(nodes)...) {
			k.add([]search.Find{find})
			if f := k.byHash[find.Set.Hash()]; f != nil {
				f.given = true
			}
		}
	}
}

// findsOf puts sets in canonical form. It leaves out pinned nodes, which are never wrong.
func (k *catalogue) findsOf(by search.Finders, sets ...search.Set) (finds []search.Find) {
	for _, set := range sets {
		set = k.graph.WithoutPinned(set)
		if len(set) > 0 {
			canonical, _ := k.symmetry.Canonical(set)
			finds = append(finds, search.Find{Set: canonical, Finders: by})
		}
	}
	return finds
}

// classes returns the classes in a fixed order.
func (k *catalogue) classes() []*class {
	return slices.SortedFunc(maps.Values(k.byShape), func(a, b *class) int {
		return cmp.Or(a.A-b.A, a.B-b.B, a.Weight-b.Weight, int(a.families[0].id-b.families[0].id))
	})
}

// forgetLoose drops the classes that are neither stable nor kept. Such a shape says little
// about harm, so sets found later should not be judged together with these.
func (k *catalogue) forgetLoose(kept []*class) {
	for shape, c := range k.byShape {
		if c.Stable || slices.Contains(kept, c) {
			continue
		}
		for _, f := range c.families {
			delete(k.byHash, f.Set.Hash())
		}
		delete(k.byShape, shape)
	}
}

// A blame is the part of the FER that some samples laid to one family under one bias.
type blame struct {
	Family int32
	Bias   uint8
	FER    float64
}

// credit gives some classes the FER that was laid to them, in place of what they had.
func (k *catalogue) credit(classes []*class, blames []blame) {
	for _, c := range classes {
		c.credit = [biases]float64{}
	}
	for _, b := range blames {
		f := k.families[b.Family]
		f.class.credit[b.Bias] += b.FER
		f.credit += b.FER
	}
}

// A selection is the families of a class that are to be sampled.
type selection struct {
	*class
	chosen []*family
}

// choose returns what is worth its room in a mixture, and the rest. Classes go in order of their
// FER for each site that they take, until what is left is negligible. Of a class that does not fit,
// the families with the most credit are chosen. A class in onTrial has not been judged since it
// grew, so it has a fair part of the room whatever its credit.
func (k *catalogue) choose(room int, onTrial []*class) (chosen, leftOut []selection) {
	classes := k.classes()
	worth := func(c *class) float64 { return c.fer() / float64(c.copies*c.Weight) }
	slices.SortStableFunc(classes, func(a, b *class) int { return cmp.Compare(worth(b), worth(a)) })
	total := 0.0
	for _, c := range classes {
		total += c.fer()
	}
	trialRoom, rest, large := room/8/max(len(onTrial), 1), total, room-leastRoom
	for _, c := range classes {
		own, negligible := 0, negligibleClasses
		if room < large {
			negligible = minorClasses
		}
		if rest > negligible*total && c.fer() > 0 {
			own = max(room, 0)
		}
		rest -= c.fer()
		if slices.Contains(onTrial, c) {
			own = max(own, trialRoom, 1)
		}
		// New families come first among those with no credit, as the others have had their chance.
		families := slices.Clone(c.families)
		slices.Reverse(families)
		slices.SortStableFunc(families, func(a, b *family) int { return cmp.Compare(b.credit, a.credit) })
		in, out := selection{class: c}, selection{class: c}
		for _, f := range families {
			if own <= 0 && !f.given {
				out.chosen = append(out.chosen, f)
				continue
			}
			in.chosen = append(in.chosen, f)
			own -= f.copies * c.Weight
			room -= f.copies * c.Weight
		}
		if len(in.chosen) > 0 {
			chosen = append(chosen, in)
		}
		if len(out.chosen) > 0 {
			leftOut = append(leftOut, out)
		}
	}
	return chosen, leftOut
}

func classesOf(selections []selection) (classes []*class) {
	for _, s := range selections {
		classes = append(classes, s.class)
	}
	return classes
}
