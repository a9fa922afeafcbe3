// Package search chooses the partition and the lifting of a coupled code.
//
// Every search returns its best matrix so far when its context ends. Unless it is
// given a deadline, its result depends on the problem and the seed alone.
package search

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/scldpc/scldpc/design/internal/cost"
)

// A Problem is a shape, what to minimise in it, and the means to do so.
type Problem struct {
	cost.Shape
	Distribution []float64 // over the pattern, for the first partition

	CycleWeights  [2]float64  // of cycles-6 and cycles-8
	ObjectWeights *[4]float64 // of 2-1-2, 2-1-3, 2-2-2 and 3-1-3 objects; if set, they count instead
	Spread        float64     // annealing's reward for wide columns
	EvenSpread    bool        // see spread
	PowersOnly    bool        // breaking sets must leave the components alone

	Seed     uint64
	Threads  int
	Effort   float64   // scales the work done where there is no deadline
	Deadline time.Time // zero for none
	Progress func(fraction float64)

	partitionOnly bool // count 6-cycles and nothing else, as optimal overlap does
}

const (
	// unitWeight is the lighter weight once both are scaled to whole numbers, which
	// floating point adds exactly.
	unitWeight = 64
	// maxRatio bounds the heavier weight over the lighter, to keep those sums exact.
	maxRatio = 1e6
	// fourCycleFactor is how many of the costliest other cycles a 4-cycle outweighs.
	fourCycleFactor = 1000
)

// cycleWeights returns the objective's own weights for cycles, and for objects the
// weights that follow them most closely.
func (p *Problem) cycleWeights() cost.Weights {
	if p.partitionOnly {
		return cost.Weights{Six: unitWeight}
	}
	six, eight, thetas := p.CycleWeights[0], p.CycleWeights[1], 0.0
	if w := p.ObjectWeights; w != nil {
		// What one more cycle of each length adds to the objects. In a random graph
		// the 2-1-2, 2-1-3, 2-2-2 and 3-1-3 objects go as 9/16·c₆², 3/2·c₆c₈, c₈²/2d
		// and c₈², where d is the number of ways that a path can go on. A search
		// leaves about half of the ratio c₆/c₈ = 4/3d. It can keep so few 6-cycles
		// apart at little cost, and most 2-2-2 objects are priced directly, so those
		// two terms are cut to fractions.
		d := float64((p.Gamma - 1) * (p.Kappa - 1))
		ratio := 2 / (3 * d)
		six, eight = w[0]*ratio/32+1.5*w[1], 1.5*w[1]*ratio+w[2]/d/4+2*w[3]
		// Those are in units of the 3-1-3 objects for each 8-cycle.
		apart := float64(p.Gamma-2) / float64(p.Gamma-1)
		thetas = w[2] / (p.Closers() * apart * apart)
	}
	unit := min(six, eight)
	if unit == 0 {
		unit = max(six, eight)
	}
	heaviest := max(six, eight, thetas)
	whole := func(weight float64) float64 { return math.Round(weight / max(unit, heaviest/maxRatio) * unitWeight) }
	return cost.Weights{Four: fourCycleFactor * whole(heaviest), Six: whole(six), Eight: whole(eight), Thetas: whole(thetas)}
}

// objectWeights returns the weights of the objects, and one for 4-cycles that
// outweighs them.
func (p *Problem) objectWeights() [5]float64 {
	w := p.ObjectWeights
	unit := slices.Max(w[:])
	return [5]float64{w[0] / unit, w[1] / unit, w[2] / unit, w[3] / unit, 1e7}
}

func (p *Problem) random(stream int) *rand.Rand {
	return rand.New(rand.NewPCG(p.Seed, 0x9e3779b97f4a7c15*uint64(stream+1)))
}

// expired reports whether the search must end now.
func (p *Problem) expired(ctx context.Context) bool {
	late := !p.Deadline.IsZero() && time.Now().After(p.Deadline)
	return ctx.Err() != nil || late
}

// fraction returns how much of the budget a phase has spent, given the effort
// that it has made.
func (p *Problem) fraction(started time.Time, effort float64) float64 {
	if p.Deadline.IsZero() {
		return effort / p.Effort
	}
	return float64(time.Since(started)+1) / float64(max(p.Deadline.Sub(started), 1))
}

// Part returns the problem of a phase that takes the fractions from…to of the
// effort, and that share of what the deadline leaves from now on.
func (p *Problem) Part(from, to float64) *Problem {
	q := *p
	q.Effort *= to - from
	if !p.Deadline.IsZero() {
		q.Deadline = time.Now().Add(time.Duration(float64(time.Until(p.Deadline)) * (to - from) / (1 - from)))
	}
	q.Progress = func(fraction float64) { p.Progress(from + fraction*(to-from)) }
	return &q
}

// start scatters the components in the whole numbers nearest to the distribution.
// Its powers i·j are an array code's, free of 4-cycles if z ≥ κ is prime.
func (p *Problem) start(r *rand.Rand) cost.Matrix {
	entries := p.Gamma * p.Kappa
	var components []int
	order, remainders := make([]int, len(p.Pattern)), make([]float64, len(p.Pattern))
	for k, share := range p.Distribution {
		whole, remainder := math.Modf(share * float64(entries))
		components = append(components, slices.Repeat(p.Pattern[k:k+1], int(whole))...)
		order[k], remainders[k] = k, math.Round(remainder*1e6)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(remainders[b], remainders[a]) })
	for _, k := range order[:entries-len(components)] {
		components = append(components, p.Pattern[k])
	}
	r.Shuffle(entries, func(a, b int) { components[a], components[b] = components[b], components[a] })
	m := make(cost.Matrix, p.Kappa)
	for j := range m {
		for i := range p.Gamma {
			m[j] = append(m[j], cost.Entry{Component: components[j*p.Gamma+i]})
		}
	}
	return withPowers(m, p.Z)
}

// withPowers returns a copy of m that has the powers i·j modulo z.
func withPowers(m cost.Matrix, z int) cost.Matrix {
	m = m.Clone()
	for j, column := range m {
		for i := range column {
			column[i].Power = i * j % z
		}
	}
	return m
}
