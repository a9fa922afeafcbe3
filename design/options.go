package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/scldpc/scldpc/design/internal/cost"
	"github.com/scldpc/scldpc/design/internal/search"
	"github.com/scldpc/scldpc/host/code"
)

// An OptionError says why options ask for something impossible.
type OptionError string

func (e OptionError) Error() string { return string(e) }

// A Method is a way to search.
type Method string

const (
	// Anneal optimises the partition and the lifting together. It is the default.
	Anneal Method = "anneal"
	// AOCPO is the paper's method: a greedy search for the partition near GRADE's
	// distribution, then one for the lifting.
	AOCPO Method = "ao-cpo"
	// OptimalOverlap seeks the partition with the fewest 6-cycles in its protograph
	// by branch and bound, then anneals the lifting. It suits small patterns.
	OptimalOverlap Method = "oo"
)

// An Objective is what a design has few of. Having no 4-cycles always comes first.
type Objective string

const (
	// Cycles weighs cycles-6 and cycles-8, by default as 1000 and 1. It is the default.
	Cycles Objective = "cycles"
	// Objects weighs 2-1-2, 2-1-3, 2-2-2 and 3-1-3 objects, by default as 5000, 68,
	// 150 and 1, which gives each of the last three a like share of the cost.
	Objects Objective = "objects"
)

// Powers says whether the replicas of a chain share their circulant powers.
type Powers string

const (
	// Repeating gives every replica the same powers, as the paper does.
	Repeating Powers = "repeating"
	// Varying gives each replica its own. Repeating would leave parallel edges with short cycles
	// and light codewords that no powers remove.
	Varying Powers = "varying"
)

const defaultSpread, maxSpread = 3.0, 100

var defaultWeights = map[Objective][]float64{
	Cycles:  {1000, 1},
	Objects: {5000, 68, 150, 1},
}

// An Ensemble is a family of randomly partitioned codes.
type Ensemble struct {
	Gamma, Kappa int // rows and columns of the base matrix
	Memory       int // the largest component; 0 takes it from Pattern

	// At most one of these two narrows the components from all of 0…Memory.
	Pattern      []int // exactly these, increasing from 0
	PseudoMemory int   // the best pattern of PseudoMemory+1 components

	Replicas   int
	TailBiting bool

	// Base, if set, replaces the γ×κ ones, and gives Gamma and Kappa. One matrix is
	// partitioned as they would be. Several are an edge spreading, which gives Memory too.
	Base *code.Protograph
}

// Options describe a code to design. The sizes are required, and the rest have
// defaults. With no memory, the replicas default to 1, which makes a block code.
type Options struct {
	Ensemble
	Z int // circulant size
	// Prelift, if above 1, lifts the base matrix by so much first, and then by circulants of
	// Z/Prelift. That parts parallel edges, and allows a larger girth and distance.
	Prelift int
	// Powers defaults to Varying for a base matrix with parallel edges and no Prelift, and
	// otherwise to Repeating.
	Powers Powers

	Method    Method
	Objective Objective
	Weights   []float64 // one for each thing that the objective counts
	// Spread is Anneal's reward S for columns that reach far along the chain, which
	// lower the error rate in the waterfall at the price of more cycles. It minimises
	// cost·exp(−S·V), where V is the mean of ((p − q)/Memory)² over the pairs of
	// components in a column. It defaults to 3 for Objects with their default
	// weights, and otherwise to 0.
	Spread  *float64
	Uniform bool // start from the uniform distribution instead of GRADE's

	// D1 and D2 bound how far AOCPO moves the numbers of entries in the components,
	// in all and in any one. They default to γκ/4 and a quarter of that, rounded up.
	D1, D2 int

	// RemoveAbsorbingSets makes the design end by changing powers to break the
	// absorbing sets of up to this many variables.
	RemoveAbsorbingSets int

	Seed    uint64
	Threads int
	// Effort scales the work that Anneal and OptimalOverlap do, from a default of 1.
	// The design is then a function of the options and the seed alone.
	Effort float64
	// Time is a budget to use instead of Effort.
	Time time.Duration
	// Progress, if set, is told from time to time what fraction is done.
	Progress func(fraction float64)

	evenSpread bool // ForErrorRate's own spreads widen all columns alike
}

// Limits that refuse a mistyped size before it exhausts the machine.
const (
	maxGamma      = 24
	maxKappa      = 1024
	maxMemory     = 1000
	maxTableBytes = 1 << 30 // for each chain of a search
	maxWalks      = 4e9     // through three columns of the base matrix
	maxPairs      = 4e9     // of cycles on a common check, to be compared for objects
	maxSetSize    = 64
)

// pattern checks the ensemble's components. It returns nil for a pattern that is
// still to be chosen.
func (e Ensemble) pattern() ([]int, error) {
	memory := e.memory()
	switch {
	case memory < 0 || memory > maxMemory:
		return nil, OptionError(fmt.Sprintf("the memory is %d; it must be in 0…%d", memory, maxMemory))
	case e.TailBiting && e.Replicas <= memory:
		return nil, OptionError(fmt.Sprintf("a tail-biting code of memory %d needs more than %d replicas, and has %d", memory, memory, e.Replicas))
	case len(e.Pattern) > 0 && e.PseudoMemory != 0:
		return nil, OptionError("give a pattern or a pseudo-memory, not both")
	case e.PseudoMemory < 0 || e.PseudoMemory > memory:
		return nil, OptionError(fmt.Sprintf("the pseudo-memory is %d; it must be at least 1 and at most the memory, %d", e.PseudoMemory, memory))
	case e.PseudoMemory > 0:
		return nil, nil
	case len(e.Pattern) == 0:
		full := make([]int, memory+1)
		for k := range full {
			full[k] = k
		}
		return full, nil
	}
	for k, component := range e.Pattern {
		startsWrong, falls := k == 0 && component != 0, k > 0 && component <= e.Pattern[k-1]
		if startsWrong || falls {
			return nil, OptionError(fmt.Sprintf("the pattern %v must start at 0 and increase", e.Pattern))
		}
	}
	if last := e.Pattern[len(e.Pattern)-1]; last != memory {
		return nil, OptionError(fmt.Sprintf("the pattern ends at %d but the memory is %d; they must agree", last, memory))
	}
	return slices.Clone(e.Pattern), nil
}

func (e Ensemble) memory() int {
	if e.Memory == 0 && len(e.Pattern) > 0 {
		return slices.Max(e.Pattern)
	}
	return e.Memory
}

func (e Ensemble) checkBase() error {
	switch {
	case e.Base != nil: // withBase has checked it
	case e.Gamma < 2 || e.Gamma > maxGamma:
		return OptionError(fmt.Sprintf("gamma is %d; it must be in 2…%d", e.Gamma, maxGamma))
	case e.Kappa < 2 || e.Kappa > maxKappa:
		return OptionError(fmt.Sprintf("kappa is %d; it must be in 2…%d", e.Kappa, maxKappa))
	}
	return nil
}

func checkWeights(weights []float64, count int, of string) error {
	if len(weights) != count {
		return OptionError(fmt.Sprintf("there are %d weights, but %d are needed: %s", len(weights), count, of))
	}
	for _, w := range weights {
		if !(w >= 0 && w <= 1e15) {
			return OptionError(fmt.Sprintf("the weight %v is not in 0…1e15", w))
		}
	}
	if slices.Max(weights) == 0 {
		return OptionError("all the weights are 0; at least one must be positive")
	}
	return nil
}

// withDefaults checks the options and fills in what they leave out.
func (o Options) withDefaults() (Options, error) {
	var err error
	if o.Ensemble, err = o.withBase(); err != nil {
		return o, err
	}
	if _, err := o.pattern(); err != nil {
		return o, err
	}
	if o.Replicas == 0 && o.memory() == 0 {
		o.Replicas = 1
	}
	if err := cmp.Or(o.checkBase(), o.checkSearch(), o.checkSize()); err != nil {
		return o, err
	}
	if err := o.checkEdges(); err != nil {
		return o, err
	}
	if o.Powers == "" && o.Prelift <= 1 && o.hasParallelEdges() {
		o.Powers = Varying
	}
	if o.Powers == "" || o.Replicas == 1 {
		o.Powers = Repeating
	}
	o.Method, o.Objective, o.Effort = cmp.Or(o.Method, Anneal), cmp.Or(o.Objective, Cycles), cmp.Or(o.Effort, 1)
	o.D1 = cmp.Or(o.D1, max(2, (o.Gamma*o.Kappa+3)/4))
	o.D2 = cmp.Or(o.D2, (o.D1+3)/4)
	if o.Progress == nil {
		o.Progress = func(float64) {}
	}
	if o.Spread == nil {
		o.Spread = new(0.0)
		if o.Method == Anneal && o.Objective == Objects && o.Weights == nil {
			o.Spread = new(defaultSpread)
		}
	}
	if o.Weights == nil {
		o.Weights = defaultWeights[o.Objective]
	}
	switch o.Objective {
	case Cycles:
		return o, checkWeights(o.Weights, 2, "for cycles-6 and cycles-8")
	case Objects:
		return o, checkWeights(o.Weights, 4, "for 2-1-2, 2-1-3, 2-2-2 and 3-1-3 objects")
	}
	return o, OptionError(fmt.Sprintf("unknown objective %q; the choices are cycles, objects", o.Objective))
}

func (o Options) checkSearch() error {
	switch {
	case !slices.Contains([]Method{"", Anneal, AOCPO, OptimalOverlap}, o.Method):
		return OptionError(fmt.Sprintf("unknown method %q; the choices are anneal, ao-cpo, oo", o.Method))
	case o.D1 < 0 || o.D2 < 0 || o.Threads < 0 || o.Time < 0:
		return OptionError("d1, d2, the threads and the time cannot be negative")
	case (o.D1 != 0 || o.D2 != 0) && o.Method != AOCPO:
		return OptionError("d1 and d2 belong to the method ao-cpo")
	case o.Spread != nil && !(*o.Spread >= 0 && *o.Spread <= maxSpread):
		return OptionError(fmt.Sprintf("the spread is %v; it must be in 0…%d", *o.Spread, maxSpread))
	case o.Spread != nil && *o.Spread != 0 && cmp.Or(o.Method, Anneal) != Anneal:
		return OptionError("the spread belongs to the method anneal")
	case !(o.Effort >= 0) || math.IsInf(o.Effort, 1):
		return OptionError(fmt.Sprintf("the effort is %v; it must be a positive number", o.Effort))
	case o.Effort != 0 && o.Time != 0:
		return OptionError("give an effort or a time, not both")
	case o.RemoveAbsorbingSets < 0 || o.RemoveAbsorbingSets > maxSetSize:
		return OptionError(fmt.Sprintf("the size of the absorbing sets to remove is %d; it must be in 1…%d", o.RemoveAbsorbingSets, maxSetSize))
	case o.Objective == Objects && o.Gamma < 3 && o.isAllOnes():
		return OptionError("with gamma 2 a code has no concatenated cycles; use the objective cycles")
	}
	return nil
}

func (o Options) checkSize() error {
	if err := o.checkBase(); err != nil {
		return err
	}
	if o.Kappa <= o.Gamma && o.Base != nil {
		return OptionError(fmt.Sprintf("the base matrix has %d rows and %d columns; a code needs more columns than rows", o.Gamma, o.Kappa))
	}
	if o.Kappa <= o.Gamma {
		return OptionError(fmt.Sprintf("kappa is %d and gamma is %d; a code needs more columns (kappa) than rows (gamma)", o.Kappa, o.Gamma))
	}
	// Any matrix of these sizes will do to check them: one with the last component throughout.
	s := o.shape([]int{o.memory()})
	s.Z = o.Z
	m := make(cost.Matrix, o.Kappa)
	for j := range m {
		m[j] = slices.Repeat([]cost.Entry{{Component: o.memory()}}, s.Degree(j))
	}
	coupling := s.Coupling(m)
	coupling.Parallel = nil
	_, err := code.NewCoupled(coupling)
	if err != nil {
		return OptionError(err.Error())
	}
	return nil
}

// checkShape refuses what the search could not hold, once the pattern is known.
func (o Options) checkShape(s cost.Shape) error {
	if err := o.checkParallel(s); err != nil {
		return err
	}
	gamma, kappa := float64(s.Gamma), float64(s.Kappa)
	if bytes := s.Bytes(); bytes > maxTableBytes {
		return OptionError(fmt.Sprintf("the search would need %.1f GB of tables for each thread; lower the memory or z, or set a pseudo-memory", bytes/1e9))
	}
	if s.Base != nil || o.Prelift > 1 || o.Powers == Varying {
		copies := float64(max(o.Prelift, 1))
		if o.Powers == Varying {
			copies *= float64(o.Replicas)
		}
		if s.Walks()*copies > maxWalks && o.Weights[1] > 0 {
			return OptionError("the base matrix is too dense to search for cycles-8; weigh cycles-6 alone with the weights 1,0")
		}
		return nil
	}
	if kinds := math.Pow(float64(len(s.Pattern)), gamma); o.Method == OptimalOverlap && kinds > search.MaxColumnKinds {
		return OptionError(fmt.Sprintf("optimal overlap takes at most %d kinds of column, and %d components in %d rows make %.0f; lower the pseudo-memory or use the method anneal",
			search.MaxColumnKinds, len(s.Pattern), s.Gamma, kinds))
	}
	if ways := (gamma - 1) * kappa; ways*ways*ways*gamma/2 > maxWalks && (o.Objective == Objects || o.Weights[1] > 0) {
		return OptionError("the base matrix is too large to search for cycles-8; lower gamma or kappa, or weigh cycles-6 alone with the weights 1,0")
	}
	if bytes, pairs := s.ObjectLoad(); o.Objective == Objects && (pairs > maxPairs || bytes > maxTableBytes) {
		return OptionError("this code has too many cycles to count their pairs; raise z or the memory, or use the objective cycles")
	}
	return nil
}
