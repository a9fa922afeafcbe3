package kernels

import (
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/decode"
	"github.com/scldpc/scldpc/kernels/internal/qspa"
	"github.com/scldpc/scldpc/kernels/internal/receiver"
	"github.com/scldpc/scldpc/kernels/internal/sample"
	"github.com/scldpc/scldpc/kernels/internal/simd"
	"github.com/scldpc/scldpc/kernels/internal/window"
)

// Compile prepares a plan whose precision is T for one of the [InstructionSets]. Each
// call of the function it returns makes the kernels for one goroutine.
func Compile[T plan.Soft](p *plan.Plan, instructionSet string) func() (backend.Sampler[T], backend.Lanes[T]) {
	return instanceOf[T]().compile(p, instructionSet)
}

// NewReceiver returns the receiver of a recording plan whose precision is T, for one of the
// [InstructionSets] and a decoder of so many slots.
func NewReceiver[T plan.Soft](p *plan.Plan, instructionSet string, slots int) backend.Receiver[T] {
	return instanceOf[T]().newReceiver(p, instructionSet, slots)
}

// An instance is the generic kernels in one precision.
//
// Go compiles generic code in each package that names it, and inlines only from what that package
// imports. Compiled for a caller, which cannot import simd, the kernels' loops over lanes would
// allocate. So only this package names them.
type instance[T plan.Soft] struct {
	compile     func(p *plan.Plan, instructionSet string) func() (backend.Sampler[T], backend.Lanes[T])
	newReceiver func(p *plan.Plan, instructionSet string, slots int) backend.Receiver[T]
}

var instances = []any{
	instance[int8]{compile[int8], newReceiver[int8]},
	instance[int16]{compile[int16], newReceiver[int16]},
	instance[float32]{compile[float32], newReceiver[float32]},
}

func instanceOf[T plan.Soft]() instance[T] {
	for _, each := range instances {
		if found, ok := each.(instance[T]); ok {
			return found
		}
	}
	panic("a precision has no instance of the kernels")
}

func compile[T plan.Soft](p *plan.Plan, instructionSet string) func() (backend.Sampler[T], backend.Lanes[T]) {
	set := simd.Sets()[instructionSet]
	if rule, _ := p.Decoder.Rule.Traits(); rule.Flips {
		newFlipper := any(decode.CompileFlipper(p)).(func() backend.Lanes[T])
		return func() (backend.Sampler[T], backend.Lanes[T]) { return sample.New[T](p, set), newFlipper() }
	}
	decoding := decodingSet(p, set)
	graph, newLanes := compileDecoder[T](p, decoding)
	return func() (backend.Sampler[T], backend.Lanes[T]) {
		if p.Stages != nil {
			return sample.New[T](p, set), window.New(p, graph, newLanes(), decoding)
		}
		return sample.New[T](p, set), newLanes()
	}
}

func compileDecoder[T plan.Soft](p *plan.Plan, set *simd.Set) (*plan.Graph, func() window.Staged[T]) {
	if p.Decoder.Spectral == nil {
		return decode.Compile[T](p, set)
	}
	graph, newLanes := qspa.Compile(p, set)
	return graph, any(newLanes).(func() window.Staged[T])
}

func newReceiver[T plan.Soft](p *plan.Plan, instructionSet string, slots int) backend.Receiver[T] {
	return receiver.New[T](p, simd.Sets()[instructionSet], slots)
}
