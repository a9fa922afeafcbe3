// Package cpu is the backend that runs frames on the processor's cores.
package cpu

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels"
)

const maxThreads = 4096

type cores struct {
	threads        int
	instructionSet string
}

// New returns a backend of so many threads, using one of [kernels.InstructionSets].
// Zero threads means one for each core, and "" means the fastest set.
func New(threads int, instructionSet string) (backend.Backend, error) {
	sets := kernels.InstructionSets()
	instructionSet = cmp.Or(instructionSet, sets[0])
	switch {
	case threads < 0 || threads > maxThreads:
		return nil, fmt.Errorf("the number of threads is %d; it must be between 1 and %d, or 0 for all cores", threads, maxThreads)
	case !slices.Contains(sets, instructionSet):
		return nil, fmt.Errorf("this machine and build cannot run instruction set %q; the choices are %s", instructionSet, strings.Join(sets, ", "))
	}
	return cores{cmp.Or(threads, runtime.GOMAXPROCS(0)), instructionSet}, nil
}

func (c cores) Name() string { return "cpu/" + c.instructionSet }

func (c cores) Close() error { return nil }

func (c cores) Load(p *plan.Plan) ([]backend.Worker, error) {
	switch p.Decoder.Precision {
	case decoder.Int8:
		return load[int8](c, p), nil
	case decoder.Int16:
		return load[int16](c, p), nil
	case decoder.Float32:
		return load[float32](c, p), nil
	}
	return nil, fmt.Errorf("the CPU has no kernels in %s", p.Decoder.Precision)
}

func load[T plan.Soft](c cores, p *plan.Plan) []backend.Worker {
	newKernels := kernels.Compile[T](p, c.instructionSet)
	workers := make([]backend.Worker, c.threads)
	for i := range workers {
		w := &worker[T]{plan: p, posteriors: make([]T, p.Inputs())}
		w.sampler, w.lanes = newKernels()
		if p.Recording != nil {
			w.receiver = kernels.NewReceiver[T](p, c.instructionSet, w.lanes.Slots())
		}
		workers[i] = w
	}
	return workers
}
