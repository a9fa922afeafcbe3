// Package conformance is the one suite that every backend must pass: on each case
// it must give, frame by frame, what a reference backend gives.
package conformance

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

// A Case is a task, and how much of it to run.
type Case struct {
	Name   string
	Task   plan.Task
	Frames int
	// Quick marks the few small cases that together reach every kind of decoder.
	Quick bool
}

// ErrDiffers marks a subject that ran, but gave other answers.
var ErrDiffers = errors.New("differs from")

// firstFrame makes the frame numbers carry from their low word into their high one.
const firstFrame = 1<<32 - 3

// Check compares each of the subjects with the reference, and describes the first
// difference.
func (c Case) Check(ctx context.Context, reference backend.Backend, subjects ...backend.Backend) error {
	p, err := plan.New(c.Task)
	if err != nil {
		return err
	}
	inputs := randomInputs(p, min(c.Frames, 1+200_000/p.Inputs()))
	want, err := c.run(ctx, reference, p, inputs)
	if err != nil {
		return err
	}
	for _, subject := range subjects {
		got, err := c.run(ctx, subject, p, inputs)
		if err != nil {
			return err
		}
		if err := got.compare(want, p.Inputs()); err != nil {
			return fmt.Errorf("%s %w %s on %s: %w", subject.Name(), ErrDiffers, reference.Name(), c.Name, err)
		}
	}
	return nil
}

// A record is all that a backend gave for a case.
type record struct {
	tallies    []backend.Tally
	outcomes   []backend.Outcome
	posteriors backend.Frames
}

func (c Case) run(ctx context.Context, b backend.Backend, p *plan.Plan, inputs backend.Frames) (r record, err error) {
	workers, err := b.Load(p)
	if err != nil {
		return r, err
	}
	defer func() { err = cmp.Or(err, backend.CloseAll(workers)) }()
	// Single frames show each frame's iterations, and leave most lanes idle.
	first := uint64(firstFrame)
	for i, count := range []int{1, 1, c.Frames, 0} {
		tally, err := workers[i%len(workers)].Run(ctx, first, uint64(count))
		if err != nil {
			return r, err
		}
		r.tallies, first = append(r.tallies, tally), first+uint64(count)
	}
	r.posteriors = backend.NewFrames(p, inputs.Len()/p.Inputs())
	r.outcomes, err = workers[0].Decode(ctx, inputs, r.posteriors)
	return r, err
}

func (got record) compare(want record, n int) error {
	for i, tally := range got.tallies {
		if err := firstDifference("failure", tally.Failures, want.tallies[i].Failures); err != nil {
			return err
		}
		if tally.Iterations != want.tallies[i].Iterations {
			return fmt.Errorf("run %d took %d iterations, not %d", i, tally.Iterations, want.tallies[i].Iterations)
		}
	}
	what := fmt.Sprintf("with %d to a frame, posterior", n)
	return cmp.Or(
		firstDifference("the outcome of given frame", got.outcomes, want.outcomes),
		firstDifference(what, got.posteriors.Floats(), want.posteriors.Floats()))
}

func firstDifference[T comparable](what string, got, want []T) error {
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			return fmt.Errorf("%s %d is %+v, not %+v", what, i, got[i], want[i])
		}
	}
	if !slices.Equal(got, want) {
		return fmt.Errorf("the count of %ss is %d, not %d", what, len(got), len(want))
	}
	return nil
}

// randomInputs returns frames that range from clean to hopeless. Some values are
// zero and some extreme, and some frames are upside down, which is a codeword where
// every check has even degree.
func randomInputs(p *plan.Plan, count int) backend.Frames {
	random := rand.New(rand.NewPCG(uint64(count), 0))
	values, n, limit := make([]float32, count*p.Inputs()), p.Inputs(), float64(p.Decoder.InputLimit)
	for frame := range count {
		noise, sign := 0.25+0.6*random.Float64(), 1.0
		if frame%4 == 3 {
			sign = -1
		}
		for i := frame * n; i < (frame+1)*n; i++ {
			y := sign + noise*random.NormFloat64()
			switch random.IntN(50) {
			case 0:
				y = 0
			case 1:
				y *= 100
			}
			values[i] = float32(4 * y)
			if p.Decoder.Quantised() {
				values[i] = float32(math.Trunc(max(-limit, min(y*limit/2, limit))))
			}
		}
	}
	return backend.FramesOf(p, values)
}
