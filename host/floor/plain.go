package floor

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

// runPlain runs a range of the frames that simulate would.
func (b *bench) runPlain(ctx context.Context, first, count uint64) (Round, error) {
	began, bits := time.Now(), float64(b.plan.CountedBits())
	group, ctx := errgroup.WithContext(ctx)
	var (
		next                             atomic.Uint64
		mu                               sync.Mutex
		iterations, failed, sum, squares uint64 // whole numbers add alike in any order
	)
	for _, worker := range b.workers {
		group.Go(func() error {
			size := max(count/uint64(4*b.width()), 1) * uint64(worker.Width())
			for start := next.Add(size) - size; start < count; start = next.Add(size) - size {
				tally, err := worker.Run(ctx, first+start, min(size, count-start))
				if err != nil {
					return err
				}
				mu.Lock()
				iterations += tally.Iterations
				for _, f := range tally.Failures {
					failed, sum, squares = failed+1, sum+uint64(f.BitErrors), squares+uint64(f.BitErrors*f.BitErrors)
				}
				mu.Unlock()
			}
			return nil
		})
	}
	err := group.Wait()
	return Round{
		Decodes: count, Frames: count, Seconds: time.Since(began).Seconds(),
		Plain: Sums{failed, float64(failed), float64(failed), float64(sum) / bits, float64(squares) / (bits * bits)},
		Work:  float64(count)*b.frameCost/6 + float64(iterations)*b.iterationCost,
	}, err
}

// plainRounds is plain Monte Carlo, in rounds of so many frames.
type plainRounds struct {
	*bench
	frames uint64
}

func (plainRounds) together() int { return 1 }

func (p plainRounds) run(ctx context.Context, numbers []int) ([]Round, error) {
	r, err := p.runPlain(ctx, uint64(numbers[0])*p.frames, p.frames)
	if err != nil {
		return nil, err
	}
	r.Number = numbers[0]
	return []Round{r}, nil
}

// probe runs plain Monte Carlo until it has a few errors or has used some work, on frames
// that no round uses.
func (b *bench) probe(ctx context.Context, work float64) (total Round, err error) {
	const far = 1 << 62
	for count := uint64(16); err == nil && total.Plain.Failures < 12 && total.Work < work; {
		var r Round
		if r, err = b.runPlain(ctx, far+total.Frames, count); err == nil {
			total.Frames, total.Work = total.Frames+count, total.Work+r.Work
			total.Plain.add(r.Plain)
			count = min(total.Frames, uint64(max(0, work-total.Work)/total.Work*float64(total.Frames))+16)
		}
	}
	b.decodes.Add(total.Frames)
	b.spend(total.Work)
	return total, err
}
