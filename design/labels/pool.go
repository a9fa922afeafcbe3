package labels

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/scldpc/scldpc/design/internal/absorbing"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/internal/basics/splitmix"
	"github.com/scldpc/scldpc/internal/measure/search"
)

// A pool is the wcms that the labels are chosen against.
type pool struct {
	wcms     []*wcm
	room     int
	mostCost float64 // of a wcm that may still enter
	seen     map[uint64]bool
}

// add puts in the wcms of a set, unless a circulant shift of it is there.
func (r *refinement) add(set []int32) {
	hash := r.hashUpToShift(set)
	if r.seen[hash] {
		return
	}
	r.seen[hash] = true
	r.wcms = append(r.wcms, r.wcmsOf(slices.Clone(set), mostBroken, r.mostCost)...)
	if len(r.wcms) > 2*r.room {
		r.trim()
	}
}

func (r *refinement) hashUpToShift(set []int32) uint64 {
	z := int32(r.graph.Z())
	least, firstBlock := uint64(math.MaxUint64), slices.Min(set)/z
	for _, origin := range set {
		if origin/z != firstBlock {
			continue
		}
		var hash uint64
		for _, node := range set {
			hash += splitmix.Hash(uint64(node/z*z + (node%z+z-origin%z)%z))
		}
		least = min(least, hash)
	}
	return least
}

// trim keeps the wcms that could do the most harm.
func (p *pool) trim() {
	if len(p.wcms) <= p.room {
		return
	}
	slices.SortStableFunc(p.wcms, func(a, b *wcm) int { return cmp.Compare(a.leastCost(), b.leastCost()) })
	p.mostCost = p.wcms[p.room].leastCost()
	p.wcms = slices.Delete(p.wcms, p.room, len(p.wcms))
}

// addSmallSets adds every set that some labels could make absorb, up to the size that the limit allows.
func (r *refinement) addSmallSets(ctx context.Context, largest, polls int) {
	finder := absorbing.NewFinder(r.graph)
	finder.IgnoreParity()
	limit := &stepLimit{ctx, polls}
	var nodes []int32
	for size := 1; size <= largest && limit.Err() == nil; size++ {
		// The only error is the limit, and what was found before it is good.
		_ = finder.Find(limit, size, size, 1, func(o absorbing.Orbit) {
			for place := range o.Places {
				nodes = nodes[:0]
				for _, v := range finder.Along(o, place) {
					nodes = append(nodes, int32(v))
				}
				if place == 0 && len(r.wcmsOf(nodes, 0, r.mostCost)) == 0 {
					return // as at every other place
				}
				r.add(nodes)
			}
		})
	}
}

// growSets visits the sets that a beam search finds in a code, with its labels if it has any. A visit must not keep the set.
func (r *refinement) growSets(ctx context.Context, c *code.Code, seed splitmix.Seed, work float64, visit func(set []int32)) {
	const (
		firstBeam    = 8
		largestGrown = 14
	)
	searcher := search.NewSearcher(search.NewGraph(c), r.threads)
	finds, _ := searcher.StableSets(ctx, seed, firstBeam, largestGrown, r.room, work)
	var nodes []int32
	for _, find := range finds {
		searcher.Symmetry.CopiesUpToShift(find.Set, func(set search.Set) {
			nodes = nodes[:0]
			for _, e := range set {
				nodes = append(nodes, e.Node())
			}
			visit(nodes)
		})
	}
}

// close ends the gathering of sets from the graph. Those that had no room may yet enter as survivors.
func (r *refinement) close() {
	r.trim()
	clear(r.seen)
	for _, w := range r.wcms {
		r.seen[r.hashUpToShift(w.set)] = true
	}
}

// addSurvivors searches a code that has the judge's labels, and adds the most harmful sets that the pool lacks.
func (r *refinement) addSurvivors(ctx context.Context, c *code.Code, seed splitmix.Seed, work float64) {
	const partOfRoom = 16
	type survivor struct {
		wcms []*wcm
		hash uint64
		harm float64
	}
	var survivors []survivor
	met := map[uint64]bool{}
	r.growSets(ctx, c, seed, work, func(set []int32) {
		s := survivor{hash: r.hashUpToShift(set)}
		if r.seen[s.hash] || met[s.hash] {
			return
		}
		met[s.hash] = true
		// Each broken check makes a set far less harmful, so no more are tried than it needs to survive.
		for broken := 0; broken <= mostBroken && s.harm == 0; broken++ {
			s.wcms = r.wcmsOf(slices.Clone(set), broken, math.Inf(1))
			for _, w := range s.wcms {
				s.harm += r.judge.harm(w)
			}
		}
		if s.harm > 0 {
			survivors = append(survivors, s)
		}
	})
	slices.SortStableFunc(survivors, func(a, b survivor) int { return cmp.Compare(b.harm, a.harm) })
	full := len(r.wcms) + r.room/partOfRoom
	for _, s := range survivors {
		if len(r.wcms) > full {
			break
		}
		r.wcms, r.seen[s.hash] = append(r.wcms, s.wcms...), true
	}
}

// addNeighbours adds each set of the pool with one more node, most of whose checks meet the set.
// That finds sets with crowded checks, which a search of the binary graph takes for unsatisfied.
func (r *refinement) addNeighbours() {
	r.trim()
	meets := make([]uint8, len(r.tanner.Checks))
	var checks, neighbours, last []int32
	for _, w := range slices.Clone(r.wcms) {
		if w.leastCost()+1+crowdedResistance > r.mostCost || slices.Equal(w.set, last) {
			continue
		}
		last, checks, neighbours = w.set, checks[:0], neighbours[:0]
		for _, node := range w.set {
			checks = append(checks, r.tanner.Checks[node]...)
		}
		slices.Sort(checks)
		for _, check := range slices.Compact(checks) {
			neighbours = append(neighbours, r.tanner.Variables[check]...)
		}
		for _, node := range neighbours {
			meets[node]++
			majority := int(meets[node]) == len(r.tanner.Checks[node])/2+1
			if majority && !slices.Contains(w.set, node) {
				r.add(append(slices.Clip(w.set), node))
			}
		}
		for _, node := range neighbours {
			meets[node] = 0
		}
	}
}
