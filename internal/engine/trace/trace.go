// Package trace watches frames being decoded, an iteration at a time. It runs on the
// CPU, and sees exactly what any backend computed.
package trace

import (
	"context"
	"fmt"
	"math/bits"
	"slices"

	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels"
)

// A Visit is told the wrong variable nodes of a frame, in order: as received at
// iteration 0, and then after each iteration until the decoder stops. Under a window,
// each of its positions counts as one iteration. A Visit must not keep the slice.
type Visit func(frame, iteration int, wrong []int32)

// Sample returns the channel's output for the frames of the given numbers. On magnetic
// recording that is what the detector gave in a frame's last round, which decides its end.
func Sample(p *plan.Plan, frames []uint64) backend.Frames {
	inputs := backend.NewFrames(p, len(frames))
	switch p.Decoder.Precision {
	case decoder.Int8:
		sample(p, frames, inputs.Int8)
	case decoder.Int16:
		sample(p, frames, inputs.Int16)
	case decoder.Float32:
		sample(p, frames, inputs.Float32)
	}
	return inputs
}

func sample[T plan.Soft](p *plan.Plan, frames []uint64, inputs []T) {
	sampler, lanes := kernels.Compile[T](p, kernels.InstructionSets()[0])()
	if p.Recording != nil {
		receiver := kernels.NewReceiver[T](p, kernels.InstructionSets()[0], lanes.Slots())
		for first := 0; first < len(frames); first += lanes.Slots() {
			lastRounds(p, receiver, lanes, frames[first:min(first+lanes.Slots(), len(frames))], inputs[first*p.Inputs():])
		}
		return
	}
	for i, frame := range frames {
		sampler.Sample(frame, inputs[i*p.Inputs():][:p.Inputs()])
	}
}

// lastRounds runs a frame in each slot, and keeps the inputs of each round in turn.
func lastRounds[T plan.Soft](p *plan.Plan, receiver backend.Receiver[T], lanes backend.Lanes[T], frames []uint64, inputs []T) {
	for slot, frame := range frames {
		receiver.Read(slot, frame)
	}
	busy, posteriors := ^uint64(0)>>(64-len(frames)), make([]T, p.Inputs())
	for range p.Recording.Rounds {
		lanes.Fill(busy, func(slot int, to []T) {
			receiver.Detect(slot, to)
			for _, bit := range p.Recording.Order {
				inputs[slot*len(to)+int(bit)] = to[bit]
			}
			plan.FixInputs(p.Graph, to)
		})
		for left := p.Decoder.Iterations; busy != 0 && left > 0; left-- {
			lanes.Iterate()
			if left == 1 || !p.Decoder.NoEarlyStop {
				codeword, _ := lanes.Decided(busy)
				busy &^= codeword
			}
		}
		for rest := busy; rest != 0; rest &= rest - 1 {
			lanes.Posteriors(bits.TrailingZeros64(rest), posteriors)
			receiver.Feed(bits.TrailingZeros64(rest), posteriors)
		}
	}
}

// Decode decodes the frames, which it numbers from 0.
func Decode(ctx context.Context, p *plan.Plan, inputs backend.Frames, visit Visit) error {
	symbolBits := int32(p.Graph.SymbolBits())
	return DecodeBits(ctx, p, inputs, func(frame, iteration int, wrong []int32) {
		for i := range wrong {
			wrong[i] /= symbolBits
		}
		visit(frame, iteration, slices.Compact(wrong))
	})
}

// DecodeBits is [Decode], but over GF(q) it gives the wrong bits of the binary image.
func DecodeBits(ctx context.Context, p *plan.Plan, inputs backend.Frames, visit Visit) error {
	switch p.Decoder.Precision {
	case decoder.Int8:
		return decode(ctx, p, inputs.Int8, visit)
	case decoder.Int16:
		return decode(ctx, p, inputs.Int16, visit)
	case decoder.Float32:
		return decode(ctx, p, inputs.Float32, visit)
	}
	return fmt.Errorf("frames in %s cannot be traced", p.Decoder.Precision)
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
						wrong = append(wrong, int32(bit))
					}
				}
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
