package sample

import (
	"slices"
	"unsafe"

	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// quadSize is the number of inputs that are moved together.
const quadSize = 4

// tableSampler draws a frame as [plan.Table] lays down. It looks up each site's inputs, in the order
// in which the random words lie, and then gathers the frame from those.
type tableSampler[T plan.Soft] struct {
	*plan.Table
	key    [2]uint32
	source sampler[int8]

	quads     [][][quadSize]T // for each quad of a site's inputs, by outcome
	words     []uint64        // the low halves of the blocks, and then their high halves
	outcomes  []uint16        // by word
	row       [][quadSize]T   // by quad, and then by word; one more at the end is zero
	fromPlace []uint32        // for each input of the frame, its place in row
}

func newTableSampler[T plan.Soft](p *plan.Plan, set *simd.Set) *tableSampler[T] {
	t := p.Sampler.Table
	blocks := simd.RoundUp(t.Sites(p.Inputs()), 4*blockStep) / 4
	s := &tableSampler[T]{
		Table: t, key: p.Sampler.Key, source: newSampler[int8](&p.Sampler, set),
		quads: make([][][quadSize]T, simd.RoundUp(t.Width, quadSize)/quadSize),
		words: simd.Aligned[uint64](2 * blocks), outcomes: make([]uint16, 4*blocks),
	}
	for quad := range s.quads {
		s.quads[quad] = make([][quadSize]T, len(t.Coarse))
	}
	for i, input := range t.Inputs {
		outcome, k := i/t.Width, i%t.Width
		s.quads[k/quadSize][outcome][k%quadSize] = T(input)
	}
	zero := len(s.quads) * len(s.outcomes)
	s.row, s.fromPlace = make([][quadSize]T, zero+1), slices.Repeat([]uint32{uint32(zero * quadSize)}, p.Inputs())
	for place := range t.Places(p.Inputs()) {
		site, k, input := place/t.Width, place%t.Width, place
		if t.Order != nil {
			input = int(t.Order[place])
		}
		word := site%4/2*2*blocks + site/4*2 + site%2
		s.fromPlace[input] = uint32((k/quadSize*len(s.outcomes)+word)*quadSize + k%quadSize)
	}
	return s
}

func (s *tableSampler[T]) Sample(frame uint64, inputs []T) {
	blocks := len(s.words) / 2
	s.source.blocks(frame, 0, s.words[:blocks], s.words[blocks:])
	if pickAll(s.outcomes, s.words, s.Coarse, s.Other) {
		s.settleTies(frame)
	}
	for quad, byOutcome := range s.quads {
		row := s.row[quad*len(s.outcomes):][:len(s.outcomes)]
		for word, outcome := range s.outcomes {
			row[word] = byOutcome[outcome]
		}
	}
	gather(inputs, unsafe.Slice(&s.row[0][0], quadSize*len(s.row)), s.fromPlace)
}

// pickAll stores the outcome of each word, and reports whether any tied with its threshold.
func pickAll(outcomes []uint16, words []uint64, coarse []uint32, other []uint16) (tied bool) {
	mask := uint32(len(coarse) - 1)
	other, outcomes = other[:len(coarse)], outcomes[:2*len(words)]
	pick := func(word uint32) uint16 {
		column := word & mask
		outcome, threshold := other[column], coarse[column]
		if word == threshold {
			tied = true
		}
		below := uint16((int64(word) - int64(threshold)) >> 63) // a branch here could not be predicted
		return uint16(column)&below | outcome&^below
	}
	for i, two := range words {
		outcomes[2*i], outcomes[2*i+1] = pick(uint32(two)), pick(uint32(two>>32))
	}
	return tied
}

func (s *tableSampler[T]) settleTies(frame uint64) {
	half := len(s.outcomes) / 2
	for i := range s.outcomes {
		word := uint32(s.words[i/2] >> (i % 2 * 32))
		column := word & uint32(len(s.Coarse)-1)
		if word != s.Coarse[column] {
			continue
		}
		site := i%half/2*4 + i/half*2 + i%2
		fine, _ := philox(s.key, uint32(site), streamRefine, frame)
		if fine < s.Fine[column] {
			s.outcomes[i] = uint16(column)
		}
	}
}

func gather[T plan.Soft](to, from []T, places []uint32) {
	for len(to) >= 4 && len(places) >= 4 { // the loop's own work would be half of the whole
		to[0], to[1], to[2], to[3] = from[places[0]], from[places[1]], from[places[2]], from[places[3]]
		to, places = to[4:], places[4:]
	}
	for i, place := range places {
		to[i] = from[place]
	}
}
