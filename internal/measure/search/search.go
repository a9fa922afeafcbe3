package search

import (
	"cmp"
	"context"
	"maps"
	"math/bits"
	"slices"

	"github.com/scldpc/scldpc/internal/basics/parallel"
	"github.com/scldpc/scldpc/internal/basics/splitmix"
	"github.com/scldpc/scldpc/internal/measure/symmetry"
)

const (
	// Searches is the number of independent searches. How many of them meet each set says how many
	// sets none of them met.
	Searches = 4
	// LargestSet bounds the size of a set that is not a codeword.
	LargestSet = 48
	// HeaviestWord bounds the weight of a codeword that [Searcher.Codewords] returns.
	HeaviestWord = 128
)

// Finders is a set of the independent searches, a bit for each.
type Finders uint8

// Count returns the number of searches.
func (f Finders) Count() int { return bits.OnesCount8(uint8(f)) }

// First returns the number of the first of the searches.
func (f Finders) First() int { return bits.TrailingZeros8(uint8(f)) }

// Everyone is all the searches.
const Everyone Finders = 1<<Searches - 1

// A Find is a set in canonical form, with the searches that met it or one of its copies.
type Find struct {
	Set     Set
	Finders Finders
}

// A Searcher searches one graph.
type Searcher struct {
	*Graph
	Symmetry *symmetry.Symmetry
	Threads  int
	Work     float64 // done so far, in updates of an int8 edge
}

// NewSearcher finds a graph's symmetry. Zero threads means all cores.
func NewSearcher(g *Graph, threads int) *Searcher {
	return &Searcher{Graph: g, Symmetry: g.FindSymmetry(), Threads: parallel.Threads(threads)}
}

// usualDegree returns the median number of a node's checks.
func (g *Graph) usualDegree() int {
	degrees := make([]int, len(g.Checks))
	for node, checks := range g.Checks {
		degrees[node] = len(checks)
	}
	slices.Sort(degrees)
	return degrees[len(degrees)/2]
}

// LargestGrown returns the size to which the graph's sets are grown.
func (g *Graph) LargestGrown() int { return LargestGrown(g.usualDegree()) }

// LargestGrown returns that size, given the usual degree of a variable. Heavier columns make small
// sets denser, and large ones harmless.
func LargestGrown(degree int) int {
	switch {
	case degree >= 6:
		return 12
	case degree >= 4:
		return 16
	}
	return 20
}

// Codewords returns light, connected codewords. It does about the given work, or less if it
// is sure to have them all.
func (s *Searcher) Codewords(ctx context.Context, seed splitmix.Seed, work float64) []Find {
	const (
		spareWeight      = 4 // above the lightest; heavier words fail far less often
		batchesPerSearch = 2
		steps            = 5
		// Words as heavy as this are too easily the best of a poor lot, so more ways are explored.
		suspectWeight = 32
	)
	w := s.newWordSearch(min(HeaviestWord, len(s.Checks)), spareWeight)
	finders := map[uint64]Finders{}
	credit := func(batches []batch, searchOf func(batch int) int) {
		for i, b := range batches {
			for _, word := range b.words {
				finders[word.Set.Hash()] |= 1 << searchOf(i)
			}
		}
	}
	metOnce := func(word Word) bool { return finders[word.Set.Hash()].Count() == 1 }
	complete := false
	for step := 0; step < steps && !complete; step++ {
		exploreAgain := step%2 == 0 && w.limit > suspectWeight
		if step == 0 || exploreAgain {
			share := float64(1+step) / (2 * steps)
			credit(w.explore(ctx, share*work, seed.At(step)), func(i int) int { return (i + step) % Searches })
			complete = w.worstMiss() < certain
			continue
		}
		// Every search gets the same shortenings.
		best := slices.Repeat(w.best(batchesPerSearch), Searches)
		credit(w.run(ctx, best, work/steps/Searches/batchesPerSearch, seed.At(step)), func(i int) int { return i / batchesPerSearch })
		complete = w.worstMiss() < certain
		if w.limit <= suspectWeight && !slices.ContainsFunc(w.sorted(), metOnce) {
			break
		}
	}
	found := findList{}
	for _, word := range w.sorted() {
		by := finders[word.Set.Hash()]
		if complete {
			by = Everyone
		}
		if s.isConnected(word.Set) {
			s.lightMultiples(word.Set, func(set Set) {
				set, _ = s.Symmetry.Canonical(set)
				found.add(Find{set, by})
			})
		}
	}
	return found.sorted()
}

type findList map[uint64]Find

func (l findList) add(f Find) {
	hash := f.Set.Hash()
	l[hash] = Find{f.Set, f.Finders | l[hash].Finders}
}

func (l findList) sorted() []Find {
	return slices.SortedFunc(maps.Values(l), func(a, b Find) int { return cmp.Or(len(a.Set)-len(b.Set), slices.Compare(a.Set, b.Set)) })
}
