package search

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/scldpc/scldpc/design/internal/cost"
	"github.com/scldpc/scldpc/internal/basics/splitmix"
)

const (
	// breakingWork is done at effort 1, in updates of an int8 edge. It takes about as long as annealing does.
	breakingWork = 1.2e11
	cyclesCost   = 8     // of a unit of a cost's Work
	surveyShare  = 0.015 // of the work, for one catalogue

	// So many trials vie for one change, and the best few get a whole catalogue. Only under a deadline do
	// more threads make more.
	trialsAtOnce, finalists = 8, 2
	mostTries               = 8 // of an entry, as later values close ever more cycles

	// Sets that are too large or too slight to find are taken to grow as this power of the cycles.
	cycleDegree = 3
	// Each trial that fails lets the next ones raise the logarithm of the harm by so much more, on
	// average. That leads out of a local minimum.
	warming = 4e-4
	// A catalogue is made again if the harm has fallen this far, as slighter families then count.
	steepFall = 4

	// The prices of cycles, in 8-cycles. That of a 4-cycle is above the sum of all others.
	sixCycleFactor, fourCyclePrice = 20, 1 << 40
)

// A Blame is a set of variables, and the FER that it causes.
type Blame struct {
	Variables []int
	FER       float64
}

// A breaker changes one entry at a time to lower the FER on a matrix's sets.
type breaker struct {
	*Problem
	surveyors []*surveyor // by thread
	cycles    *cost.Edges
	random    *rand.Rand
	width     int // of a catalogue's beam

	*catalogue
	families []*family // the catalogue's, ranked
	total    float64   // its harm
	untried  map[place][]cost.Entry
	rejected int // trials since the last change
	started  time.Time
}

// BreakSets changes entries of m to break the blamed sets, and those that it finds. It stops once
// their FER is under enough. It adds no 4-cycle. It returns the best matrix, and the number of entries
// in which that differs.
func BreakSets(ctx context.Context, p *Problem, m cost.Matrix, blamed []Blame, harm Harm, enough float64) (best cost.Matrix, changes int) {
	b := &breaker{Problem: p, random: p.random(-1), started: time.Now()}
	b.cycles = cost.NewEdges(p.Shape, cost.Weights{Four: fourCyclePrice, Six: sixCycleFactor, Eight: 1}, m)
	for range p.Threads {
		b.surveyors = append(b.surveyors, p.newSurveyor(harm))
	}
	known := map[uint64]*family{}
	for _, set := range blamed {
		f := p.newFamily(m, p.sitesOf(set.Variables))
		f.each, known[f.key] = set.FER, f
	}
	var first *catalogue
	first, b.width = b.surveyors[0].lookEverywhere(ctx, m, known, surveyShare)
	b.adopt(first)
	best, lowest := m, b.total
	for b.used() < 1 && lowest > enough && ctx.Err() == nil && b.step() {
		if b.total < lowest {
			best, lowest = b.cycles.Matrix().Clone(), b.total
		}
		p.Progress(min(b.used(), 1))
	}
	for j, column := range m {
		for i, e := range column {
			if best[j][i] != e {
				changes++
			}
		}
	}
	return best, changes
}

// step runs one batch of trials, and makes the best change if any passes. It reports false if there is none to try.
func (b *breaker) step() bool {
	trials := b.propose()
	if len(trials) == 0 {
		clear(b.untried) // they are now tried at a higher temperature
		trials = b.propose()
	}
	proposed := len(trials)
	trials = b.run(trials, b.screen)
	trials = b.run(trials[:min(len(trials), b.batch(finalists))], b.confirm)
	b.rejected += proposed
	if len(trials) == 0 {
		return proposed > 0
	}
	t := trials[0]
	if steepFall*t.harm < b.total {
		t.after, _ = b.surveyors[0].look(query{matrix: t.matrix, width: b.width, seed: t.seed.At(0), expected: t.harm}, t.after.families)
	}
	b.cycles.Open(t.i, t.j)
	b.cycles.Close(t.entry)
	b.adopt(t.after)
	return true
}

// used returns the fraction of the budget that is spent.
func (b *breaker) used() float64 {
	work := cyclesCost * float64(b.cycles.Work)
	for _, s := range b.surveyors {
		work += s.work
	}
	return b.fraction(b.started, work/breakingWork)
}

// batch returns how many trials to make at once, where two threads would make so many.
func (b *breaker) batch(usual int) int {
	if b.Deadline.IsZero() {
		return usual
	}
	return max(usual, usual*b.Threads/2)
}

// adopt takes a catalogue as that of the matrix.
func (b *breaker) adopt(c *catalogue) {
	b.catalogue, b.families, b.total = c, c.ranked(), c.harm()
	b.untried, b.rejected = map[place][]cost.Entry{}, 0
}

// propose returns the next trials: on entries drawn by their harm, the values that close the fewest cycles.
func (b *breaker) propose() (trials []*trial) {
	harms := map[place]float64{}
	for _, f := range b.families {
		for _, at := range f.entries() {
			harms[at] += f.harm()
		}
	}
	for len(trials) < b.batch(trialsAtOnce) {
		at, ok := b.drawEntry(harms)
		if !ok {
			break
		}
		if b.untried[at] == nil {
			b.untried[at] = b.cheapest(at)
			continue
		}
		t := &trial{place: at, entry: b.untried[at][0], matrix: b.cycles.Matrix().Clone(), seed: splitmix.Seed(b.random.Uint64())}
		b.untried[at] = b.untried[at][1:]
		old := t.matrix[at.j][at.i]
		t.matrix[at.j][at.i] = t.entry

		before := b.cycles.Open(at.i, at.j)
		rise := b.cycles.Try(t.entry) - before
		b.cycles.Close(old)
		// A 6-cycle on each column is added, so that a code with next to no cycles is not barred any.
		longer := math.Mod(b.cycles.Total(), fourCyclePrice) + float64(sixCycleFactor*b.Replicas*b.Kappa)
		t.price = math.Exp(cycleDegree * rise / longer)
		t.allowed = b.total * math.Exp(warming*float64(b.rejected)*b.random.ExpFloat64()) / t.price
		if rise < fourCyclePrice/100 && b.total-harms[at] < t.allowed {
			trials = append(trials, t)
		}
	}
	return trials
}

// drawEntry draws an entry that has values left, in proportion to its harm. Each try halves its chance.
func (b *breaker) drawEntry(harms map[place]float64) (drawn place, ok bool) {
	earliest := math.Inf(1)
	for j, column := range b.cycles.Matrix() {
		for i := range column {
			at := place{i, j}
			left := mostTries
			if values, listed := b.untried[at]; listed {
				left = len(values)
			}
			if harms[at] == 0 || left == 0 {
				continue
			}
			clock := b.random.ExpFloat64() * b.total / harms[at] / math.Exp2(float64(left))
			if clock < earliest {
				drawn, ok, earliest = at, true, clock
			}
		}
	}
	return drawn, ok
}

// cheapest returns the other values for an entry that close the fewest cycles, in that order.
func (b *breaker) cheapest(at place) []cost.Entry {
	column, field := b.cycles.Matrix()[at.j], make([]float64, b.Choices())
	b.cycles.Field(at.i, at.j, field)
	choices := b.random.Perm(len(field))
	slices.SortStableFunc(choices, func(x, y int) int { return cmp.Compare(field[x], field[y]) })
	values := make([]cost.Entry, 0, mostTries)
	for _, choice := range choices {
		e, old := b.Entry(choice), column[at.i]
		barred := e == old || (b.PowersOnly && e.Component != old.Component)
		if len(values) < mostTries && !barred && b.Allows(column, at.i, at.j, e) {
			values = append(values, e)
		}
	}
	return values
}
