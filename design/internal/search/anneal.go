package search

import (
	"context"
	"math"

	"github.com/scldpc/scldpc/design/internal/cost"
)

const (
	// The temperature is steered so that the probability of an uphill draw falls
	// geometrically between these two. That suits any size and any weights.
	firstUphill = 0.06
	lastUphill  = 0.0005

	// redrawShare is the work spent on redrawing a column, over that of taking it out.
	redrawShare = 2

	// cycleShare is the part of an object design's budget that goes to cycles.
	cycleShare = 0.75
)

// Anneal optimises the partition and the lifting together.
func Anneal(ctx context.Context, p *Problem) cost.Matrix {
	if p.Base != nil {
		start := p.startOnBase(p.random(0))
		return evolve(ctx, p, func(k, _ int) *edgeChain { return newEdgeChain(p, start, 1+k) })
	}
	return anneal(ctx, p, p.start(p.random(0)), false)
}

func anneal(ctx context.Context, p *Problem, start cost.Matrix, powersOnly bool) cost.Matrix {
	if p.ObjectWeights == nil {
		return annealCycles(ctx, p, start, powersOnly)
	}
	// Cycles and thetas are much cheaper to price than all the objects, and most of
	// the gain comes from having fewer cycles to make objects of.
	start = annealCycles(ctx, p.Part(0, cycleShare), start, powersOnly)
	if p.expired(ctx) {
		return start
	}
	return evolve(ctx, p.Part(cycleShare, 1), func(k, threads int) *objectChain {
		return newObjectChain(p, newSampler(p, start, powersOnly, -2-k, threads))
	})
}

func annealCycles(ctx context.Context, p *Problem, start cost.Matrix, powersOnly bool) cost.Matrix {
	return evolve(ctx, p, func(k, threads int) *cycleChain {
		return &cycleChain{newSampler(p, start, powersOnly, 1+k, threads)}
	})
}

// A cycleChain minimises the cost of cycles.
type cycleChain struct{ *sampler }

func (c *cycleChain) state() (cost.Matrix, float64, int64) {
	return c.cycles.Matrix(), c.cycles.Total() * c.spread.discount(c.cycles.Matrix()), c.cycles.Work
}

func (c *cycleChain) copyFrom(other *cycleChain) { c.cycles.CopyFrom(other.cycles) }

func (c *cycleChain) visit(j int, progress float64) {
	cycles := c.cycles
	before := cycles.Work
	column := c.open(j, firstUphill*math.Pow(lastUphill/firstUphill, progress))
	stop := cycles.Work + int64(redrawShare*float64(cycles.Work-before))
	revisits := cycles.Revisits(column)
	// Most draws leave the column as it is and cost next to nothing, so the work
	// runs out mostly just after a move. A few more rounds let the column settle.
	for settling := 2; settling > 0; {
		if cycles.Work >= stop {
			settling--
		}
		for i, old := range column {
			column[i] = c.draw(column, i)
			if column[i] == old {
				continue
			}
			// A draw ignores the cycles that visit the column twice. A Metropolis
			// test on those makes it exact.
			if next := cycles.Revisits(column); accepts(c.random, (next-revisits)/c.temperature) {
				revisits = next
				c.forget(i)
			} else {
				column[i] = old
			}
		}
	}
	cycles.Close(column)
}

const (
	// Proposals go uphill in cycles with this probability throughout.
	proposalUphill = 0.4
	// The objects' own temperature, as a fraction of that of the proposals, falls
	// geometrically between these two.
	firstFraction = 0.35
	lastFraction  = 0.1
	// A visit to a column draws each entry this many times.
	objectRounds = 8
)

// objectDegree is how much faster the cost of objects moves than that of cycles, in
// proportion: an object is a pair of cycles.
const objectDegree = 2

// An objectChain minimises the cost of objects. It proposes entries by the cycles
// they close, and accepts them by the exact change in objects.
type objectChain struct {
	*sampler
	objects *cost.Objects
}

func newObjectChain(p *Problem, s *sampler) *objectChain {
	c := &objectChain{s, cost.NewObjects(p.Shape, p.objectWeights(), s.cycles.Matrix())}
	for j := range 100 { // find the temperature before anything moves
		c.cycles.Close(c.open(j%p.Kappa, proposalUphill))
	}
	return c
}

func (c *objectChain) state() (cost.Matrix, float64, int64) {
	return c.objects.Matrix(), c.objects.Total() * c.spread.times(objectDegree).discount(c.objects.Matrix()), c.objects.Work + c.cycles.Work
}

func (c *objectChain) copyFrom(other *objectChain) {
	c.cycles.CopyFrom(other.cycles)
	c.objects.CopyFrom(other.objects)
}

func (c *objectChain) visit(j int, progress float64) {
	total := objectDegree * c.objects.Total()
	scale := total / max(c.cycles.Total(), 1)
	column := c.open(j, proposalUphill)
	temperature := scale * c.temperature * firstFraction * math.Pow(lastFraction/firstFraction, progress)
	for range objectRounds {
		for i, old := range column {
			proposed := c.draw(column, i)
			if proposed == old {
				continue
			}
			// The Hastings term undoes the bias of the proposal.
			field := c.conditionals[i].field
			bias := (field[c.cycles.Choice(proposed)] - field[c.cycles.Choice(old)]) / c.temperature
			saved := c.objects.Open(i, j) + total*(c.spread.gain(column, i, proposed.Component)-c.spread.gain(column, i, old.Component))
			if accepts(c.random, (c.objects.Try(proposed)-saved)/temperature-bias) {
				column[i] = proposed
				c.forget(i)
			}
			c.objects.Close(column[i])
		}
	}
	c.cycles.Close(column)
}
