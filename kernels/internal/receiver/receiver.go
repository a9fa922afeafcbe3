// Package receiver is the read channel of magnetic recording: the readback, its equaliser and
// the BCJR detector.
package receiver

import (
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/sample"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// filterStep is the number of outputs that the filter kernels make at once.
const filterStep = 128

// filter adds Σ taps[m]·in[i+m] to out[i], a term at a time.
func filter(out, in, taps []float32) {
	for i, sum := range out {
		for m, tap := range taps {
			sum += float32(tap * in[i+m])
		}
		out[i] = sum
	}
}

// receiver is the chain of magnetic recording, for the frames in a decoder's slots.
type receiver[T plan.Soft] struct {
	*plan.Recording
	key     [2]uint32
	normals backend.Sampler[float32]
	filter  func(out, in, taps []float32)
	detect  detector

	tracks      []track
	noise, llrs []float32
}

// A track is one frame. All but written and inputs are indexed by sample.
type track struct {
	written, samples, priors []float32
	inputs                   []float32 // the last that the decoder got, by place in the frame's part of the track
}

// New returns the receiver of a recording plan, for a decoder of so many slots. Plain Go stands
// in for a nil set, and for any kernel that a set lacks.
func New[T plan.Soft](p *plan.Plan, set *simd.Set, slots int) backend.Receiver[T] {
	r := &receiver[T]{Recording: p.Recording, key: p.Sampler.Key, normals: sample.New[float32](p, set)}
	r.filter, r.detect = filter, newPlainDetector(r.Recording)
	if set != nil && set.Bcjr != nil {
		r.detect = newVectorDetector(r.Recording, set)
	}
	if set != nil && set.Filter != nil {
		r.filter = func(out, in, taps []float32) { set.Filter(out[:simd.RoundUp(len(out), filterStep)], in, taps) }
	}
	padded := func(n int) []float32 { return simd.Aligned[float32](n + max(filterStep, overrun))[:n] }
	written, readback, samples := r.Lengths()
	r.noise, r.llrs = padded(written+readback), padded(r.Segments()*plan.Segment)
	for range slots {
		r.tracks = append(r.tracks, track{padded(written), padded(samples), padded(samples), make([]float32, len(r.Order))})
	}
	return r
}

func (r *receiver[T]) Read(slot int, frame uint64) {
	t := &r.tracks[slot]
	sample.Signs(r.key, frame, t.written)
	r.normals.Sample(frame, r.noise)
	r.readBack(t)
}

func (r *receiver[T]) ReadDraws(slot int, signs, normals []float32) {
	t := &r.tracks[slot]
	copy(t.written, signs)
	copy(r.noise, normals)
	r.readBack(t)
}

// readBack turns a track's written bits, and the noise in hand, into its equalised samples.
func (r *receiver[T]) readBack(t *track) {
	jitter, readback := r.noise[:len(t.written)-1], r.noise[len(t.written):]
	earlier := t.written[0]
	for i, sign := range t.written[1:][:len(jitter)] {
		jitter[i] *= (sign - earlier) / 2
		earlier = sign
	}
	r.filter(readback, t.written, r.Dibit)
	r.filter(readback, jitter, r.Slope)
	clear(t.samples[:cap(t.samples)]) // the filter adds to some more
	r.filter(t.samples, readback, r.Equaliser)
	clear(t.priors)
}

// coset returns the signs that were written at the frame's places on a track.
func (r *receiver[T]) coset(t *track) []float32 { return t.written[plan.Lead+r.Delay:][:len(r.Order)] }

func (r *receiver[T]) Detect(slot int, inputs []T) {
	t := &r.tracks[slot]
	r.detect(r.llrs, t.samples, t.priors)
	order, steps := r.Order, r.Steps
	llrs, signs, given := r.llrs[:len(order)], r.coset(t)[:len(order)], t.inputs[:len(order)]
	for place, bit := range order {
		input := float32(float32(llrs[place]*signs[place]) * steps)
		if !simd.IsFloat[T]() {
			const rounder = 3 << 22
			input = max(-r.Limit, min(input, r.Limit)) + rounder - rounder
		}
		given[place], inputs[bit] = input, T(input)
	}
}

func (r *receiver[T]) Feed(slot int, posteriors []T) {
	t := &r.tracks[slot]
	order, steps := r.Order, r.Steps
	priors, signs, given := t.priors[plan.Lead:][:len(order)], r.coset(t)[:len(order)], t.inputs[:len(order)]
	for place, bit := range order {
		priors[place] = (float32(posteriors[bit]) - given[place]) * signs[place] / steps
	}
}
