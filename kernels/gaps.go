package kernels

import (
	"slices"

	"github.com/scldpc/scldpc/internal/plan"
)

// gapSampler draws a frame as [plan.Gaps] lays down.
type gapSampler[T plan.Soft] struct {
	source sampler[int8] // gives gaps less SymbolBias
	draws  []int8
	// By the byte of a draw: the common bits that it passes over, the input after them, and
	// whether it has settled that input.
	steps [256]gapStep[T]
	clean []T      // a segment of common inputs
	next  []uint32 // by segment: the first of its bits that is not settled
}

type gapStep[T plan.Soft] struct {
	gap, settled uint8
	input        T
}

func newGapSampler[T plan.Soft](p *plan.Sampler, set *kernelSet) *gapSampler[T] {
	levels := symbolLevels[T](p)
	s := &gapSampler[T]{
		source: newSampler[int8](&plan.Sampler{Key: p.Key, Alias: &p.Gaps.Alias}, set),
		draws:  aligned[int8](256), clean: slices.Repeat([]T{levels[p.Gaps.Common]}, plan.GapSegment),
	}
	for gap := range uint8(plan.LongGap) {
		s.steps[gap-plan.SymbolBias] = gapStep[T]{gap, 1, levels[p.Gaps.Rare]}
	}
	s.steps[plan.LongGap-plan.SymbolBias] = gapStep[T]{plan.LongGap, 0, levels[p.Gaps.Common]}
	return s
}

func (s *gapSampler[T]) Sample(frame uint64, inputs []T) {
	next := s.next[:0]
	for first := 0; first < len(inputs); first += plan.GapSegment {
		copy(inputs[first:], s.clean)
		next = append(next, 0)
	}
	s.next = next
	for start, segment, open := 0, 0, len(next); open > 0; start += len(s.draws) {
		s.source.symbols(frame, start, s.draws)
		for block := range slices.Chunk(s.draws, 8) {
			bits := inputs[segment*plan.GapSegment:]
			if bits = bits[:min(len(bits), plan.GapSegment)]; int(next[segment]) < len(bits) {
				if next[segment] = s.walk(bits, next[segment], (*[8]int8)(block)); int(next[segment]) >= len(bits) {
					open--
				}
			}
			if segment++; segment == len(next) {
				segment = 0
			}
		}
	}
}

// walk applies a block of draws from a bit on, and returns the first bit that it leaves.
func (s *gapSampler[T]) walk(bits []T, at uint32, draws *[8]int8) uint32 {
	for _, draw := range draws {
		step := &s.steps[uint8(draw)]
		if at += uint32(step.gap); int(at) >= len(bits) {
			break
		}
		bits[at] = step.input
		at += uint32(step.settled)
	}
	return at
}
