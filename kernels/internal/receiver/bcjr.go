package receiver

import (
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/internal/engine/recording"
	"github.com/scldpc/scldpc/kernels/internal/floatmath"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// Bounds that keep every product in the detector a normal float. They begin to matter
// at LLRs of about 20.
const (
	maxBranchCost = 27
	maxPrior      = 20
	leastState    = 1e-12
)

type branches = [recording.Patterns]recording.Branch

// A trellisStep is what the forward pass leaves for the backward pass.
type trellisStep struct {
	alpha [recording.States]float32
	gamma [recording.Patterns]float32
	prior [2]float32
}

// bcjr defines the detector. For each bit of a stretch of track it turns a prior LLR into
// an extrinsic one. samples starts [recording.Predictors] early, and all states are alike at
// both ends. Pattern p leads from state p/2 to state p mod States.
func bcjr(llrs, samples, priors []float32, model *branches, steps []trellisStep) {
	const states = recording.States
	var alpha, beta [states]float32
	for s := range states {
		alpha[s], beta[s] = 1, 1
	}
	for i, prior := range priors {
		step := &steps[i]
		step.alpha = alpha
		step.prior = [2]float32{floatmath.ExpNeg(min(max(-prior, 0), maxPrior)), floatmath.ExpNeg(min(max(prior, 0), maxPrior))}
		for p, b := range model {
			e := samples[i+2] - float32(b.Predictor[0]*samples[i+1]) - float32(b.Predictor[1]*samples[i]) - b.Mean
			step.gamma[p] = floatmath.ExpNeg(min(float32(float32(e*e)*b.Weight)+b.Bias, maxBranchCost))
		}
		for s := range states {
			arriving := float32(step.alpha[s/2]*step.gamma[s]) + float32(step.alpha[(s+states)/2]*step.gamma[s+states])
			alpha[s] = float32(arriving * step.prior[s%2])
		}
		normalise(&alpha)
	}
	for i := len(priors) - 1; i >= 0; i-- {
		step, later := &steps[i], beta
		var zeros, ones float32
		for s := range states {
			zero, one := float32(step.gamma[2*s]*later[2*s%states]), float32(step.gamma[2*s+1]*later[(2*s+1)%states])
			zeros, ones = zeros+float32(step.alpha[s]*zero), ones+float32(step.alpha[s]*one)
			beta[s] = float32(zero*step.prior[0]) + float32(one*step.prior[1])
		}
		normalise(&beta)
		llrs[i] = floatmath.LogRatio(zeros, ones)
	}
}

func normalise(x *[recording.States]float32) {
	var sum float32
	for _, value := range x {
		sum += value
	}
	inverse := 1 / sum
	for s := range x {
		x[s] = max(x[s]*inverse, leastState)
	}
}

// A detector runs bcjr on each segment of a frame. samples and priors have the frame's first
// bit at [plan.Lead], and llrs has it at 0.
type detector func(llrs, samples, priors []float32)

// segmentSteps is the length of a segment with its overlaps.
const segmentSteps = plan.Segment + 2*plan.Overlap

func newPlainDetector(r *plan.Recording) detector {
	steps, own := make([]trellisStep, segmentSteps), make([]float32, segmentSteps)
	return func(llrs, samples, priors []float32) {
		for first := 0; first < len(llrs); first += plan.Segment {
			bcjr(own, samples[first:], priors[first+recording.Predictors:][:segmentSteps], &r.Branches, steps)
			copy(llrs[first:][:plan.Segment], own[plan.Overlap:])
		}
	}
}

// overrun is the most that a vector detector reads or writes beyond the length of a slice.
const overrun = 16 * plan.Segment

// newVectorDetector gives each lane a segment.
func newVectorDetector(r *plan.Recording, set *simd.Set) detector {
	lanes := set.VectorBytes / 4
	var model []float32
	for _, b := range r.Branches[:recording.Patterns/2] {
		model = append(model, b.Predictor[0], b.Predictor[1], b.Mean, b.Weight, b.Bias)
	}
	// The samples and the priors come first. A step has a vector for each number of a
	// trellisStep, and there is one past the last.
	reads := simd.RoundUp(recording.Predictors+segmentSteps, 4)
	scratch := simd.Aligned[float32]((2*reads + (segmentSteps+1)*(recording.States+recording.Patterns+2)) * lanes)
	return func(llrs, samples, priors []float32) {
		written, read := lanes*plan.Segment, (lanes-1)*plan.Segment+reads
		for first := 0; first < len(llrs); first += written {
			set.Bcjr(llrs[first:first+written], samples[first:first+read], priors[first:first+read], model, scratch)
		}
	}
}
