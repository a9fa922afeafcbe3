package backend

import "github.com/scldpc/scldpc/internal/engine/plan"

// Convert gives one plan's inputs to another, as the same LLRs.
func Convert(inputs Frames, from, to *plan.Plan) Frames {
	values := inputs.Floats()
	for i := range values {
		if from.Decoder.Quantised() {
			values[i] = float32(float64(values[i]) / from.Decoder.Steps)
		}
		if to.Decoder.Quantised() {
			values[i] = float32(to.Decoder.Input(float64(values[i])))
		}
	}
	return FramesOf(to, values)
}
