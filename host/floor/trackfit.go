package floor

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/scldpc/scldpc/internal/basics/parallel"
	"github.com/scldpc/scldpc/internal/engine/backend"
)

// On a track, no site has an LLR of its own, and the energy of the noise says little of a frame's
// fate. The harm of a draw depends on its sign too, and on whether a transition is there. So a
// site's surprise is fitted, by least squares, to that of the detector's LLRs in whole frames.

// trackTerms are the functions of an outcome of which its surprise is a weighted sum. None grows
// faster than the energy, so a small tilt leaves the tails light.
type trackTerms [11]float64

func termsOf(o outcome) trackTerms {
	const tail = 1.5 // deviations
	electronic := gridValue(byte(o))
	against := max(-electronic-tail, 0)
	if o>>8 == 0 {
		return trackTerms{electronic, electronic * electronic, against}
	}
	jitter := gridValue(byte(o >> 8))
	return trackTerms{
		3: 1, electronic, electronic * electronic, jitter, jitter * jitter, jitter * electronic,
		max(jitter-tail, 0), max(-jitter-tail, 0),
	}
}

// fitTrack returns the weights of the terms, from frames of a bad channel. They are all 0 if the
// detector's LLRs do not vary there.
func (e *evaluator) fitTrack(ctx context.Context, from seed, bad start) (weights trackTerms, err error) {
	channel := e.tilted(bad.Theta)
	receivers := make([]trackReceiver, e.threads)
	for i := range receivers {
		if receivers[i], err = e.newTrackReceiver(1); err != nil {
			return weights, err
		}
	}
	frames := afford(fittedSites, float64(e.sites), leastFitted, mostFitted)
	sums, surprises := mat.NewDense(frames, len(weights)+1, nil), mat.NewVecDense(frames, nil)
	parallel.For(e.threads, frames, func(thread, i int) {
		if ctx.Err() != nil {
			return
		}
		t, row := trial{base: e.drawFrame(channel, e.sites, from.At(i).Stream())}, sums.RawRowView(i)
		for _, o := range t.base.outcomes {
			terms := termsOf(o)
			floats.Add(row[:len(terms)], terms[:])
		}
		row[len(weights)] = 1
		surprises.SetVec(i, e.detectedSurprise(&receivers[thread], &t))
	})
	e.spend(float64(frames) * (e.detectionCost() + redrawCost*float64(e.sites)))

	var fit mat.VecDense
	if fit.SolveVec(sums, surprises) != nil {
		return weights, ctx.Err() // the terms cannot be told apart
	}
	copy(weights[:], fit.RawVector().Data)
	// Rounding keeps the last bits of the solver, which depend on the processor, out of the ladders.
	const levels = 256
	if largest := floats.Norm(weights[:], math.Inf(1)); largest > 0 {
		for i, weight := range weights {
			weights[i] = math.Round(weight/largest*levels) / levels
		}
	}
	return weights, ctx.Err()
}

// detectedSurprise returns the sum over a frame's bits of −log P(sent), as the detector first sees them.
func (e *evaluator) detectedSurprise(r *trackReceiver, t *trial) (sum float64) {
	inputs := backend.NewFrames(e.plan, 1)
	r.write(0, t, e.plan.Recording)
	r.detect(0, inputs, 0)
	for bit := range e.plan.Graph.N() * e.plan.Graph.SymbolBits() {
		llr := r.input(inputs, bit) / float64(e.plan.Recording.Steps)
		sum += max(-llr, 0) + math.Log1p(math.Exp(-math.Abs(llr)))
	}
	return sum
}

// setTrackSurprise makes the surprise a weighted sum of the terms.
func (m *noiseModel) setTrackSurprise(weights trackTerms) {
	for o := range m.surprise {
		m.surprise[o] = 0
		for i, term := range termsOf(outcome(o)) {
			m.surprise[o] += float64(weights[i] * term) // the conversion forbids a fused multiply-add
		}
	}
}
