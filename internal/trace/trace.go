// Package trace watches frames being decoded, an iteration at a time. It runs on the
// CPU, and sees exactly what any backend computed.
package trace

import (
	"context"
	"math/bits"
	"slices"

	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/backend"
	"github.com/scldpc/scldpc/internal/plan"
	"github.com/scldpc/scldpc/kernels"
)

// A Visit is told the wrong variable nodes of a frame, in order: as received at
// iteration 0, and then after each iteration until the decoder stops. Under a window,
// each of its positions counts as one iteration. A Visit must not keep the slice.
type Visit func(frame, iteration int, wrong []int32)

// Sample returns the channel's output for the frames of the given numbers.
func Sample(p *plan.Plan, frames []uint64) backend.Frames {
	inputs := backend.NewFrames(p, len(frames))
	if p.Decoder.Precision == decoder.Int8 {
		sample(p, frames, inputs.Int8)
	} else {
		sample(p, frames, inputs.Float32)
	}
	return inputs
}

func sample[T plan.Soft](p *plan.Plan, frames []uint64, inputs []T) {
	sampler, _ := kernels.Compile[T](p, kernels.InstructionSets()[0])()
	for i, frame := range frames {
		sampler.Sample(frame, inputs[i*p.Inputs():][:p.Inputs()])
	}
}

// Decode decodes the frames, which it numbers from 0.
func Decode(ctx context.Context, p *plan.Plan, inputs backend.Frames, visit Visit) error {
	if p.Decoder.Precision == decoder.Int8 {
		return decode(ctx, p, inputs.Int8, visit)
	}
	return decode(ctx, p, inputs.Float32, visit)
}

func decode[T plan.Soft](ctx context.Context, p *plan.Plan, inputs []T, visit Visit) error {
	_, lanes := kernels.Compile[T](p, kernels.InstructionSets()[0])()
	n, symbolBits := p.Inputs(), p.Graph.SymbolBits()
	posteriors := make([]T, n)
	var wrong []int32
	for first := 0; first*n < len(inputs); first += lanes.Slots() {
		busy := ^uint64(0) >> (64 - min(lanes.Slots(), len(inputs)/n-first))
		lanes.Fill(busy, func(slot int, to []T) {
			copy(to, inputs[(first+slot)*n:])
			plan.FixInputs(p.Graph, to)
		})
		for iteration := 0; busy != 0 && iteration <= p.Steps(); iteration++ {
			if err := ctx.Err(); err != nil {
				return err
			}
			if iteration > 0 {
				lanes.Iterate()
			}
			for rest := busy; rest != 0; rest &= rest - 1 {
				slot := bits.TrailingZeros64(rest)
				lanes.Posteriors(slot, posteriors)
				wrong = wrong[:0]
				for bit, posterior := range posteriors[:p.Graph.N()*symbolBits] {
					if posterior <= 0 {
						wrong = append(wrong, int32(bit/symbolBits))
					}
				}
				wrong = slices.Compact(wrong)
				visit(first+slot, iteration, wrong)
			}
			if iteration > 0 && !p.Decoder.NoEarlyStop {
				codeword, _ := lanes.Decided(busy)
				busy &^= codeword
			}
		}
	}
	return nil
}
