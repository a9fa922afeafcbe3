package sample

import (
	"encoding/binary"
	"math"

	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/floatmath"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// firstLevelBlock is where the levels that are sent begin in a frame's main stream. Each block
// serves eight symbols: a byte of its low half for the first axis, and of its high half for the second.
const firstLevelBlock = 1 << 31

// linkSampler draws a frame as [plan.Link] lays down. Its slices are planes, with a value for each symbol.
type linkSampler[T plan.Soft] struct {
	*plan.Link
	source sampler[float32] // of normal values
	fade   simd.FadeKernel
	demap  simd.DemapKernel

	normals  []float32
	spacings []float32
	blocks   [2][]uint64 // their low and high halves
	levels   []byte
	values   []float32 // a plane of inputs for each bit of an axis
	bits     [][]int32 // for each bit of a symbol, the frame's bits that take its plane
}

func newLinkSampler[T plan.Soft](p *plan.Sampler, set *simd.Set) *linkSampler[T] {
	l, plane := p.Link, p.Link.Plane()
	s := &linkSampler[T]{
		Link: l, source: newSampler[float32](p, set), fade: fade, demap: plainDemap(l),
		spacings: simd.Aligned[float32](plane), levels: make([]byte, plane),
		values: simd.Aligned[float32](l.AxisBits * plane), bits: make([][]int32, l.Axes*l.AxisBits),
	}
	if set != nil && set.Fade != nil {
		s.fade = set.Fade
	}
	if set != nil && set.Demap[l.AxisBits-1] != nil {
		s.demap = set.Demap[l.AxisBits-1]
	}
	planes := l.Axes
	if l.Fading {
		planes += 2
	}
	s.normals = simd.Aligned[float32](planes * plane)
	for half := range s.blocks {
		s.blocks[half] = simd.Aligned[uint64](simd.RoundUp(plane/8, blockStep))
	}
	for i := range s.spacings {
		s.spacings[i] = l.Spacing
	}
	for place, bit := range l.Order {
		s.bits[place%len(s.bits)] = append(s.bits[place%len(s.bits)], bit)
	}
	return s
}

func (s *linkSampler[T]) Sample(frame uint64, inputs []T) {
	plane := len(s.spacings)
	s.source.Sample(frame, s.normals)
	if s.Fading {
		gains := s.normals[s.Axes*plane:]
		s.fade(s.spacings, gains[:plane], gains[plane:], s.Spacing/2)
	}
	if s.AxisBits > 1 { // two levels mirror each other, and need no coset
		s.source.blocks(frame, firstLevelBlock, s.blocks[0], s.blocks[1])
	}
	for axis := range s.Axes {
		for i, word := range s.blocks[axis][:plane/8] {
			binary.LittleEndian.PutUint64(s.levels[8*i:], word)
		}
		s.demap(s.values, s.normals[axis*plane:][:plane], s.spacings, s.levels, &[3]float32{s.Gain, s.Limit, s.Rounder})
		for bit := range s.AxisBits {
			scatter(inputs, s.bits[axis*s.AxisBits+bit], s.values[bit*plane:])
		}
	}
}

// scatter gives the values of a [simd.DemapKernel] to their bits.
func scatter[T plan.Soft](inputs []T, bits []int32, values []float32) {
	if simd.IsFloat[T]() {
		for i, value := range values[:len(bits)] {
			inputs[bits[i]] = T(value)
		}
		return
	}
	words := simd.Reinterpret[uint32](values)
	for len(bits) >= 4 && len(words) >= 4 { // the loop's own work would be half of the whole
		inputs[bits[0]], inputs[bits[1]] = T(words[0]), T(words[1])
		inputs[bits[2]], inputs[bits[3]] = T(words[2]), T(words[3])
		bits, words = bits[4:], words[4:]
	}
	for i, bit := range bits {
		inputs[bit] = T(words[i])
	}
}

// fade is the twin of a [simd.FadeKernel].
func fade(spacings, x, y []float32, scale float32) {
	for i := range spacings {
		power := float32(x[i]*x[i]) + float32(y[i]*y[i])
		spacings[i] = float32(math.Sqrt(float64(power))) * scale
	}
}

// plainDemap returns the twin of a [simd.DemapKernel].
func plainDemap(l *plan.Link) simd.DemapKernel {
	return func(inputs, noise, spacings []float32, levels []byte, _ *[3]float32) {
		for i := range noise {
			llrs := axisLLRs(l.AxisBits, int(levels[i])%(1<<l.AxisBits), spacings[i], noise[i])
			for bit, llr := range llrs[:l.AxisBits] {
				inputs[bit*len(noise)+i] = l.Scaled(llr) + l.Rounder
			}
		}
	}
}

// mostCost keeps a likelihood a normal float. It is too large to change an LLR that is not clipped. No
// cost is below its negative, since the noise ends at 11.5 deviations.
const mostCost = 80

// axisLLRs returns the LLR of each bit of an axis, with the bits that were sent taken off.
func axisLLRs(bits, sent int, spacing, noise float32) (llrs [plan.MostAxisBits]float32) {
	if bits == 1 {
		llrs[0] = float32(spacing * (spacing + noise))
		return llrs
	}
	var sums [plan.MostAxisBits][2]float32 // of the likelihoods of the levels in which a bit is 0, and 1
	for level := range 1 << bits {
		u := float32(float32(sent-level) * spacing)
		likelihood := floatmath.ExpNeg(min(float32(u*(u+noise)), mostCost))
		for bit := range bits {
			sums[bit][plan.Gray(level)>>bit&1] += likelihood
		}
	}
	for bit := range bits {
		llrs[bit] = floatmath.LogRatio(sums[bit][0], sums[bit][1])
		if plan.Gray(sent)>>bit&1 == 1 {
			llrs[bit] = -llrs[bit]
		}
	}
	return llrs
}
