// Package simd holds the generated assembly, as one [Set] of kernels for each instruction set,
// and the helpers for the aligned slices and lane masks that those take.
package simd

import (
	"cmp"
	"maps"
	"slices"

	"github.com/scldpc/scldpc/internal/engine/plan"
)

// PhiloxRounds is the number of rounds of the random generator.
const PhiloxRounds = 10

// QuantiseStep is the number of values that Quantise takes at a time.
const QuantiseStep = 32

// Fastest lists the names of the [Sets]: the widest first, and of those the one with the finest shuffles.
func Fastest() []string {
	sets := Sets()
	widestFirst := func(a, b string) int {
		return cmp.Or(sets[b].VectorBytes-sets[a].VectorBytes, sets[a].ShuffleBytes-sets[b].ShuffleBytes)
	}
	return slices.SortedFunc(maps.Keys(sets), widestFirst)
}

// A Set is the assembly of one instruction set. Tables hold offsets in bytes,
// a set of lanes is a bit mask, and no slice that sets a loop's length may be empty.
type Set struct {
	VectorBytes int
	PhiloxStep  int
	// ShuffleBytes is the size of the pieces that the shuffles of [Permute] and [Pair] move, and of
	// each index in their tables. It is 0 in a set that lacks those.
	ShuffleBytes int

	// Philox stores the halves of blocks first, first+1, … of a frame's main stream.
	// The number of blocks is a multiple of PhiloxStep, and keys holds each round's two keys.
	Philox func(low, high []uint64, keys *[2 * PhiloxRounds]uint64, first, frame uint64)
	// Alias draws symbols by Walker's method, and stores each less plan.SymbolBias. A draw whose
	// ten coarse bits equal its column's threshold needs more bits, and is left to the caller.
	// For each vector with such draws, ties gets the index of the vector's first draw and the
	// mask of those lanes. tables holds Coarse>>2 for each column, then Coarse<<6 | Other.
	Alias func(values []int8, low, high []uint64, tables *[2 * plan.Symbols]byte, ties [][2]uint64) (count int)
	// Gauss is the Box–Muller transform. It returns nonzero if some radius lies so far in the tail
	// that the caller must draw it again with more bits.
	Gauss func(values []float32, low, high []uint64, mean, deviation float32) (deep uint64)
	// Fade and Demap may be nil, and then their twins run.
	Fade  FadeKernel
	Demap [4]DemapKernel // for axes of one bit to four

	SweepSymbols [3]SymbolSweepKernel // for q = 2, for q = 4, and for any larger q
	// DecideSymbols stores each node's likeliest symbol, or at least tied if there are
	// several, and then the bitwise or of all that it stored, by lane.
	DecideSymbols func(symbols []uint32, posteriors []float32, q int, union *[16]uint32)
	// Checks is by the size of the field. A field that it lacks is left to SweepSymbols.
	Checks map[int]*CheckKernels

	// Filter adds Σ taps[m]·in[i+m] to out[i]. The number of outputs is a multiple of 128.
	Filter func(out, in, taps []float32)
	// Bcjr is the recording detector, on as many segments of a track as there are lanes. model has
	// five numbers for each of the first half of the branches, which the rest mirror.
	Bcjr func(llrs, samples, priors, model, scratch []float32)

	// Quantise stores each LLR times steps, clamped to ±limit and rounded to the nearest whole
	// number. The number of LLRs is a multiple of [QuantiseStep]. It returns nonzero if one is NaN.
	Quantise func(to []int8, llrs []float32, steps, limit float32) (unordered uint64)

	Int8s    DecodeKernels[int8]
	Int16s   DecodeKernels[int16]
	Float32s DecodeKernels[float32]
}

// DecodeKernels are the binary decoder's kernels for one type of soft value.
type DecodeKernels[T plan.Soft] struct {
	Sweep  map[SweepKind]SweepKernel[T]
	Parity map[Rotation]ParityKernel[T]
	// Scan returns the lanes that are negative, and those that are zero, in any of an
	// even number of vectors.
	Scan func(posteriors []T, offsets []uint32) (negative, zero uint64)
	// Copy moves a vector for each pair (from, to) of moves, in order.
	Copy func(to, from []T, moves []uint32)
	// Merge copies some lanes of every vector.
	Merge func(to, from []T, lanes uint64)

	// The last two are for fixed point alone.

	Weave map[Rotation]WeaveKernel[T]
	// Transpose starts as many frames as fill 16 bytes, stride bytes apart, in the flat layout. Each
	// byte that lanes has takes the one of those 16 that sources names for it.
	Transpose func(posteriors, inputs []T, stride int, sources *[64]byte, lanes uint64)
}

// A WeaveKernel starts a frame in some lanes of an even number of blocks, each spread by the
// shuffle that rests names for it. It counts z, twin and lanes in bytes. On AVX2, z is at most 16.
type WeaveKernel[T plan.Soft] func(posteriors, inputs []T, rests []uint32, spreads []byte, z, twin int, lanes uint64)

// A SweepKernel updates some rows, one after another.
//
//   - Under float sum-product the rows must share no column.
//   - Layered min-sum starts a row before it has finished the last one. overlaps says, for each
//     row, how many edges it may read early.
//   - Old messages count only in the lanes of keep, so a new frame needs none cleared.
//   - rule is the int8 table and posterior limit; the int16 scale, offset, largest message and
//     posterior limit; the four tables of a Jacobian, as bytes, and its largest message; or the
//     float scale, offset and clip.
//   - Only flooding reads visible and checks.
type SweepKernel[T plan.Soft] func(posteriors, visible, messages, scratch, rule []T, edges, checks, degrees, overlaps []uint32, turns []byte, twin int, keep uint64)

// A SymbolSweepKernel runs one iteration of FFT-QSPA. Layered decoding passes its
// posteriors as visible. rule is the floor and the rounder, and scratch has room for
// 2·degree + 1 beliefs, of which the first is all ones.
type SymbolSweepKernel func(posteriors, visible, messages, scratch, rule []float32, edges, degrees, orders []uint32, beliefBytes int, keep uint64)

// A ParityKernel returns the lanes in which some check is unsatisfied.
type ParityKernel[T plan.Soft] func(posteriors []T, checks, degrees []uint32, turns []byte) (odd uint64)

// A SweepKind names one of the sweeps.
type SweepKind struct {
	Rotation Rotation
	Rule     RuleKind
	Flooding bool
}

// A RuleKind is the arithmetic of a sweep.
type RuleKind int

// The arithmetics.
const (
	MinSumRule     RuleKind = iota
	ClampedRule             // fixed-point min-sum that clamps its posteriors
	SumProductRule          // in float32
	JacobianRule            // sum-product in fixed point
)

// DecodeKernelsOf returns the kernels of a set whose soft values are T.
func DecodeKernelsOf[T plan.Soft](set *Set) *DecodeKernels[T] {
	if kernels, ok := any(&set.Int8s).(*DecodeKernels[T]); ok {
		return kernels
	}
	if kernels, ok := any(&set.Int16s).(*DecodeKernels[T]); ok {
		return kernels
	}
	return any(&set.Float32s).(*DecodeKernels[T])
}
