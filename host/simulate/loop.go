package simulate

import (
	"cmp"
	"context"
	"math"
	"sync"
	"time"

	"github.com/scldpc/scldpc/internal/backend"
)

// batchTime is how long a batch should take: long enough to keep lanes full, and
// short enough that little is lost when a run is stopped.
const batchTime = 100 * time.Millisecond

// A loop deals batches of frames to workers, and counts them in order of frame, so
// that timing never decides which frames are counted before a limit.
type loop struct {
	maxErrors, maxFrames uint64 // 0 for no limit
	maxTime              time.Duration
	progress             func(totals)

	workers int
	start   time.Time
	stop    context.CancelFunc

	mu      sync.Mutex
	totals                   // of frames 0…frames−1
	dealt   uint64           // frames handed out
	waiting map[uint64]batch // finished ahead of their turn, by first frame
	last    uint64           // the frames, after those counted, up to the final error
	failure error
}

type batch struct {
	count uint64
	tally backend.Tally
}

func (l *loop) run(ctx context.Context, workers []backend.Worker) error {
	running, stop := context.WithCancel(ctx)
	defer stop()
	l.workers, l.start, l.stop, l.waiting = len(workers), time.Now(), stop, map[uint64]batch{}
	l.maxFrames = cmp.Or(l.maxFrames, math.MaxUint64)
	if l.maxTime > 0 {
		defer time.AfterFunc(l.maxTime, l.timeUp).Stop()
	}
	var group sync.WaitGroup
	for _, worker := range workers {
		group.Go(func() { l.work(running, worker) })
	}
	group.Wait()

	l.mu.Lock()
	defer l.mu.Unlock()
	if l.last > 0 && l.failure == nil {
		// A tally has only the sum of its frames' iterations, so the part of the batch
		// that counts is run again.
		tally, err := workers[0].Run(ctx, l.frames, l.last)
		if err == nil {
			l.count(batch{l.last, tally})
		}
		return err
	}
	return cmp.Or(l.failure, ctx.Err())
}

// timeUp ends the run, unless it would have nothing to show. Then the first batch ends it.
func (l *loop) timeUp() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.frames > 0 {
		l.stop()
	}
}

func (l *loop) work(ctx context.Context, worker backend.Worker) {
	width := float64(worker.Width())
	size := width
	for ctx.Err() == nil {
		first, count := l.deal(size, width)
		if count == 0 {
			return
		}
		began := time.Now()
		tally, err := worker.Run(ctx, first, count)
		if err != nil {
			l.fail(ctx, err)
			return
		}
		l.finish(first, batch{count, tally})
		inTime := float64(count) * float64(batchTime) / float64(time.Since(began)+1)
		size = min(4*size, max(inTime, 16*width))
	}
}

// deal returns the next batch, of about size frames. Batches shrink as a limit
// nears, so that workers finish together and waste little.
func (l *loop) deal(size, width float64) (first, count uint64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	left := float64(l.maxFrames - l.dealt)
	if l.maxErrors > 0 {
		left = min(left, float64(l.maxErrors-l.frameErrors)*float64(l.frames)/float64(l.frameErrors+1))
	}
	size = min(size, max(left/float64(2*l.workers), 4*width))
	first, count = l.dealt, min(uint64(size), l.maxFrames-l.dealt)
	l.dealt += count
	return first, count
}

func (l *loop) fail(ctx context.Context, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if ctx.Err() == nil {
		l.failure = err
		l.stop()
	}
}

// finish takes in a batch, and counts those whose turn has come.
func (l *loop) finish(first uint64, b batch) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.waiting[first] = b
	for l.last == 0 {
		next, ok := l.waiting[l.frames]
		if !ok {
			break
		}
		delete(l.waiting, l.frames)
		if needed := l.maxErrors - l.frameErrors; l.maxErrors > 0 && uint64(len(next.tally.Failures)) >= needed {
			l.last = next.tally.Failures[needed-1].Frame + 1 - l.frames
			l.stop()
			return
		}
		l.count(next)
	}
	if l.maxTime > 0 && l.elapsed >= l.maxTime {
		l.stop()
	}
}

func (l *loop) count(b batch) {
	l.add(b.count, b.tally)
	l.elapsed = time.Since(l.start)
	if l.progress != nil {
		l.progress(l.totals)
	}
}
