package design

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/scldpc/scldpc/design/internal/absorbing"
	"github.com/scldpc/scldpc/host/code"
)

// AbsorbingOptions bound a search for absorbing sets.
type AbsorbingOptions struct {
	MaxSize int // the most variables in a set
	// Keep picks, by their (a, b), the sets to return as well as count. If it is
	// nil, none are returned.
	Keep    func(a, b int) bool
	Threads int
}

// An AbsorbingClass counts the connected absorbing sets of A variables and B unsatisfied
// checks. In an elementary set no check has degree over 2. Over GF(q), a set of variables
// counts once, under the least B that any symbols give it.
type AbsorbingClass struct {
	A, B       int
	Elementary bool
	Count      int64
}

// An AbsorbingSet stands for its images under the circulant shift, which takes
// variable v to the next of the z that share v/z.
type AbsorbingSet struct {
	Variables    []int // increasing
	B            int
	Elementary   bool
	Multiplicity int    // the number of distinct images, itself included
	Symbols      []byte // over GF(q), a value for each variable that leaves B checks unsatisfied
}

// AbsorbingSets are the outcome of a search.
type AbsorbingSets struct {
	Classes []AbsorbingClass // by A and B, the elementary ones first
	// Sets are those that Keep picked, by size, B and variables. Copies along a
	// coupled chain are listed apart, as they need not decode alike.
	Sets []AbsorbingSet
	// ExhaustiveTo is the size up to which no set is missing.
	ExhaustiveTo int
}

// FindAbsorbingSets lists the connected sets of variables in which each has more
// satisfied checks than unsatisfied ones. In a binary code the satisfied checks are those
// of even degree. Over GF(q), there must be symbols, none of them 0, that satisfy so many.
//
// It takes one size at a time. If the context ends first, it returns what it has found
// together with the context's error.
func FindAbsorbingSets(ctx context.Context, c *code.Code, o AbsorbingOptions) (AbsorbingSets, error) {
	var found AbsorbingSets
	if o.MaxSize < 1 || o.MaxSize > maxSetSize {
		return found, OptionError(fmt.Sprintf("the size of the absorbing sets is %d; it must be in 1…%d", o.MaxSize, maxSetSize))
	}
	f := absorbing.NewFinder(c)
	counts := map[AbsorbingClass]int64{}
	var err error
	for size := 1; size <= o.MaxSize && err == nil; size++ {
		err = f.Find(ctx, size, size, o.Threads, func(orbit absorbing.Orbit) {
			counts[AbsorbingClass{A: size, B: orbit.Unsatisfied, Elementary: orbit.Elementary}] += int64(orbit.Shifts * orbit.Places)
			if o.Keep != nil && o.Keep(size, orbit.Unsatisfied) {
				for place := range orbit.Places {
					found.Sets = append(found.Sets, AbsorbingSet{f.Along(orbit, place), orbit.Unsatisfied, orbit.Elementary, orbit.Shifts, orbit.Symbols})
				}
			}
		})
		if err == nil {
			found.ExhaustiveTo = size
		}
	}
	for class, count := range counts {
		class.Count = count
		found.Classes = append(found.Classes, class)
	}
	slices.SortFunc(found.Classes, func(x, y AbsorbingClass) int {
		order := cmp.Or(cmp.Compare(x.A, y.A), cmp.Compare(x.B, y.B))
		switch {
		case order != 0 || x.Elementary == y.Elementary:
			return order
		case x.Elementary:
			return -1
		}
		return 1
	})
	slices.SortFunc(found.Sets, func(x, y AbsorbingSet) int {
		return cmp.Or(cmp.Compare(len(x.Variables), len(y.Variables)), cmp.Compare(x.B, y.B), slices.Compare(x.Variables, y.Variables))
	})
	return found, err
}
