// Package sample draws the noise of a frame from its number.
package sample

import (
	"math"

	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/floatmath"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// New returns the sampler of a plan on a memoryless channel. A nil set means plain Go.
func New[T plan.Soft](p *plan.Plan, set *simd.Set) backend.Sampler[T] {
	switch {
	case p.Sampler.Cells != nil:
		return newCellSampler[T](p, newSampler[int8](&p.Sampler, set))
	case p.Sampler.Table != nil:
		return newTableSampler[T](p, set)
	case p.Sampler.Link != nil:
		return newLinkSampler[T](&p.Sampler, set)
	case p.Sampler.Gaps != nil:
		return newGapSampler[T](&p.Sampler, set)
	}
	return newSampler[T](&p.Sampler, set)
}

// Signs fills signs with the bits that a frame writes on a track, as +1 for 0 and −1 for 1.
func Signs(key [2]uint32, frame uint64, signs []float32) {
	var bits [2]uint64
	for i := range signs {
		if i%128 == 0 {
			bits[0], bits[1] = philox(key, uint32(i/128), streamData, frame)
		}
		signs[i] = float32(1 - 2*int(bits[i/64%2]>>(i%64)&1))
	}
}

func newSampler[T plan.Soft](s *plan.Sampler, set *simd.Set) sampler[T] {
	if set == nil {
		return plainSampler[T]{s}
	}
	return newVectorSampler[T](s, set)
}

// A sampler draws each bit of a frame on its own.
type sampler[T plan.Soft] interface {
	backend.Sampler[T]
	// symbols draws up to 8·chunkBlocks bits of a discrete frame, from a bit that is a multiple of 8.
	symbols(frame uint64, start int, inputs []T)
	// blocks stores the halves of a multiple of blockStep blocks of a frame's main stream.
	blocks(frame uint64, first uint32, low, high []uint64)
}

// blockStep is a multiple of every instruction set's PhiloxStep.
const blockStep = 32

// plainSampler defines the noise of a frame.
type plainSampler[T plan.Soft] struct{ *plan.Sampler }

func (s plainSampler[T]) Sample(frame uint64, inputs []T) {
	if s.Alias == nil {
		s.gaussians(frame, inputs)
	} else {
		s.symbols(frame, 0, inputs)
	}
}

func (s plainSampler[T]) blocks(frame uint64, first uint32, low, high []uint64) {
	for i := range low {
		low[i], high[i] = philox(s.Key, first+uint32(i), streamMain, frame)
	}
}

// Byte i of a block's two halves draws symbol i of eight.
func (s plainSampler[T]) symbols(frame uint64, start int, inputs []T) {
	levels := symbolLevels[T](s.Sampler)
	var low, high uint64
	for i := range inputs {
		if i%8 == 0 {
			low, high = philox(s.Key, uint32((start+i)/8), streamMain, frame)
		}
		inputs[i] = levels[drawSymbol(s.Sampler, frame, start+i, uint8(low), uint8(high))]
		low, high = low>>8, high>>8
	}
}

// symbolLevels returns the decoder's input for each symbol.
func symbolLevels[T plan.Soft](s *plan.Sampler) (levels [plan.Symbols]T) {
	for symbol := range levels {
		if simd.IsFloat[T]() || s.HasLevels() {
			levels[symbol] = T(s.Levels[symbol])
		} else {
			levels[symbol] = T(symbol - plan.SymbolBias)
		}
	}
	return levels
}

// drawSymbol applies the alias table to the two random bytes of a bit.
func drawSymbol(s *plan.Sampler, frame uint64, bit int, low, high uint8) uint8 {
	column, coarse := low%plan.Symbols, uint16(high)<<2|uint16(low>>6)
	below := coarse < s.Alias.Coarse[column]
	if coarse == s.Alias.Coarse[column] && s.Alias.Fine[column] != 0 {
		fine, _ := philox(s.Key, uint32(bit), streamRefine, frame)
		below = fine < s.Alias.Fine[column]
	}
	if below {
		return column
	}
	return s.Alias.Other[column]
}

// Gaussian values come in pairs, two pairs to a block: the words of its low half
// give their radii, and those of its high half their angles. A run of pairRun
// pairs gives its first values to as many bits, and its second values to the next.
const pairRun = 16

// firstBit returns the bit that takes a pair's first value.
func firstBit(pair int) int { return pair/pairRun*2*pairRun + pair%pairRun }

func (s plainSampler[T]) gaussians(frame uint64, inputs []T) {
	var low, high uint64
	for pair := 0; firstBit(pair) < len(inputs); pair++ {
		if pair%2 == 0 {
			low, high = philox(s.Key, uint32(pair/2), streamMain, frame)
		}
		x, y := drawPair(s.Sampler, frame, pair, uint32(low), uint32(high))
		low, high = low>>32, high>>32
		bit := firstBit(pair)
		inputs[bit] = T(x)
		if bit+pairRun < len(inputs) {
			inputs[bit+pairRun] = T(y)
		}
	}
}

// Radius words below deepTail are too coarse for the far tail, and take 64 more
// bits. That carries the samples out to 11.5 standard deviations.
const deepTail = 1 << 13

// drawPair is the Box–Muller transform.
func drawPair(s *plan.Sampler, frame uint64, pair int, radiusWord, angleWord uint32) (x, y float32) {
	u := float32(radiusWord>>1) + 0.5 // uniform on (0, 2³¹]
	if radiusWord < deepTail {
		fine, _ := philox(s.Key, uint32(pair), streamRefine, frame)
		u = float32(radiusWord>>1) + float32((float32(fine)+0.5)*0x1p-64)
	}
	log := floatmath.LogRatio(1<<31, u)
	radius := float32(float32(math.Sqrt(float64(log+log))) * s.Deviation)
	x, y = floatmath.UnitVector(angleWord)
	return float32(radius*x) + s.Mean, float32(radius*y) + s.Mean
}
