package design

import (
	"context"
	"errors"
	"time"

	"github.com/scldpc/scldpc/design/internal/cost"
	"github.com/scldpc/scldpc/design/internal/grade"
	"github.com/scldpc/scldpc/design/internal/search"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/internal/basics/parallel"
)

// A Result is a designed code, and what was learned on the way to it.
type Result struct {
	Code *code.Code

	Pattern      []int     // the components that the search could use
	Distribution []float64 // over Pattern, from which it started

	// FourCyclesForced is true if every code of these sizes has 4-cycles. Some may
	// remain even if it is false.
	FourCyclesForced bool

	// These two are set by OptimalOverlap.
	ProtographCycles int64 // of length 6
	ProvedOptimal    bool  // no partition has fewer

	// Winner is set by ForErrorRate, once a candidate has been measured.
	Winner *Candidate
	// Suspects, from ForErrorRate, are the sets of variables that seem the most harmful, without their copies.
	Suspects [][]int
}

// Parts of a budget: for breaking absorbing sets, and for choosing the components ahead of a last lifting.
const removalShare, partitionShare = 0.3, 0.2

// New designs a code. If the context ends first, it returns the best code so far
// together with the context's error.
func New(ctx context.Context, o Options) (*Result, error) {
	o, err := o.withDefaults()
	if err != nil {
		return nil, err
	}
	d, err := o.newDraft(ctx)
	if err != nil {
		return nil, err
	}
	return &d.Result, ctx.Err()
}

// A draft is a design in the form in which a search can go on with it.
type draft struct {
	Result
	problem *search.Problem
	matrix  cost.Matrix
}

// newDraft designs a code from options that have their defaults.
func (o Options) newDraft(ctx context.Context) (*draft, error) {
	started := time.Now()
	p := &search.Problem{Seed: o.Seed, Threads: parallel.Threads(o.Threads), Effort: o.Effort, Spread: *o.Spread, Progress: o.Progress}
	p.EvenSpread = o.evenSpread
	if o.Time > 0 {
		p.Deadline = started.Add(o.Time)
	}
	if o.Objective == Objects {
		p.ObjectWeights = (*[4]float64)(o.Weights)
	} else {
		p.CycleWeights = [2]float64(o.Weights)
	}
	start, err := o.startingPoint(ctx)
	if err != nil {
		return nil, err
	}
	p.Shape, p.Distribution = o.shape(start.Pattern), start.Distribution

	result := Result{Pattern: p.Pattern, Distribution: p.Distribution}
	if o.Prelift > 1 || o.Powers == Varying {
		p = o.lastLifting(ctx, p)
	}
	result.FourCyclesForced = p.Base == nil && o.Kappa > p.FourCycleFreeColumns()
	first := p
	if o.RemoveAbsorbingSets > 0 {
		first = p.Part(0, 1-removalShare)
		first.Effort = p.Effort // so that removal starts from the code that the same seed gives without it
	}
	var m cost.Matrix
	switch o.Method {
	case Anneal:
		m = search.Anneal(ctx, first)
	case AOCPO:
		m = search.AOCPO(ctx, first, search.Drift{Total: o.D1, Each: o.D2})
	case OptimalOverlap:
		var overlap search.Overlap
		m, overlap = search.OptimalOverlap(ctx, first)
		result.ProtographCycles, result.ProvedOptimal = overlap.Cycles, overlap.Proved
	}
	if o.RemoveAbsorbingSets > 0 {
		m = search.RemoveAbsorbingSets(ctx, p.Part(1-removalShare, 1), m, o.RemoveAbsorbingSets)
	}
	result.Code, err = o.lift(p.Shape, m)
	return &draft{result, p, m}, err
}

// lastLifting chooses the components and any prelift, and returns the problem that is left.
func (o Options) lastLifting(ctx context.Context, p *search.Problem) *search.Problem {
	var m cost.Matrix
	if o.isSpread() && o.Prelift <= 1 {
		m = p.Base.Partition()
	} else {
		m = search.Anneal(ctx, p.Part(0, partitionShare))
		p = p.Part(partitionShare, 1)
	}
	p.Spread = 0
	if o.Prelift > 1 {
		p.Shape, m = p.Expanded(m, o.Z/o.Prelift)
	}
	if o.Powers == Varying {
		p.Shape, p.Distribution = p.Unrolled(m), []float64{1}
	}
	return p
}

// lift returns the code that a matrix makes, with its puncturing.
func (o Options) lift(s cost.Shape, m cost.Matrix) (*code.Code, error) {
	c, err := s.Lift(m)
	if err != nil {
		return nil, err
	}
	if o.Powers == Varying && !o.TailBiting {
		if c, err = c.AsChain(o.Replicas); err != nil {
			return nil, err
		}
	}
	return c.WithPunctured(o.punctured(c.N()))
}

// shape returns that of the first lifting.
func (o Options) shape(pattern []int) cost.Shape {
	s := cost.Shape{Gamma: o.Gamma, Kappa: o.Kappa, Pattern: pattern, Z: o.Z, Replicas: o.Replicas, TailBiting: o.TailBiting, Base: o.edges()}
	if o.Prelift > 1 {
		s.Z = o.Prelift
	}
	return s
}

// startingPoint runs GRADE on the objective. Cut short, by the context or by a
// quarter of the time budget, it returns what it has.
func (o Options) startingPoint(ctx context.Context) (grade.Optimum, error) {
	pattern, err := o.pattern()
	if err == nil && pattern != nil {
		err = o.checkShape(o.shape(pattern))
	}
	if err != nil {
		return grade.Optimum{}, err
	}
	switch {
	case o.isSpread():
		return grade.Optimum{Pattern: pattern, Distribution: o.givenDistribution()}, nil
	case pattern != nil && o.Uniform, len(pattern) == 1:
		return grade.Optimum{Pattern: pattern, Distribution: grade.Uniform(len(pattern))}, nil
	}
	sum, err := o.objectiveSum()
	if errors.Is(err, grade.ErrTooManyPrototypes) {
		err = OptionError("the base matrix is too large for GRADE; start from the uniform distribution, on a given pattern")
	}
	if err != nil {
		return grade.Optimum{}, err
	}
	if o.Time > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, o.Time/4)
		defer cancel()
	}
	var start grade.Optimum
	if pattern == nil {
		start, _, err = sum.BestPattern(ctx, o.memory(), o.PseudoMemory, o.Threads)
	} else {
		start, err = sum.Minimize(ctx, pattern)
	}
	if err != nil && !errors.Is(err, ctx.Err()) {
		return start, err
	}
	if o.Uniform {
		start.Distribution = grade.Uniform(len(start.Pattern))
	}
	return start, o.checkShape(o.shape(start.Pattern))
}

// objectiveSum returns the expected cost of a random partition. For objects it
// follows the paper in treating every prototype as one with distinct entries.
func (o Options) objectiveSum() (*grade.Sum, error) {
	names := []string{"cycle6", "cycle8"}
	if o.Objective == Objects {
		names = []string{"2-1-2", "2-1-3", "2-2-2", "3-1-3"}
	}
	sum := o.newSum()
	for k, name := range names {
		object, err := NamedObject(name)
		if err != nil {
			return nil, err
		}
		if o.Weights[k] == 0 {
			continue
		}
		classes, err := o.classes(object)
		if err != nil {
			return nil, err
		}
		for _, class := range classes {
			if o.Objective == Objects {
				class.Factors = object.graph.Typical()
			}
			sum.Add(o.Weights[k]*class.Prototypes, class.Factors)
		}
	}
	return sum, nil
}
