package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/scldpc/scldpc/design/internal/absorbing"
	"github.com/scldpc/scldpc/design/internal/cost"
)

// removalPatience is how many changes in a row may fail, at effort 1.
const removalPatience = 100

// RemoveAbsorbingSets changes one power at a time, at the least cost to the
// objective, until no absorbing set of up to size variables is left or no change
// helps. It adds no 4-cycle.
func RemoveAbsorbingSets(ctx context.Context, p *Problem, m cost.Matrix, size int) cost.Matrix {
	if !p.Deadline.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, p.Deadline)
		defer cancel()
	}
	current, ok := p.survey(ctx, m, size, math.Inf(1))
	if !ok || current.harm == 0 {
		return m
	}
	l, fourCycle := p.newLandscape(m)
	first := current.harm
	for improved := true; improved && current.harm > 0; {
		improved = false
		changes := p.changes(ctx, l, current, fourCycle/2)
		if p.Deadline.IsZero() {
			changes = changes[:min(len(changes), int(math.Ceil(min(removalPatience*p.Effort, 1e9))))]
		}
		for _, c := range changes {
			trial := l.Matrix().Clone()
			trial[c.j][c.i] = c.entry
			if next, ok := p.survey(ctx, trial, size, current.harm); ok {
				l.Open(c.i, c.j)
				l.Close(c.entry)
				current, improved = next, true
				p.Progress(1 - current.harm/first)
				break
			}
		}
	}
	return l.Matrix()
}

// newLandscape returns the objective's cost of a copy of m, and the weight in it of a 4-cycle.
func (p *Problem) newLandscape(m cost.Matrix) (l landscape, fourCycle float64) {
	switch {
	case p.Base != nil:
		return cost.NewEdges(p.Shape, p.cycleWeights(), m), p.cycleWeights().Four
	case p.ObjectWeights != nil:
		return cost.NewObjects(p.Shape, p.objectWeights(), m), p.objectWeights()[4]
	}
	return &cycleLandscape{Cycles: cost.NewCycles(p.Shape, p.cycleWeights(), m)}, p.cycleWeights().Four
}

// A census weighs a code's absorbing sets.
type census struct {
	harm    float64     // the orbits, each counted four times for each variable under the size
	byEntry [][]float64 // the part of it that has a cycle through each entry
}

// survey takes the census of m, unless its harm reaches a limit or the context ends.
func (p *Problem) survey(ctx context.Context, m cost.Matrix, size int, limit float64) (census, bool) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	c, err := p.Lift(m)
	if err != nil || ctx.Err() != nil {
		return census{}, false
	}
	f := absorbing.NewFinder(c)
	var result census
	for _, column := range m {
		result.byEntry = append(result.byEntry, make([]float64, len(column)))
	}
	err = f.Find(ctx, 1, size, p.Threads, func(o absorbing.Orbit) {
		harm := math.Pow(4, float64(min(size-len(o.Variables), 10)))
		result.harm += harm
		if result.harm >= limit {
			cancel()
		}
		for _, v := range o.Variables {
			for _, check := range f.Checks[v] {
				if slices.ContainsFunc(o.Variables, func(u int) bool { return u != v && slices.Contains(f.Checks[u], check) }) {
					i, j := p.EntryOf(m, v, int(check))
					result.byEntry[j][i] += harm
				}
			}
		}
	})
	return result, err == nil && result.harm < limit
}

type change struct {
	i, j  int
	entry cost.Entry
	price float64
}

// changes lists the new powers for entries on absorbing sets that cost less than
// a limit, the best value first.
func (p *Problem) changes(ctx context.Context, l landscape, c census, limit float64) []change {
	var list []change
	for j, column := range c.byEntry {
		for i, harm := range column {
			if harm > 0 && ctx.Err() == nil {
				list = append(list, p.newPowers(l, i, j, harm, limit)...)
			}
		}
	}
	slices.SortStableFunc(list, func(a, b change) int { return cmp.Compare(a.price, b.price) })
	return list
}

// newPowers lists those changes for one entry, which has some harm.
func (p *Problem) newPowers(l landscape, i, j int, harm, limit float64) (list []change) {
	old := l.Matrix()[j][i]
	before := l.Open(i, j)
	for power := range p.Z {
		if power == old.Power {
			continue
		}
		e := cost.Entry{Component: old.Component, Power: power}
		rise := l.Try(e) - before
		if rise < limit {
			// The 1 % breaks ties between free changes toward the most harm.
			list = append(list, change{i, j, e, (max(rise, 0) + before/100 + 1e-9) / harm})
		}
	}
	l.Close(old)
	return list
}
