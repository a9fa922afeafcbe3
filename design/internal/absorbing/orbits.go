// Package absorbing lists a code's connected absorbing sets: the sets of variables
// that have symbols, none of them 0, under which each has more satisfied checks than
// unsatisfied ones. In a binary code the satisfied checks are those of even degree.
//
// Sets are found one for each orbit of the code's symmetry, which is the circulant
// shift and, in a coupled code, the shift along the chain. That holds at the ends
// of a terminated chain too, because every variable keeps all of its checks.
// Labels over GF(q) vary along a chain, so there each place is judged by itself.
package absorbing

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/scldpc/scldpc/design/internal/census"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/internal/basics/parallel"
	"github.com/scldpc/scldpc/internal/basics/tanner"
)

// An Orbit is a set and its images under the code's symmetry.
type Orbit struct {
	Variables   []int  // increasing
	Symbols     []byte // of the variables, over GF(q)
	Unsatisfied int    // checks; over GF(q), the fewest that any symbols leave
	Elementary  bool   // no check has degree over 2
	Shifts      int    // distinct images under the circulant shift
	Places      int    // shifts along the chain, by 0, 1, … replicas, that give new such images
}

// A Finder searches one code.
type Finder struct {
	*census.Graph
	blocks  int     // block columns
	replica int     // block columns in a replica, or all of them
	ring    bool    // the chain is tail-biting
	class   []int32 // of each variable; the symmetry moves it within its class
	overlap int     // the most checks that two variables share

	labelled tanner.Labelled // with no graph in a binary code
	openBits uint8           // a check is unsatisfied for sure if these bits of its degree make 1
}

// NewFinder prepares a search.
func NewFinder(c *code.Code) *Finder {
	f := &Finder{Graph: census.NewGraph(c), blocks: c.BlockColumns(), replica: c.BlockColumns(), class: make([]int32, c.N())}
	f.openBits = 1
	if c.Field() > 2 {
		f.labelled = f.WithLabels(c.Field(), c.Labels)
		f.IgnoreParity()
	}
	if s, ok := c.Coupling(); ok {
		f.replica, f.ring = s.Kappa(), s.TailBiting
	}
	for v := range f.class {
		f.class[v] = int32(v / f.Z)
		if f.ring {
			f.class[v] %= int32(f.replica)
		}
	}
	shared := map[int32]int{}
	for block := range f.replica {
		clear(shared)
		root := int32(block * f.Z)
		for _, check := range f.Checks[root] {
			for _, v := range f.Variables[check] {
				shared[v]++
				if v != root {
					f.overlap = max(f.overlap, shared[v])
				}
			}
		}
	}
	return f
}

// IgnoreParity makes the search of a binary code find every set that some labels could make absorb.
func (f *Finder) IgnoreParity() { f.openBits = math.MaxUint8 }

// Find calls found with every orbit of sets of smallest…largest variables, in no
// fixed order but one at a time. It ends early only with the context's error.
func (f *Finder) Find(ctx context.Context, smallest, largest, threads int, found func(Orbit)) error {
	threads = min(parallel.Threads(threads), f.replica)
	growers := make([]*grower, threads)
	var turn sync.Mutex
	parallel.For(threads, f.replica, func(worker, block int) {
		if growers[worker] == nil {
			growers[worker] = newGrower(ctx, f, largest, func(g *grower) {
				if len(g.members) < smallest {
					return
				}
				orbit, ok := g.orbit()
				if !ok {
					return
				}
				for _, absorbing := range f.judged(orbit) {
					turn.Lock()
					found(absorbing)
					turn.Unlock()
				}
			})
		}
		growers[worker].growFrom(int32(block * f.Z))
	})
	if slices.ContainsFunc(growers, func(g *grower) bool { return g != nil && g.stopped }) {
		return ctx.Err()
	}
	return nil
}

// judged returns a binary code's orbit as it is. Over GF(q), it returns an orbit for each
// place at which the labels let the set absorb.
func (f *Finder) judged(o Orbit) (absorbing []Orbit) {
	if f.labelled.Graph == nil {
		return []Orbit{o}
	}
	nodes := make([]int32, len(o.Variables))
	for place := range o.Places {
		here := Orbit{Variables: f.Along(o, place), Elementary: o.Elementary, Shifts: o.Shifts, Places: 1}
		for k, v := range here.Variables {
			nodes[k] = int32(v)
		}
		here.Symbols, here.Unsatisfied = f.labelled.Absorbing(nodes, math.MaxInt)
		if here.Symbols != nil {
			absorbing = append(absorbing, here)
		}
	}
	return absorbing
}

// shifted returns the variables moved on by so many block columns and places in
// the circulant, in increasing order.
func (f *Finder) shifted(variables []int, blocks, places int) []int {
	moved := make([]int, len(variables))
	for k, v := range variables {
		moved[k] = (v/f.Z+blocks+f.blocks)%f.blocks*f.Z + (v+places+f.Z)%f.Z
	}
	slices.Sort(moved)
	return moved
}

// Along returns an orbit's set moved along the chain by so many replicas.
func (f *Finder) Along(o Orbit, replicas int) []int {
	return f.shifted(o.Variables, replicas*f.replica, 0)
}

// orbit describes the current set. The search meets an orbit once for each image
// that holds the root, and only the least of those is accepted.
func (g *grower) orbit() (Orbit, bool) {
	o := Orbit{Elementary: true}
	for _, v := range g.members {
		o.Variables = append(o.Variables, int(v))
	}
	slices.Sort(o.Variables)
	root, fixing, fixingInPlace := int(g.members[0]), 1, 1
	for _, v := range o.Variables {
		if v == root || g.class[v] != g.class[root] {
			continue
		}
		switch slices.Compare(g.shifted(o.Variables, root/g.Z-v/g.Z, -(v%g.Z)), o.Variables) {
		case -1:
			return Orbit{}, false
		case 0:
			fixing++
			if v/g.Z == root/g.Z {
				fixingInPlace++
			}
		}
	}
	o.Shifts, o.Places = g.Z/fixingInPlace, g.blocks/g.replica
	if g.ring {
		o.Places /= fixing / fixingInPlace
	} else {
		o.Places -= slices.Max(o.Variables) / g.Z / g.replica
	}
	var odd []int32
	for _, v := range g.members {
		for _, check := range g.Checks[v] {
			o.Elementary = o.Elementary && g.degree[check] <= 2
			if g.degree[check]%2 == 1 && !slices.Contains(odd, check) {
				odd = append(odd, check)
			}
		}
	}
	o.Unsatisfied = len(odd)
	return o, true
}
