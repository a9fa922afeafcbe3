package kernels

import (
	"maps"
	"slices"

	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/backend"
	"github.com/scldpc/scldpc/internal/plan"
)

// InstructionSets lists the forms of the kernels that this machine and build can
// run, fastest first: "avx512", "avx2", and always "go".
func InstructionSets() []string {
	sets := vectorSets()
	widestFirst := func(a, b string) int { return sets[b].vectorBytes - sets[a].vectorBytes }
	return append(slices.SortedFunc(maps.Keys(sets), widestFirst), "go")
}

// Compile prepares a plan whose precision is T for one of the [InstructionSets]. Each
// call of the function it returns makes the kernels for one goroutine.
func Compile[T plan.Soft](p *plan.Plan, instructionSet string) func() (backend.Sampler[T], backend.Lanes[T]) {
	if instructionSet == "go" {
		flat := p.Graph.Flat()
		return func() (backend.Sampler[T], backend.Lanes[T]) {
			return plainSampler[T]{&p.Sampler}, newPlainLanes(flat, &p.Decoder, newCheckRule[T](&p.Decoder, flat.RowWeight))
		}
	}
	set := vectorSets()[instructionSet]
	l := newLayout(p.Graph, bestShape[T](p, set))
	return func() (backend.Sampler[T], backend.Lanes[T]) {
		return newVectorSampler[T](&p.Sampler, set), newVectorLanes[T](l, &p.Decoder, set)
	}
}

func newCheckRule[T plan.Soft](d *plan.Decoder, degree int) checkRule[T] {
	switch {
	case d.Precision == decoder.Int8:
		return any(minSumInt8(d)).(checkRule[T])
	case d.Rule == decoder.MinSum:
		return any(minSumFloat(d)).(checkRule[T])
	}
	return any(sumProduct(d, degree)).(checkRule[T])
}
