package design

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scldpc/scldpc/design/internal/grade"
)

// GradeOptions say what an edge distribution should avoid.
//
// With no Base, and Gamma and Kappa 0, an object counts as the probability that one candidate
// with distinct entries survives partitioning. Otherwise it counts as the expected
// number that survive, over all its prototype classes. Replicas matters only to a
// tail-biting ensemble.
type GradeOptions struct {
	Ensemble
	// Objects are summed with their Weights, which default to 1. With no objects,
	// the sum is that of the objective Cycles, which needs Gamma and Kappa.
	Objects []Object
	Weights []float64
	// Evaluate is a distribution to take as it is, instead of finding the best.
	Evaluate []float64
	Threads  int
}

// A Distribution shares the edges of the base matrix among a pattern's components.
type Distribution struct {
	Pattern      []int
	Shares       []float64
	Value        float64 // the weighted sum of the objects
	UniformValue float64 // the same with equal shares
	// Exhaustive is false if a pseudo-memory had too many patterns to try them all.
	Exhaustive bool
}

// Grade finds a locally optimal edge distribution by gradient descent.
func Grade(ctx context.Context, o GradeOptions) (Distribution, error) {
	var err error
	if o.Ensemble, err = o.withBase(); err != nil {
		return Distribution{}, err
	}
	if o.isSpread() {
		return Distribution{}, OptionError("the base matrix is already spread; to grade it, give the sum of its components")
	}
	pattern, err := o.pattern()
	if err != nil {
		return Distribution{}, err
	}
	sum, err := o.sum()
	if err != nil {
		return Distribution{}, err
	}
	if err := sum.Check(o.memory()); err != nil {
		return Distribution{}, err
	}
	best, exhaustive := grade.Optimum{Pattern: pattern}, true
	switch {
	case o.Evaluate != nil:
		best.Distribution, err = normalized(o.Evaluate, pattern)
		if err == nil {
			best.Value, _ = sum.Evaluate(pattern, best.Distribution)
		}
	case pattern == nil:
		best, exhaustive, err = sum.BestPattern(ctx, o.memory(), o.PseudoMemory, o.Threads)
	default:
		best, err = sum.Minimize(ctx, pattern)
	}
	if err != nil {
		return Distribution{}, err
	}
	uniform, _ := sum.Evaluate(best.Pattern, grade.Uniform(len(best.Pattern)))
	return Distribution{best.Pattern, best.Distribution, best.Value, uniform, exhaustive}, nil
}

func (e Ensemble) newSum() *grade.Sum {
	if e.TailBiting {
		return &grade.Sum{Ring: e.Replicas}
	}
	return &grade.Sum{}
}

func (o GradeOptions) sum() (*grade.Sum, error) {
	sized := o.Gamma != 0 || o.Kappa != 0
	if len(o.Objects) == 0 {
		if !sized {
			return nil, OptionError("weighing cycles-6 against cycles-8 needs gamma and kappa")
		}
		cycles := Options{Ensemble: o.Ensemble, Objective: Cycles, Weights: o.Weights}
		if o.Weights == nil {
			cycles.Weights = defaultWeights[Cycles]
		}
		if err := o.checkBase(); err != nil {
			return nil, err
		}
		if err := checkWeights(cycles.Weights, 2, "for cycles-6 and cycles-8"); err != nil {
			return nil, err
		}
		return cycles.objectiveSum()
	}
	if o.Weights == nil {
		o.Weights = slices.Repeat([]float64{1}, len(o.Objects))
	}
	if err := checkWeights(o.Weights, len(o.Objects), "one for each object"); err != nil {
		return nil, err
	}
	sum := o.newSum()
	for k, object := range o.Objects {
		if object.graph == nil {
			return nil, errNoObject
		}
		if !sized {
			sum.Add(o.Weights[k], object.graph.Typical())
			continue
		}
		if err := o.checkBase(); err != nil {
			return nil, err
		}
		classes, err := o.classes(object)
		if err != nil {
			return nil, err
		}
		for _, class := range classes {
			sum.Add(o.Weights[k]*class.Prototypes, class.Factors)
		}
	}
	return sum, nil
}

// normalized checks a distribution, and scales away the rounding of its digits.
func normalized(shares []float64, pattern []int) ([]float64, error) {
	sum := floats.Sum(shares)
	switch {
	case pattern == nil:
		return nil, OptionError("a distribution to evaluate needs a pattern, not a pseudo-memory")
	case len(shares) != len(pattern):
		return nil, OptionError(fmt.Sprintf("the distribution has %d shares but the pattern has %d components", len(shares), len(pattern)))
	case slices.Min(shares) < 0:
		return nil, OptionError(fmt.Sprintf("the distribution has the negative share %v", slices.Min(shares)))
	case !(math.Abs(sum-1) <= 0.0101):
		return nil, OptionError(fmt.Sprintf("the distribution sums to %.6g; it must sum to 1", sum))
	}
	return floats.ScaleTo(make([]float64, len(shares)), 1/sum, shares), nil
}
