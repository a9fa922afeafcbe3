package design

import (
	"fmt"
	"slices"

	"github.com/scldpc/scldpc/design/internal/cost"
	"github.com/scldpc/scldpc/design/internal/grade"
	"github.com/scldpc/scldpc/host/code"
)

// Limits on a base matrix that is given.
const (
	maxBaseRows   = 256
	maxBaseDegree = 128 // of a column
)

// withBase checks a given base matrix, and takes from it the sizes and any memory.
func (e Ensemble) withBase() (Ensemble, error) {
	if e.Base == nil {
		return e, nil
	}
	if err := checkProtograph(e.Base); err != nil {
		return e, err
	}
	gamma, kappa := len(e.Base.Components[0]), len(e.Base.Components[0][0])
	wrongGamma, wrongKappa := e.Gamma != 0 && e.Gamma != gamma, e.Kappa != 0 && e.Kappa != kappa
	if wrongGamma || wrongKappa {
		return e, OptionError(fmt.Sprintf("the base matrix is %d×%d, which gamma and kappa contradict; leave them out", gamma, kappa))
	}
	e.Gamma, e.Kappa = gamma, kappa
	if !e.isSpread() {
		return e, nil
	}
	memory := len(e.Base.Components) - 1
	switch {
	case len(e.Pattern) > 0 || e.PseudoMemory != 0:
		return e, OptionError("the base matrix is already spread, so it takes no pattern or pseudo-memory")
	case e.Memory != 0 && e.Memory != memory:
		return e, OptionError(fmt.Sprintf("the memory is %d, but the base matrix has %d components, which make a memory of %d", e.Memory, memory+1, memory))
	}
	e.Memory = memory
	return e, nil
}

func checkProtograph(p *code.Protograph) error {
	if len(p.Components) == 0 || len(p.Components[0]) == 0 || len(p.Components[0][0]) == 0 {
		return OptionError("the base matrix is empty")
	}
	gamma, kappa := len(p.Components[0]), len(p.Components[0][0])
	if gamma > maxBaseRows || kappa > maxKappa {
		return OptionError(fmt.Sprintf("the base matrix is %d×%d; the limit is %d×%d", gamma, kappa, maxBaseRows, maxKappa))
	}
	degrees := make([]int, kappa)
	for _, counts := range p.Components {
		ragged := slices.ContainsFunc(counts, func(row []int) bool { return len(row) != kappa })
		if ragged || len(counts) != gamma {
			return OptionError(fmt.Sprintf("every component of the base matrix must be %d×%d", gamma, kappa))
		}
		for _, row := range counts {
			for j, count := range row {
				if count < 0 || count > maxBaseDegree {
					return OptionError(fmt.Sprintf("the base matrix has the entry %d; a count of edges must be in 0…%d", count, maxBaseDegree))
				}
				degrees[j] += count
			}
		}
	}
	for j, degree := range degrees {
		if degree < 1 || degree > maxBaseDegree {
			return OptionError(fmt.Sprintf("column %d of the base matrix, counted from 0, has %d edges; it must have 1…%d", j, degree, maxBaseDegree))
		}
	}
	return checkPunctured(p.Punctured, kappa)
}

func checkPunctured(columns []int, kappa int) error {
	for _, j := range columns {
		if j < 0 || j >= kappa {
			return OptionError(fmt.Sprintf("the punctured column %d is outside 0…%d", j, kappa-1))
		}
	}
	if len(slices.Compact(slices.Sorted(slices.Values(columns)))) == kappa {
		return OptionError("every column of the base matrix is punctured; at least one must be sent")
	}
	return nil
}

// isSpread reports whether the edge spreading is given.
func (e Ensemble) isSpread() bool { return e.Base != nil && len(e.Base.Components) > 1 }

// isAllOnes reports whether this is an ensemble of the paper: γ×κ ones, still to be partitioned.
func (e Ensemble) isAllOnes() bool {
	if e.Base == nil {
		return true
	}
	if e.isSpread() || e.Gamma < 2 || e.Gamma > maxGamma {
		return false
	}
	return !slices.ContainsFunc(slices.Concat(e.Base.Components[0]...), func(count int) bool { return count != 1 })
}

// edges returns the base matrix as the search takes it.
func (e Ensemble) edges() *cost.Base {
	if e.isAllOnes() {
		return nil
	}
	return cost.NewBase(e.Base.Components, e.isSpread())
}

// classes returns an object's prototypes in the base matrix.
func (e Ensemble) classes(object Object) ([]grade.Class, error) {
	if e.isAllOnes() {
		return object.graph.Classes(e.Gamma, e.Kappa)
	}
	return object.graph.ClassesIn(e.Base.Components[0])
}

// givenDistribution returns the share of the edges in each component of the base matrix.
func (e Ensemble) givenDistribution() []float64 {
	edges := slices.Concat(e.edges().Components...)
	shares := make([]float64, len(e.Base.Components))
	for _, component := range edges {
		shares[component] += 1 / float64(len(edges))
	}
	return shares
}

// checkEdges refuses options that only an all-ones base matrix takes.
func (o Options) checkEdges() error {
	const which = "an all-ones base matrix with no given spreading, no prelift and repeating powers"
	switch {
	case o.Prelift < 0 || o.Z%max(o.Prelift, 1) != 0:
		return OptionError(fmt.Sprintf("the prelift is %d; it must be positive and divide z, which is %d", o.Prelift, o.Z))
	case o.Prelift > min(maxKappa/o.Kappa, maxBaseRows/o.Gamma):
		return OptionError(fmt.Sprintf("a prelift of %d takes the base matrix past the limit of %d×%d", o.Prelift, maxBaseRows, maxKappa))
	case !slices.Contains([]Powers{"", Repeating, Varying}, o.Powers):
		return OptionError(fmt.Sprintf("unknown powers %q; the choices are repeating, varying", o.Powers))
	case o.isAllOnes() && o.Prelift <= 1 && o.Powers != Varying:
		return nil
	case o.Objective == Objects:
		return OptionError("the objective objects needs " + which + "; use the objective cycles")
	case o.Method != "" && o.Method != Anneal:
		return OptionError(fmt.Sprintf("the method %s needs %s; use the method anneal", o.Method, which))
	case o.isSpread() && o.Spread != nil && *o.Spread != 0:
		return OptionError("the base matrix is already spread, so a reward for spread can change nothing")
	case o.isSpread() && o.Uniform:
		return OptionError("the base matrix is already spread, so it starts from no distribution")
	}
	return nil
}

// checkParallel refuses more parallel edges in a component than there are powers to tell them apart.
func (o Options) checkParallel(s cost.Shape) error {
	if o.Base == nil {
		return nil
	}
	most := slices.Max(slices.Concat(slices.Concat(o.Base.Components...)...))
	if !o.isSpread() {
		most = (most + len(s.Pattern) - 1) / len(s.Pattern)
	}
	if most <= s.Z {
		return nil
	}
	name := "z"
	if o.Prelift > 1 {
		name = "the prelift"
	}
	return OptionError(fmt.Sprintf("%d parallel edges share a component, so %s must be at least %d; it is %d", most, name, most, s.Z))
}

// hasParallelEdges reports whether some entry of the base matrix has several edges, over all components.
func (e Ensemble) hasParallelEdges() bool {
	base := e.edges()
	return base != nil && slices.ContainsFunc(base.Rows, func(rows []int) bool { return len(slices.Compact(rows)) < len(rows) })
}

// punctured returns the bits that lift the base matrix's punctured columns, in a code of length n.
func (o Options) punctured(n int) (bits []int) {
	for bit := 0; o.Base != nil && bit < n; bit++ {
		if slices.Contains(o.Base.Punctured, bit/o.Z%o.Kappa) {
			bits = append(bits, bit)
		}
	}
	return bits
}
