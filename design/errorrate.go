package design

import (
	"context"
	"time"

	"github.com/scldpc/scldpc/host/code"
)

// A Judge measures codes on one channel with one decoder, for [ForErrorRate]. Each call may spend
// a share of the design's whole budget. Package [github.com/scldpc/scldpc/host/judge] has one.
type Judge interface {
	// Waterfall simulates a code at a point that is noisy enough to count errors.
	Waterfall(ctx context.Context, c *code.Code, share float64) (Waterfall, error)
	// Sets says on which small sets the decoder fails at the operating point, however roughly.
	// The suspects are sets of variables that deserve a look, and beside is the FER of other failures.
	Sets(ctx context.Context, c *code.Code, suspects [][]int, beside, share float64) ([]BlamedSets, error)
	// Large estimates the FER of the other failures at the operating point itself. It may well err low.
	Large(ctx context.Context, c *code.Code, share float64) (float64, error)
}

// A Waterfall is a counted FER, and what follows from it. Both FERs are above 0.
type Waterfall struct {
	Counted float64
	FER     float64 // at the operating point, of failures like those counted
	// Direct says that it was counted at the operating point itself, from errors enough to rely on.
	Direct bool
}

// BlamedSets are sets of one shape on which the decoder fails.
type BlamedSets struct {
	Sets [][]int // of variables, one for each group of circulant shifts
	// Blames, if not nil, say in what proportions those share the FER.
	Blames []float64
	B      int     // the checks that each leaves unsatisfied
	FER    float64 // of them all, with their shifts
}

// A Candidate is a code that [ForErrorRate] has tried.
type Candidate struct {
	Number int // from 1
	Spread float64
	// Parent, if not 0, is the candidate whose sets were broken to make this one, by so many Changes.
	Parent, Changes int

	Simulated float64 // the FER that the Judge counted
	// Large and Sets are the foreseen FERs at the operating point. They serve only to compare
	// candidates, and flatter the winner.
	Large, Sets float64
	// Crowded rules a candidate out, unmeasured, for having far more short cycles than an earlier one.
	Crowded bool
}

// ForErrorRate designs the code with the lowest FER that it can find, as the judge measures it.
//
// It starts from the design of [New]. It seeks the spread at which the waterfall and the floor
// balance, breaks the sets that make the floor, and tries other seeds. It leaves alone the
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
	first, err := c.anneal(ctx, *c.Spread)
	if err != nil {
		return nil, err
	}
	c.shape, c.punctured = first.problem.Shape, first.Code.Punctured()
	c.harm = c.fitHarm()
	if err := c.enter(ctx, first); err != nil {
		return &first.Result, err
	}
	c.chooseCost()
	for err == nil && c.left() >= annealShare {
		err = c.step(ctx)
	}
	leader := c.leader()
	leader.Winner = &leader.Candidate
	return &leader.Result, err
}
