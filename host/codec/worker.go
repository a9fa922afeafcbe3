package codec

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/basics/tanner"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

// A decoding is what the workers of one stream share.
type decoding struct {
	plan  *plan.Plan
	image *code.Code
	shape shape
	width int   // of the input's rows
	sent  []int // the bits that are sent; nil if all are
	// fitsSteps says that nothing fixes the size of a step, which each frame then chooses.
	fitsSteps bool

	graphOnce sync.Once
	graph     *tanner.Graph
}

// A precision is all that depends on the decoder's type of number.
type precision[T plan.Soft] struct {
	// convert stores a frame's LLRs as inputs. It returns the steps to a unit of LLR, and
	// whether all the LLRs were numbers.
	convert func(to []T, llrs []float32) (steps float32, ok bool)
	decide  func(word []byte, posteriors []T)
}

// A frameWorker takes batches through one of a backend's workers.
type frameWorker[T plan.Soft] struct {
	*decoding
	lanes backend.Worker
	precision[T]

	inputs, posteriors []T
	steps              []float32
	llrs               []float32
	row                []T
	word               []byte
}

func (d *decoding) newWorker(lanes backend.Worker) worker {
	switch d.plan.Decoder.Precision {
	case decoder.Int8:
		return newFrameWorker(d, lanes, precision[int8]{d.quantiseBytes, decideBytes})
	case decoder.Int16:
		return newFrameWorker(d, lanes, precision[int16]{d.quantiseWords, decide[int16]})
	case decoder.Float32:
		return newFrameWorker(d, lanes, precision[float32]{clamp, decide[float32]})
	}
	panic("no worker has the precision " + d.plan.Decoder.Precision)
}

func newFrameWorker[T plan.Soft](d *decoding, lanes backend.Worker, p precision[T]) worker {
	n := d.image.N()
	w := &frameWorker[T]{decoding: d, lanes: lanes, precision: p, llrs: make([]float32, n), row: make([]T, n), word: make([]byte, n)}
	return w.decode
}

func (w *frameWorker[T]) decode(ctx context.Context, j *job) error {
	n, values := w.image.N(), j.Len()*w.image.N()
	w.inputs = slices.Grow(w.inputs[:0], values)[:values]
	w.posteriors = slices.Grow(w.posteriors[:0], values)[:values]
	w.steps = w.steps[:0]
	for i := range j.Len() {
		if err := w.take(j, i, w.inputs[i*n:][:n]); err != nil {
			return InputError{err}
		}
	}
	outcomes, err := w.lanes.Decode(ctx, backend.Holding(w.inputs), backend.Holding(w.posteriors))
	if err != nil {
		return err
	}
	for i, outcome := range outcomes {
		posteriors := w.posteriors[i*n:][:n]
		w.decide(w.word, posteriors)
		j.summary.Iterations += int64(outcome.Iterations)
		converged := w.stoppedEarly(outcome)
		if !converged {
			converged = !slices.Contains(posteriors, 0) && w.isCodeword(w.word)
		}
		if converged {
			j.summary.Converged++
		} else {
			j.summary.Failed = append(j.summary.Failed, i)
		}
		if !w.shape.Soft {
			j.out = w.shape.appendWord(j.out, w.word)
			continue
		}
		for bit, posterior := range posteriors {
			w.llrs[bit] = float32(posterior) / w.steps[i]
		}
		j.out = w.shape.AppendSoft(j.out, w.llrs)
	}
	return nil
}

// take turns frame i into the decoder's inputs. The backend itself zeroes those of punctured bits.
func (w *frameWorker[T]) take(j *job, i int, inputs []T) error {
	llrs, err := j.Frame(i, w.llrs[:w.width])
	if err != nil {
		return err
	}
	row := inputs
	if w.sent != nil {
		row = w.row[:len(w.sent)]
		if w.width > len(w.sent) {
			for k, bit := range w.sent {
				llrs[k] = llrs[bit]
			}
		}
	}
	steps, ok := w.convert(row, llrs[:len(row)])
	if !ok {
		at := slices.IndexFunc(llrs[:len(row)], isNaN)
		if w.width > len(row) {
			at = w.sent[at]
		}
		return j.Locate(i, fmt.Errorf("value %d is NaN; the LLR of a bit of which nothing is known is 0", at+1))
	}
	for k, bit := range w.sent {
		inputs[bit] = row[k]
	}
	w.steps = append(w.steps, steps)
	return nil
}

// stoppedEarly reports whether the decoder itself has seen a codeword.
func (d *decoding) stoppedEarly(outcome backend.Outcome) bool {
	return d.plan.Stages == nil && outcome.Iterations < d.plan.Decoder.Iterations
}

func (d *decoding) isCodeword(word []byte) bool {
	d.graphOnce.Do(func() { d.graph = tanner.New(d.image.N(), d.image.M(), d.image.Row) })
	for _, bits := range d.graph.Variables {
		var parity byte
		for _, bit := range bits {
			parity ^= word[bit]
		}
		if parity != 0 {
			return false
		}
	}
	return true
}
