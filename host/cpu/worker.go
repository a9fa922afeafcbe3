package cpu

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/scldpc/scldpc/internal/backend"
	"github.com/scldpc/scldpc/internal/plan"
)

// A worker keeps the slots of one thread's decoder full.
type worker[T plan.Soft] struct {
	plan       *plan.Plan
	sampler    backend.Sampler[T]
	lanes      backend.Lanes[T]
	posteriors []T
}

func (w *worker[T]) Width() int { return w.lanes.Slots() }

func (w *worker[T]) Close() error { return nil }

func (w *worker[T]) Run(ctx context.Context, first, count uint64) (backend.Tally, error) {
	var tally backend.Tally
	err := w.stream(ctx, count,
		func(i uint64, inputs []T) { w.sampler.Sample(first+i, inputs) },
		func(i uint64, slot, iterations int, allZero bool) {
			tally.Iterations += uint64(iterations)
			if allZero {
				return
			}
			w.lanes.Posteriors(slot, w.posteriors)
			if wrong := plan.BitErrors(w.plan, w.posteriors); wrong > 0 {
				tally.Failures = append(tally.Failures, backend.Failure{Frame: first + i, Outcome: backend.Outcome{Iterations: iterations, BitErrors: wrong}})
			}
		})
	if err != nil {
		return backend.Tally{}, err
	}
	slices.SortFunc(tally.Failures, func(a, b backend.Failure) int { return cmp.Compare(a.Frame, b.Frame) })
	return tally, nil
}

func (w *worker[T]) Decode(ctx context.Context, inputs, posteriors backend.Frames) ([]backend.Outcome, error) {
	count, err := backend.CheckFrames(w.plan, inputs, posteriors)
	if err != nil {
		return nil, err
	}
	n, given, kept := uint64(w.plan.Inputs()), backend.Values[T](inputs), backend.Values[T](posteriors)
	outcomes := make([]backend.Outcome, count)
	err = w.stream(ctx, uint64(count),
		func(i uint64, inputs []T) { copy(inputs, given[i*n:]) },
		func(i uint64, slot, iterations int, allZero bool) {
			outcomes[i].Iterations = iterations
			to := w.posteriors
			if len(kept) > 0 {
				to = kept[i*n:][:n]
			} else if allZero {
				return
			}
			w.lanes.Posteriors(slot, to)
			outcomes[i].BitErrors = plan.BitErrors(w.plan, to)
		})
	if err != nil {
		return nil, err
	}
	return outcomes, nil
}

// stream decodes frames 0…count−1. A slot takes the next frame as soon as its own
// ends, so no frame waits for a slower one, and they end out of order.
func (w *worker[T]) stream(ctx context.Context, count uint64,
	source func(i uint64, inputs []T), end func(i uint64, slot, iterations int, allZero bool),
) error {
	var (
		frame   [64]uint64
		started [64]int // the round before a slot's first iteration
		next    uint64
		round   int
		busy    uint64
	)
	start := func(slot int, inputs []T) {
		source(next, inputs)
		plan.FixInputs(w.plan.Graph, inputs)
		frame[slot], started[slot] = next, round
		next++
	}
	d, all := &w.plan.Decoder, ^uint64(0)>>(64-w.lanes.Slots())
	for next < count || busy != 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		free := all &^ busy
		for uint64(bits.OnesCount64(free)) > count-next {
			free &= free - 1
		}
		w.lanes.Fill(free, start)
		busy |= free
		w.lanes.Iterate()
		round++

		var spent uint64
		for rest := busy; rest != 0; rest &= rest - 1 {
			if slot := bits.TrailingZeros64(rest); round-started[slot] == w.plan.Steps() {
				spent |= 1 << slot
			}
		}
		judged := busy
		if d.NoEarlyStop {
			judged = spent
		}
		codeword, allZero := w.lanes.Decided(judged)
		for rest := codeword | spent; rest != 0; rest &= rest - 1 {
			slot := bits.TrailingZeros64(rest)
			iterations := round - started[slot]
			if window, ok := w.lanes.(backend.Windowed); ok {
				iterations = window.Iterations(slot)
			}
			end(frame[slot], slot, iterations, allZero>>slot&1 == 1)
		}
		busy &^= codeword | spent
	}
	return nil
}
