package floor

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/basics/parallel"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels"
)

// Magnetic recording has memory, but its randomness is independent draws. A site is one place on
// the track. It draws whether a transition follows, that transition's jitter, and the electronic
// noise of the sample that is read over it.
//
// The electronic noise is taken relative to the bit's own sign. Then a transition that comes or
// goes inverts all the readback after it, which the receiver treats alike, so its effect is local.

// The normal draws lie on a grid of 1/16 of their deviation, out to 8 deviations. The low byte of
// an outcome is the electronic noise. The high byte is 0 for no transition, and otherwise the jitter.
const (
	gridStep   = 1.0 / 16
	gridCentre = 128
)

func gridValue(b byte) float64 { return (float64(b) - gridCentre) * gridStep }

// newTrackModel takes the energy of the noise as its surprise, until a better one is fitted.
func newTrackModel(p *plan.Plan) *noiseModel {
	written, _, _ := p.Recording.Lengths()
	m := &noiseModel{sites: written, isLive: slices.Repeat([]bool{true}, written)}
	for site := range int32(written) {
		m.live = append(m.live, site)
	}
	var logDensity [256]float64
	for b := range logDensity {
		logDensity[b] = -math.Pow(gridValue(byte(b)), 2) / 2
	}
	floats.AddConst(-floats.LogSumExp(logDensity[:]), logDensity[:])
	for o := range 1 << 16 {
		jitter, electronic := byte(o>>8), byte(o)
		log, energy := logDensity[electronic]-math.Ln2, math.Pow(gridValue(electronic), 2)
		if jitter != 0 {
			log += logDensity[jitter]
			energy += math.Pow(gridValue(jitter), 2)
		}
		m.logProbability, m.surprise = append(m.logProbability, log), append(m.surprise, energy/2)
	}
	return m
}

// A trackDecoder runs the detector on the host, between the decoder's rounds on a worker.
type trackDecoder struct {
	receivers  []trackReceiver // by helper; trial i has slot i/helpers of receiver i%helpers
	posteriors backend.Frames
	room       int
}

// A trackReceiver is a [backend.Receiver] of any precision.
type trackReceiver struct {
	read   func(slot int, signs, normals []float32)
	detect func(slot int, inputs backend.Frames, place int)
	input  func(inputs backend.Frames, i int) float64
	// feed reports whether the posteriors spell a codeword, and otherwise takes them as priors.
	feed func(slot int, posteriors backend.Frames, place int) (codeword bool)

	outcomes       []outcome
	signs, normals []float32
}

func (e *evaluator) newTrackReceiver(slots int) (trackReceiver, error) {
	switch e.plan.Decoder.Precision {
	case decoder.Int8:
		return newTrackReceiver[int8](e, slots), nil
	case decoder.Int16:
		return newTrackReceiver[int16](e, slots), nil
	case decoder.Float32:
		return newTrackReceiver[float32](e, slots), nil
	}
	return trackReceiver{}, fmt.Errorf("there is no receiver in %s", e.plan.Decoder.Precision)
}

func newTrackReceiver[T plan.Soft](e *evaluator, slots int) trackReceiver {
	receiver, n := kernels.NewReceiver[T](e.plan, kernels.InstructionSets()[0], slots), e.plan.Inputs()
	bits := e.plan.Graph.N() * e.plan.Graph.SymbolBits()
	written, readback, _ := e.plan.Recording.Lengths()
	return trackReceiver{
		signs: make([]float32, written), normals: make([]float32, written+readback),
		read: receiver.ReadDraws,
		detect: func(slot int, inputs backend.Frames, place int) {
			receiver.Detect(slot, backend.Values[T](inputs)[place*n:][:n])
		},
		input: func(inputs backend.Frames, i int) float64 { return float64(backend.Values[T](inputs)[i]) },
		feed: func(slot int, all backend.Frames, place int) bool {
			posteriors := backend.Values[T](all)[place*n:][:n]
			var wrong []int32
			for bit, posterior := range posteriors[:bits] {
				if posterior < 0 {
					wrong = append(wrong, int32(bit))
				}
			}
			if !slices.Contains(posteriors[:bits], 0) && e.graph.Shape(e.graph.SetOf(wrong)).B == 0 {
				return true
			}
			receiver.Feed(slot, posteriors)
			return false
		},
	}
}

// write puts a trial on the track of a slot.
func (r *trackReceiver) write(slot int, t *trial, recording *plan.Recording) {
	r.outcomes = t.outcomesInto(r.outcomes)
	sign := float32(1)
	for site, o := range r.outcomes {
		r.signs[site], r.normals[site] = sign, float32(gridValue(byte(o>>8)))
		if o>>8 != 0 {
			sign = -sign
		}
	}
	centre, electronic := len(recording.Dibit)/2, r.normals[len(r.signs):]
	for sample := range electronic {
		electronic[sample] = r.signs[sample+centre] * float32(gridValue(byte(r.outcomes[sample+centre])))
	}
	r.read(slot, r.signs, r.normals)
}

// decodeTracks gives each trial its rounds of detector and decoder, as a backend does a frame's.
func (e *evaluator) decodeTracks(ctx context.Context, s *station, trials []trial) ([]backend.Outcome, error) {
	if s.tracks == nil || s.tracks.room < s.room {
		s.tracks = &trackDecoder{posteriors: backend.NewFrames(e.plan, s.room), room: s.room}
		for range s.helpers {
			r, err := e.newTrackReceiver((s.room + s.helpers - 1) / s.helpers)
			if err != nil {
				return nil, err
			}
			s.tracks.receivers = append(s.tracks.receivers, r)
		}
	}
	open := make([]int, len(trials)) // the trials that have reached no codeword
	for i := range open {
		open[i] = i
	}
	forOpen := func(do func(r *trackReceiver, slot, place int)) {
		parallel.For(s.helpers, s.helpers, func(_, helper int) {
			for place, i := range open {
				if i%s.helpers == helper {
					do(&s.tracks.receivers[helper], i/s.helpers, place)
				}
			}
		})
	}
	forOpen(func(r *trackReceiver, slot, place int) { r.write(slot, &trials[place], e.plan.Recording) })

	outcomes := make([]backend.Outcome, len(trials))
	for round := 0; round < e.plan.Recording.Rounds && len(open) > 0; round++ {
		values := len(open) * e.plan.Inputs()
		inputs, posteriors := s.inputs.First(values), s.tracks.posteriors.First(values)
		forOpen(func(r *trackReceiver, slot, place int) { r.detect(slot, inputs, place) })
		e.spend(float64(len(open)) * e.detectionCost())
		ends, err := s.Decode(ctx, inputs, posteriors)
		if err != nil {
			return nil, err
		}
		done := make([]bool, len(trials))
		forOpen(func(r *trackReceiver, slot, place int) {
			i := open[place]
			outcomes[i] = backend.Outcome{Iterations: outcomes[i].Iterations + ends[place].Iterations, BitErrors: ends[place].BitErrors}
			done[i] = r.feed(slot, posteriors, place)
		})
		open = slices.DeleteFunc(open, func(i int) bool { return done[i] })
	}
	return outcomes, nil
}

// detectionCost is the work of one round of the detector, which takes a track's segments in groups.
func (e *evaluator) detectionCost() float64 {
	const group = 8
	return detectorCost * plan.Segment * group * math.Ceil(float64(e.plan.Recording.Segments())/group)
}
