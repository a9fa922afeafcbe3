package design

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/scldpc/scldpc/design/internal/cost"
	"github.com/scldpc/scldpc/design/internal/search"
	"github.com/scldpc/scldpc/internal/basics/splitmix"
)

// The shares of the budget that each step takes.
const (
	annealShare, breakShare                 = 0.016, 0.08
	waterfallShare, searchShare, weighShare = 0.015, 0.006, 0.012
	measureShare                            = waterfallShare + searchShare + weighShare
	ladderShare                             = 0.02
	// scoutingShare may go to finding the spread, before any set is broken.
	scoutingShare = 0.4
	// wholeEffort is the whole budget, in plain designs of the same effort.
	wholeEffort = 10
)

// A contender is a candidate with all that is known of it.
type contender struct {
	Candidate
	*draft
	cycles    CycleCounts
	waterfall Waterfall
	classes   []*search.Class // of the sets that a beam found
	blamed    []BlamedSets
	// laddered is the judge's own FER of large failures, or 0. Checked says that none is wanted now.
	laddered float64
	checked  bool
	stalled  float64 // the part of Large that the waterfall does not show
	remains  float64 // the share of its floor that is likely to outlast breaking
}

// A contest is the search for the lowest FER.
type contest struct {
	Options
	fixed  Options // as the caller gave them, to tell what is left to choose
	judge  Judge
	report func(Candidate)

	shape     cost.Shape
	punctured []int
	all       []*contender
	harm      search.Harm

	started   time.Time
	spent     float64
	stepsMade int
}

// used returns the fraction of the budget that is spent.
func (c *contest) used() float64 {
	if c.Time > 0 {
		return time.Since(c.started).Seconds() / c.Time.Seconds()
	}
	return c.spent
}

// left returns the share that one more candidate may take, and still be measured.
func (c *contest) left() float64 { return 1 - c.used() - measureShare - ladderShare }

func (c *contest) spend(share float64) {
	c.spent += share
	c.Progress(min(c.used(), 1))
}

func (c *contest) choosesSpread() bool {
	return c.fixed.Spread == nil && c.Method == Anneal && c.memory() > 0 && !c.isSpread()
}

// chooseCost sets what the candidates after the first minimise, where the caller has not.
func (c *contest) chooseCost() {
	c.evenSpread = c.choosesSpread()
	// Where variables have four checks or more, a lone 6-cycle does no harm, and removing the last ones
	// makes many 8-cycles. This weight left the fewest harmful sets in (4, 24) chains.
	const leastDegree, sixCycleWeight = 4, 25
	light := false
	for j := range c.shape.Kappa {
		light = light || c.shape.Degree(j) < leastDegree
	}
	if c.fixed.Objective == "" && c.fixed.Weights == nil && c.Method == Anneal && !light {
		c.Weights = []float64{sixCycleWeight, 1}
	}
}

// seed returns that of the next step. The first is the caller's own.
func (c *contest) seed() uint64 {
	c.stepsMade++
	if c.stepsMade == 1 {
		return c.Seed
	}
	return uint64(splitmix.Seed(c.Seed).At(c.stepsMade))
}

// budget returns the effort of a step, and its time or 0.
func (c *contest) budget(share float64) (float64, time.Duration) {
	return c.Effort * wholeEffort * share, time.Duration(float64(c.Time) * share)
}

func (c *contest) anneal(ctx context.Context, spread float64) (*contender, error) {
	o := c.Options
	o.Spread, o.Seed, o.Progress = &spread, c.seed(), func(float64) {}
	o.Effort, o.Time = c.budget(annealShare)
	d, err := o.newDraft(ctx)
	c.spend(annealShare)
	return &contender{Candidate: Candidate{Spread: spread}, draft: d}, err
}

// part returns a contender's problem with a new seed, and a share of the budget.
func (c *contest) part(one *contender, share float64) *search.Problem {
	p := *one.problem
	effort, limit := c.budget(share)
	p.Seed, p.Effort, p.Deadline = c.seed(), effort, time.Time{}
	if limit > 0 {
		p.Deadline = time.Now().Add(limit)
	}
	return &p
}

func (c *contest) breakSets(ctx context.Context, parent *contender) (err error) {
	share := min(breakShare, c.left())
	p := c.part(parent, share)
	p.PowersOnly = parent.Spread > 0 || c.Method == OptimalOverlap // the partition was chosen for more than cycles
	child := &contender{Candidate: parent.Candidate, draft: &draft{Result: parent.Result, problem: p}, checked: true}
	child.Parent = parent.Number
	blames, harm := c.breaking(parent)
	child.matrix, child.Changes = search.BreakSets(ctx, p, parent.matrix, blames, harm, negligiblePart*parent.Large)
	parent.remains = 1
	c.spend(share)
	if child.Changes == 0 {
		return ctx.Err()
	}
	if child.Code, err = c.lift(p.Shape, child.matrix); err != nil {
		return err
	}
	err = c.enter(ctx, child)
	// A second breaking gives at most about the square root of what the first did.
	if parent.Sets > 0 {
		child.remains = min(max(child.remains, math.Sqrt(child.Sets/parent.Sets)), 1)
	}
	return err
}

// enter measures a contender, and adds it to the contest.
func (c *contest) enter(ctx context.Context, next *contender) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	if next.cycles, err = CountCycles(ctx, next.Code, c.Threads); err != nil && !errors.Is(err, ErrTooDense) {
		return err
	}
	next.Number = len(c.all) + 1
	if next.Number > 1 && next.Parent == 0 && !c.all[0].waterfall.Direct {
		// The first may have given many 8-cycles for its few 6-cycles, so all are compared.
		next.Crowded = slices.ContainsFunc(c.all, func(one *contender) bool {
			return !one.Crowded && isCrowded(next.cycles, one.cycles, next.Code.Edges())
		})
	}
	if !next.Crowded {
		if err := c.measure(ctx, next); err != nil {
			return err
		}
	}
	c.all = append(c.all, next)
	c.harm = c.fitHarm()
	c.foresee()
	next.remains = c.unbreakable(next)
	err = c.checkLeaders(ctx)
	if c.report != nil {
		c.report(next.Candidate)
	}
	return err
}

// isCrowded reports whether a code of so many edges has far more short cycles than another.
// Its waterfall may still gain. But it has more sets than a beam can list, and is likely to have
// hidden stalls that short ladders miss.
func isCrowded(cycles, other CycleCounts, edges int) bool {
	const mostGrowth = 1.5
	return cycles.Cycles4 > other.Cycles4 || float64(cycles.Cycles8) > mostGrowth*float64(other.Cycles8+int64(edges))
}

func (c *contest) measure(ctx context.Context, next *contender) (err error) {
	if next.waterfall, err = c.judge.Waterfall(ctx, next.Code, waterfallShare); err != nil {
		return err
	}
	next.Simulated = next.waterfall.Counted
	if next.Parent != 0 && next.problem.PowersOnly && !next.waterfall.Direct {
		// The waterfall is the partition's, so this was a second count of the parent's.
		parent := &c.all[next.Parent-1].waterfall
		next.waterfall.FER = math.Sqrt(parent.FER) * math.Sqrt(next.waterfall.FER)
		if !parent.Direct {
			parent.FER = next.waterfall.FER
		}
	}
	next.checked = next.checked || next.Spread == 0 || next.waterfall.Direct
	next.classes = search.Classes(ctx, c.part(next, searchShare), next.matrix, c.harm)
	next.Suspects = nil
	for _, class := range next.classes {
		next.Suspects = append(next.Suspects, class.Sets...)
	}
	next.blamed, err = c.judge.Sets(ctx, next.Code, next.Suspects, next.waterfall.FER, weighShare)
	c.spend(measureShare)
	return err
}

// checkLeaders has the judge go down to the operating point with each spread that seems the best.
func (c *contest) checkLeaders(ctx context.Context) (err error) {
	for {
		best := c.lowest((*contender).hope)
		if best.checked {
			best = c.leader()
		}
		if best.checked {
			return nil
		}
		best.checked = true
		if best.laddered, err = c.ladder(ctx, best); err != nil {
			return err
		}
		// The extrapolation may be too hopeful for every spread, which the plain design then shows.
		if plain := c.all[0]; c.hasHiddenStalls(best) && plain.laddered == 0 {
			plain.laddered, err = c.ladder(ctx, plain)
		}
		// One high estimate may be a fluke, unless it is very high.
		if err == nil && c.hasHiddenStalls(best) && c.excess(best) < beyondFluke {
			var again float64
			again, err = c.ladder(ctx, best)
			best.laddered = min(best.laddered, again)
		}
		if err != nil {
			return err
		}
		c.foresee()
	}
}

func (c *contest) ladder(ctx context.Context, one *contender) (float64, error) {
	fer, err := c.judge.Large(ctx, one.Code, ladderShare)
	c.spend(ladderShare)
	return fer, err
}
