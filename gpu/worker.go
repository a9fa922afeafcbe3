//go:build cuda

package gpu

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"unsafe"

	"gorgonia.org/cu"

	"github.com/scldpc/scldpc/internal/engine/backend"
)

// maxBatch is the most frames that the card is given at once, so there is a record for each.
const maxBatch = 1 << 18

// A worker launches one program on a stream of its own.
type worker struct {
	*program
	card   *card
	queue  *queue
	blocks int

	devicePlan, counters, records, workspace cu.DevicePtr

	stagingBytes    int // for given frames, in inputs and outputs together
	inputs, outputs cu.DevicePtr
}

func (w *worker) Width() int { return w.blocks * w.layout.slots() }

func (w *worker) Close() error { return w.card.do(w.queue.close) }

// batches runs count frames, at most limit at a time, by calls of step.
func (w *worker) batches(ctx context.Context, count, limit uint64, step func(done, frames uint64) error) error {
	for done := uint64(0); done < count; done += limit {
		err := w.card.do(func() error { return step(done, min(count-done, limit)) })
		if errors.Is(err, errInterrupted) {
			return ctx.Err()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

var errInterrupted = errors.New("the context has ended")

// A batch is frames first…first+frames−1, or as many given ones.
type batch struct {
	first, frames   uint64
	inputs, outputs cu.DevicePtr
}

// run launches the kernel until no block is left parked, and returns the batch's counts.
func (w *worker) run(ctx context.Context, b batch) (iterations uint64, records []record, err error) {
	var total counters
	for resume := false; !resume || total.parked > 0; resume = true {
		if ctx.Err() != nil {
			return 0, nil, errInterrupted
		}
		total, err = w.launch(b, total, resume)
		if err != nil {
			return 0, nil, err
		}
	}
	recordsMissing := b.inputs != 0 && total.records != b.frames
	if total.next < b.frames || total.iterations < b.frames || total.records > b.frames || recordsMissing {
		return 0, nil, fmt.Errorf("a batch of %d frames returned the impossible counts %+v", b.frames, total)
	}
	if total.records > 0 {
		records = make([]record, total.records)
		receive(w.queue, records, w.records)
		err = w.queue.wait()
	}
	slices.SortFunc(records, func(a, b record) int { return cmp.Compare(a.frame, b.frame) })
	return total.iterations, records, err
}

// launch goes on with a batch from the given counts, and returns the new ones.
func (w *worker) launch(b batch, total counters, resume bool) (counters, error) {
	arguments := []uint64{
		uint64(w.devicePlan), uint64(w.counters), uint64(w.records), uint64(w.workspace),
		b.first, b.frames, uint64(b.inputs), uint64(b.outputs), uint64(flag(resume)),
	}
	pointers := make([]unsafe.Pointer, len(arguments))
	for i := range arguments {
		pointers[i] = unsafe.Pointer(&arguments[i])
	}
	slots := w.layout.slots()
	blocks := min(w.blocks, roundUp(int(b.frames), slots)/slots)
	total.parked = 0
	totals := []counters{total}

	q := w.queue
	send(q, w.counters, totals)
	q.call("cuLaunchKernel", func() error {
		return w.function.Launch(blocks, 1, 1, w.layout.threads, 1, 1, w.layout.sharedBytes, q.stream, pointers)
	})
	receive(q, totals, w.counters)
	err := q.wait()
	return totals[0], err
}

func (r record) outcome() backend.Outcome {
	return backend.Outcome{Iterations: int(r.iterations), BitErrors: int(r.bitErrors)}
}

func (w *worker) Run(ctx context.Context, first, count uint64) (backend.Tally, error) {
	var tally backend.Tally
	err := w.batches(ctx, count, maxBatch, func(done, frames uint64) error {
		iterations, records, err := w.run(ctx, batch{first: first + done, frames: frames})
		tally.Iterations += iterations
		for _, r := range records {
			tally.Failures = append(tally.Failures, backend.Failure{Frame: first + done + uint64(r.frame), Outcome: r.outcome()})
		}
		return err
	})
	if err != nil {
		return backend.Tally{}, err
	}
	return tally, nil
}

func (w *worker) Decode(ctx context.Context, inputs, posteriors backend.Frames) ([]backend.Outcome, error) {
	count, err := backend.CheckFrames(w.plan, inputs, posteriors)
	if count == 0 {
		return nil, err
	}
	return w.decode(ctx, count, inputs.Bytes(), posteriors.Bytes())
}

func (w *worker) decode(ctx context.Context, count int, inputs, posteriors []byte) ([]backend.Outcome, error) {
	frameBytes := len(inputs) / count
	n := uint64(frameBytes)
	limit := max(1, min(w.stagingBytes/2/frameBytes, 16*w.Width(), maxBatch))
	var outcomes []backend.Outcome
	err := w.batches(ctx, uint64(count), uint64(limit), func(done, frames uint64) error {
		q := w.queue
		if w.inputs == 0 {
			w.inputs, w.outputs = q.allocate(limit*frameBytes), q.allocate(limit*frameBytes)
		}
		outputs := w.outputs
		if len(posteriors) == 0 {
			outputs = 0
		}
		send(q, w.inputs, inputs[done*n:][:frames*n])
		_, records, err := w.run(ctx, batch{frames: frames, inputs: w.inputs, outputs: outputs})
		for _, r := range records {
			outcomes = append(outcomes, r.outcome())
		}
		if err != nil || outputs == 0 {
			return err
		}
		receive(q, posteriors[done*n:][:frames*n], outputs)
		return q.wait()
	})
	if err != nil {
		return nil, err
	}
	return outcomes, nil
}
