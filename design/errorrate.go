package design

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/scldpc/scldpc/design/internal/search"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/internal/basics/splitmix"
)

// A Judge measures codes on one channel with one decoder, for [ForErrorRate]. Each call may spend
// a share of the design's whole budget. Package [github.com/scldpc/scldpc/host/judge] has one.
type Judge interface {
	// Waterfall simulates a code at a point that is noisy enough to count errors, and is the
	// same for all codes.
	Waterfall(ctx context.Context, c *code.Code, share float64) (Waterfall, error)
	// Floor estimates the FER at the operating point, however roughly, and says what causes it.
	// The suspects are sets of variables that deserve a look.
	Floor(ctx context.Context, c *code.Code, suspects [][]int, share float64) (Floor, error)
}

// A Waterfall is a counted FER, above 0.
type Waterfall struct {
	FER float64
	// Direct says that it was counted at the operating point itself, from errors enough to rely on.
	Direct bool
}

// A Floor is the FER at the operating point, by its causes.
type Floor struct {
	Large   float64 // the FER of failures that no small set explains
	Sets    float64 // that of the others
	AtLeast float64 // a lower confidence limit on their sum
	Blamed  []BlamedSets
}

// BlamedSets are sets of one shape on which the decoder fails.
type BlamedSets struct {
	Sets [][]int // of variables, one for each group of circulant shifts
	B    int     // the checks that each leaves unsatisfied
	FER  float64 // of them all, with their shifts
}

// A Candidate is a code that [ForErrorRate] has tried.
type Candidate struct {
	Number    int // from 1
	Objective Objective
	Spread    float64
	// Parent, if not 0, is the candidate whose sets were broken to make this one, by so many Changes.
	Parent, Changes int

	Simulated float64 // the Judge's waterfall
	// Large and Sets are the foreseen FERs at the operating point. They serve only to compare
	// candidates, and flatter the winner. Sets is NaN if the candidate was ruled out without it.
	Large, Sets float64
	// Crowded rules a candidate out for having far more short cycles than the first.
	Crowded bool
}

// The shares of the budget that each step takes.
const (
	annealShare, breakShare    = 0.04, 0.06
	waterfallShare, floorShare = 0.025, 0.025
	suspectsShare              = 0.005
	largestStep                = breakShare + waterfallShare + suspectsShare + floorShare
	// wholeEffort is the whole budget, in plain designs of the same effort.
	wholeEffort = 10
)

// The choice of the next step.
const (
	// The spread rises from the first rung by this factor while the waterfall gains, and later moves by the smaller one.
	firstRung, rungFactor, nudgeFactor = 6, 2.5, 1.5
	// A part of the FER is worth working on if it has this share of it.
	notablePart = 0.2
	// Breaking sets may lower a floor by hopedGain, as its worst few often make nearly all of it. It
	// is done again if it gave leastGain.
	hopedGain, leastGain = 300, 1.3
)

// A contender is a candidate with all that is known of it.
type contender struct {
	Candidate
	*draft
	waterfall Waterfall
	cycles    CycleCounts
	floor     *Floor
	census    []search.Class // of the sets that its floor was told of
	settled   bool           // its sets have been broken, or that seems to gain nothing
}

// A contest is the search for the lowest FER.
type contest struct {
	Options
	judge     Judge
	report    func(Candidate)
	all       []*contender
	fixed     Options // as the caller gave them, to tell what is left to choose
	climbing  bool    // the spread is still rising
	started   time.Time
	spent     float64
	stepsMade int
}

// ForErrorRate designs the code with the lowest FER that it can find, as the judge measures it.
//
// It starts from the design of [New]. It raises the spread while large failures matter and get
// rarer, breaks the sets on which the floor is blamed, and tries other seeds. It leaves alone the
// Spread, the Objective and the Weights if those are set. Effort or Time is for all of that.
//
// If report is set, it is told of each candidate. If the context ends first, or the judge fails,
// the best code so far is returned together with the error.
func ForErrorRate(ctx context.Context, o Options, judge Judge, report func(Candidate)) (*Result, error) {
	c := &contest{judge: judge, report: report, fixed: o, started: time.Now()}
	var err error
	if c.Options, err = o.withDefaults(); err != nil {
		return nil, err
	}
	c.climbing = c.choosesSpread()
	first, err := c.anneal(ctx, *c.Spread)
	if err != nil {
		return nil, err
	}
	if err := c.enter(ctx, first); err != nil {
		return &first.Result, err
	}
	c.chooseObjective(ctx, first)
	for err == nil && c.used()+largestStep <= 1 {
		err = c.step(ctx)
	}
	leader := c.leader()
	leader.Winner = &leader.Candidate
	return &leader.Result, err
}

// used returns the fraction of the budget that is spent.
func (c *contest) used() float64 {
	if c.Time > 0 {
		return time.Since(c.started).Seconds() / c.Time.Seconds()
	}
	return c.spent
}

func (c *contest) spend(share float64) {
	c.spent += share
	c.Progress(min(c.used(), 1))
}

func (c *contest) choosesSpread() bool {
	return c.fixed.Spread == nil && c.Method == Anneal && c.memory() > 0 && !c.isSpread()
}

// chooseObjective turns to objects where they are the better guide: with γ ≥ 4, if the 6-cycles cannot all go.
func (c *contest) chooseObjective(ctx context.Context, first *contender) {
	const leastGamma = 4
	given := c.fixed.Objective != "" || c.fixed.Weights != nil
	if given || c.Gamma < leastGamma || first.problem.Base != nil {
		return
	}
	objects := c.Options
	objects.Objective, objects.Weights = Objects, defaultWeights[Objects]
	cycles, err := CountCycles(ctx, first.Code, c.Threads)
	if err == nil && cycles.Cycles6 > 0 && objects.checkShape(first.problem.Shape) == nil {
		c.Options = objects
	}
}

// step makes and measures one more candidate.
func (c *contest) step(ctx context.Context) error {
	leader := c.leader()
	if c.climbing && leader.Large > notablePart*c.score(leader) {
		return c.climb(ctx)
	}
	promising := c.mostPromising(leader)
	if promising != nil {
		return c.breakSets(ctx, promising)
	}
	// Every other seed has the leader's own spread. The rest go the way of the larger part of its FER.
	spread := leader.Spread
	if c.choosesSpread() && len(c.all)%2 == 0 {
		spread = math.Floor(spread / nudgeFactor)
		if leader.Large > leader.Sets {
			spread = c.widerSpread(leader)
		}
	}
	next, err := c.anneal(ctx, spread)
	if err != nil {
		return err
	}
	return c.enter(ctx, next)
}

// widerSpread returns one between the widest that has done no harm and the next that has been tried.
func (c *contest) widerSpread(leader *contender) float64 {
	const worseWaterfall = 1.5
	sound := max(leader.Spread, 1)
	for _, one := range c.all {
		harmed := one.Crowded || one.Sets > c.score(leader) || one.Simulated > worseWaterfall*leader.Simulated
		if !harmed {
			sound = max(sound, one.Spread)
		}
	}
	beyond := nudgeFactor * nudgeFactor * sound
	for _, one := range c.all {
		if one.Spread > sound {
			beyond = min(beyond, one.Spread)
		}
	}
	return min(math.Ceil(math.Sqrt(sound*beyond)), maxSpread)
}

// climb tries the next wider spread, and ends the climb if the waterfall or the floor says so.
func (c *contest) climb(ctx context.Context) error {
	widest := slices.MaxFunc(c.all, func(a, b *contender) int { return cmp.Compare(a.Spread, b.Spread) })
	spread := min(math.Round(max(firstRung, rungFactor*widest.Spread)), maxSpread)
	next, err := c.anneal(ctx, spread)
	if err == nil {
		err = c.enter(ctx, next)
	}
	if err != nil {
		return err
	}
	// The first rung may change little, so it is not trusted to end the climb.
	gains := next.Simulated < widest.Simulated || spread == firstRung
	c.climbing = gains && !next.Crowded && spread < maxSpread && !(next.Sets > hopedGain*c.score(c.leader()))
	return nil
}

// mostPromising returns the contender that could lead by most once its sets are broken, or nil.
func (c *contest) mostPromising(leader *contender) (best *contender) {
	lowest := (1 - notablePart) * c.score(leader)
	for _, one := range c.all {
		if one.floor == nil || one.settled || len(one.floor.Blamed) == 0 {
			continue
		}
		hoped := c.score(one) - one.Sets*(1-1.0/hopedGain)
		if hoped < lowest {
			best, lowest = one, hoped
		}
	}
	return best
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
	return &contender{Candidate: Candidate{Objective: o.Objective, Spread: spread}, draft: d}, err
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
	p := c.part(parent, breakShare)
	p.PowersOnly = parent.Spread > 0 || c.Method == OptimalOverlap // the partition was chosen for more than cycles
	child := &contender{Candidate: parent.Candidate, draft: &draft{Result: parent.Result, problem: p}}
	child.Parent = parent.Number
	child.matrix, child.Changes = search.BreakSets(ctx, p, parent.matrix, blames(parent), c.fitHarm(parent.Code))
	parent.settled = true
	c.spend(breakShare)
	if child.Changes == 0 {
		return ctx.Err()
	}
	if child.Code, err = c.lift(p.Shape, child.matrix); err != nil {
		return err
	}
	err = c.enter(ctx, child)
	child.settled = leastGain*child.Sets > parent.Sets
	return err
}

// enter measures a contender, and adds it to the contest.
func (c *contest) enter(ctx context.Context, next *contender) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	if next.waterfall, err = c.judge.Waterfall(ctx, next.Code, waterfallShare); err != nil {
		return err
	}
	c.spend(waterfallShare)
	next.Number, next.Simulated, next.Sets = len(c.all)+1, next.waterfall.FER, math.NaN()
	if next.cycles, err = CountCycles(ctx, next.Code, c.Threads); err != nil && !errors.Is(err, ErrTooDense) {
		return err
	}
	next.Crowded = len(c.all) > 0 && !next.waterfall.Direct && isCrowded(next.cycles, c.all[0].cycles, next.Code.Edges())
	mayLead := len(c.all) == 0 || c.foreseeLarge(next) < c.score(c.leader())
	if mayLead && !next.Crowded {
		next.census = search.Suspects(ctx, c.part(next, suspectsShare), next.matrix, c.fitHarm(next.Code))
		var suspects [][]int
		for _, class := range next.census {
			suspects = append(suspects, class.Sets...)
		}
		floor, err := c.judge.Floor(ctx, next.Code, suspects, floorShare)
		if err != nil {
			return err
		}
		c.spend(suspectsShare + floorShare)
		next.floor, next.Sets = &floor, floor.Sets
	}
	c.all = append(c.all, next)
	for _, one := range c.all {
		one.Large = c.foreseeLarge(one)
	}
	if c.report != nil {
		c.report(next.Candidate)
	}
	return nil
}

// isCrowded reports whether a code of so many edges has far more short cycles than a plain design.
// Past some spread the edges crowd into the end components. The waterfall still gains, but a floor
// rises that a short estimate can miss by hundreds of times.
func isCrowded(cycles, plain CycleCounts, edges int) bool {
	const mostGrowth = 1.5
	return cycles.Cycles4 > plain.Cycles4 || float64(cycles.Cycles8) > mostGrowth*float64(plain.Cycles8+int64(edges))
}

// leader returns the contender with the lowest foreseen FER.
func (c *contest) leader() *contender {
	return slices.MinFunc(c.all, func(a, b *contender) int { return cmp.Compare(c.score(a), c.score(b)) })
}
