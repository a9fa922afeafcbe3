package sample

import (
	"unsafe"

	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// chunkBlocks of random bits are made and used at a time, so they stay in cache.
const chunkBlocks = 512

// vectorSampler draws what plainSampler draws. The assembly takes the common
// cases, and hands the rare draws that need more bits to the plain functions.
type vectorSampler[T plan.Soft] struct {
	*plan.Sampler
	set    *simd.Set
	keys   [2 * simd.PhiloxRounds]uint64
	tables [2 * plan.Symbols]byte
	levels *[256]T // by the byte of a symbol less SymbolBias; nil if that is the input

	low, high []uint64
	values    []int8
	ties      [][2]uint64
	floats    []float32
}

func newVectorSampler[T plan.Soft](p *plan.Sampler, set *simd.Set) *vectorSampler[T] {
	s := &vectorSampler[T]{
		Sampler: p, set: set,
		low: simd.Aligned[uint64](chunkBlocks), high: simd.Aligned[uint64](chunkBlocks),
		values: simd.Aligned[int8](8 * chunkBlocks), floats: simd.Aligned[float32](4 * chunkBlocks),
		ties: make([][2]uint64, 8*chunkBlocks/set.VectorBytes),
	}
	for round := range uint32(simd.PhiloxRounds) {
		s.keys[2*round], s.keys[2*round+1] = uint64(p.Key[0]+round*philoxW0), uint64(p.Key[1]+round*philoxW1)
	}
	if unsafe.Sizeof(T(0)) > 1 || p.HasLevels() {
		s.levels = new([256]T)
		for symbol, level := range symbolLevels[T](p) {
			s.levels[uint8(symbol-plan.SymbolBias)] = level
		}
	}
	if p.Alias != nil {
		for column, coarse := range p.Alias.Coarse {
			s.tables[column], s.tables[plan.Symbols+column] = byte(coarse>>2), byte(coarse<<6)|p.Alias.Other[column]
		}
	}
	return s
}

func (s *vectorSampler[T]) Sample(frame uint64, inputs []T) {
	perBlock, draw := 8, s.symbols
	if s.Alias == nil {
		perBlock, draw = 4, s.gaussians
	}
	for start := 0; start < len(inputs); start += perBlock * chunkBlocks {
		draw(frame, start, inputs[start:min(start+perBlock*chunkBlocks, len(inputs))])
	}
}

func (s *vectorSampler[T]) blocks(frame uint64, first uint32, low, high []uint64) {
	s.set.Philox(low, high, &s.keys, uint64(first), frame)
}

// random makes the blocks for a chunk of draws.
func (s *vectorSampler[T]) random(frame uint64, start, draws, perBlock int) {
	blocks := simd.RoundUp(draws, perBlock*s.set.PhiloxStep) / perBlock
	s.set.Philox(s.low[:blocks], s.high[:blocks], &s.keys, uint64(start/perBlock), frame)
}

func (s *vectorSampler[T]) symbols(frame uint64, start int, chunk []T) {
	s.random(frame, start, len(chunk), 8)
	values, direct := any(chunk).([]int8)
	direct = direct && s.levels == nil && len(chunk)%s.set.VectorBytes == 0
	if !direct {
		values = s.values[:simd.RoundUp(len(chunk), s.set.VectorBytes)]
	}
	for _, tie := range s.ties[:s.set.Alias(values, s.low, s.high, &s.tables, s.ties)] {
		for lane := range simd.SetBits(tie[1]) {
			i, shift := int(tie[0])+lane, lane%8*8
			values[i] = int8(drawSymbol(s.Sampler, frame, start+i, uint8(s.low[i/8]>>shift), uint8(s.high[i/8]>>shift))) - plan.SymbolBias
		}
	}
	switch {
	case s.levels != nil:
		lookUp(chunk, values, s.levels)
	case !direct:
		copy(chunk, simd.Reinterpret[T](values))
	}
}

// lookUp takes four values to a turn of its loop, which then needs no test of bounds.
func lookUp[T plan.Soft](to []T, from []int8, levels *[256]T) {
	for ; len(to) >= 4 && len(from) >= 4; to, from = to[4:], from[4:] {
		to[0], to[1] = levels[uint8(from[0])], levels[uint8(from[1])]
		to[2], to[3] = levels[uint8(from[2])], levels[uint8(from[3])]
	}
	for i := range to {
		to[i] = levels[uint8(from[i])]
	}
}

func (s *vectorSampler[T]) gaussians(frame uint64, start int, chunk []T) {
	s.random(frame, start, len(chunk), 4)
	values := s.floats[:simd.RoundUp(len(chunk), 2*pairRun)]
	if s.set.Gauss(values, s.low, s.high, s.Mean, s.Deviation) != 0 {
		for pair := range len(values) / 2 {
			shift, bit := pair%2*32, firstBit(pair)
			if radius := uint32(s.low[pair/2] >> shift); radius < deepTail {
				values[bit], values[bit+pairRun] = drawPair(s.Sampler, frame, start/2+pair, radius, uint32(s.high[pair/2]>>shift))
			}
		}
	}
	copy(chunk, simd.Reinterpret[T](values))
}
