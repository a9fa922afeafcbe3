// Package backend is the contract between what runs frames and what counts them.
//
// A frame's outcome is a function of the plan and the frame's number alone. It
// never depends on the backend, the worker, or the frames run beside it.
package backend

import (
	"cmp"
	"context"

	"github.com/scldpc/scldpc/internal/engine/plan"
)

// A Backend runs plans on some hardware.
type Backend interface {
	// Name says what runs, such as "cpu/avx512".
	Name() string
	// Load returns workers for a plan. Keeping all of them busy fills the hardware.
	Load(p *plan.Plan) ([]Worker, error)
	// Close frees the hardware. Workers must be closed first.
	Close() error
}

// A Worker runs frames of one plan, for one goroutine at a time. When the context
// ends, a call soon returns its error and no results.
type Worker interface {
	// Width is the number of frames in flight at once. Calls of many times that
	// many frames run at full speed.
	Width() int
	// Run samples and decodes frames first…first+count−1.
	Run(ctx context.Context, first, count uint64) (Tally, error)
	// Decode decodes the given frames and, unless posteriors is empty, stores their
	// final posteriors there. Inputs of punctured and pinned bits are ignored. On
	// magnetic recording it runs the decoder alone, for one round.
	Decode(ctx context.Context, inputs, posteriors Frames) ([]Outcome, error)
	Close() error
}

// An Outcome is the end of one frame, judged against the all-zero word.
type Outcome struct {
	Iterations int // summed over a window's positions, or over the rounds of recording
	BitErrors  int // among the counted bits; the frame failed if there are any
}

// A Failure is a frame that ended with bit errors.
type Failure struct {
	Frame uint64
	Outcome
}

// A Tally sums up a range of frames.
type Tally struct {
	Iterations uint64    // over all frames
	Failures   []Failure // in order of frame
}

// CloseAll closes every worker.
func CloseAll(workers []Worker) error {
	var err error
	for _, worker := range workers {
		err = cmp.Or(err, worker.Close())
	}
	return err
}
