package floor

import (
	"context"

	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/internal/engine/trace"
)

// curedByFloat returns the share of a quantised decoder's failures that the same decoder in float32,
// with its far larger messages, gets right from the same inputs.
func (e *evaluator) curedByFloat(ctx context.Context, task plan.Task, failures []frame) (share float64, err error) {
	if !e.plan.Decoder.Quantised() || e.plan.Decoder.Hard || len(failures) == 0 {
		return 0, nil
	}
	task.Decoder.Precision, task.Decoder.Clip = decoder.Float32, 0
	task.Decoder.ChannelBits, task.Decoder.MessageBits, task.Decoder.PosteriorBits = 0, 0, 0
	float, err := plan.New(task)
	if err != nil {
		return 0, err
	}
	cured := make([]bool, len(failures))
	inputs := backend.Convert(e.inputsOf(failures), e.plan, float)
	err = trace.Decode(ctx, float, inputs, func(frame, _ int, wrong []int32) { cured[frame] = len(wrong) == 0 })
	for _, isCured := range cured {
		if isCured {
			share += 1 / float64(len(cured))
		}
	}
	return share, err
}
