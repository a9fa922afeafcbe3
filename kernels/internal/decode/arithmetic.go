package decode

import (
	"fmt"
	"math"
	"unsafe"

	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/basics/packed"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// An arithmetic is all that the decoders need of one rule in one precision.
type arithmetic[T plan.Soft] struct {
	// twin returns the plain form, for checks of up to some degree.
	twin func(degree int) checkRule[T]

	kind      simd.RuleKind // of the vector form
	constants []T           // that it reads
	scratch   int           // the vectors that it needs for each edge of a row
	byLayer   bool          // it takes one layer in a call
	cycles    float64       // roughly, for a vector of edges
}

// arithmeticOf returns the arithmetic of a decoder whose precision is T.
func arithmeticOf[T plan.Soft](d *plan.Decoder) arithmetic[T] {
	is := func(rule decoder.Rule, precision decoder.Precision) bool {
		return d.Rule == rule && d.Precision == precision
	}
	switch {
	case is(decoder.MinSum, decoder.Int8), is(decoder.GallagerB, decoder.Int8):
		return any(minSumInt8(d)).(arithmetic[T])
	case is(decoder.MinSum, decoder.Int16):
		return any(minSumInt16(d)).(arithmetic[T])
	case is(decoder.MinSum, decoder.Float32):
		return any(minSumFloat(d)).(arithmetic[T])
	case is(decoder.SumProduct, decoder.Int8):
		return any(sumProductFixed[int8](d)).(arithmetic[T])
	case is(decoder.SumProduct, decoder.Int16):
		return any(sumProductFixed[int16](d)).(arithmetic[T])
	case is(decoder.SumProduct, decoder.Float32):
		return any(sumProductFloat(d)).(arithmetic[T])
	}
	panic(fmt.Sprintf("no binary kernel for %s %s", d.Precision, d.Rule))
}

func minSumInt8(d *plan.Decoder) arithmetic[int8] {
	correct := func(least int32) int32 { return int32(d.Table[least]) }
	return arithmetic[int8]{
		twin:      func(int) checkRule[int8] { return minSum[int8](plan.TableSize-1, correct) },
		kind:      fixedMinSumKind(d),
		constants: append(d.Table[:], int8(d.PosteriorLimit)),
		cycles:    4,
	}
}

func minSumInt16(d *plan.Decoder) arithmetic[int16] {
	c := d.Correction
	return arithmetic[int16]{
		twin:      func(int) checkRule[int16] { return minSum[int16](math.MaxInt16, c.Of) },
		kind:      fixedMinSumKind(d),
		constants: []int16{c.Scale, c.Offset, c.Largest, d.PosteriorLimit},
		cycles:    4,
	}
}

// fixedMinSumKind leaves out the clamp where it can. Flooding has no kernel without it.
func fixedMinSumKind(d *plan.Decoder) simd.RuleKind {
	if d.Clamps() || d.Schedule == decoder.Flooding {
		return simd.ClampedRule
	}
	return simd.MinSumRule
}

func sumProductFixed[T int8 | int16](d *plan.Decoder) arithmetic[T] {
	j := &d.Jacobian
	tables := j.Tables()
	constants := make([]T, len(tables)/int(unsafe.Sizeof(T(0))))
	copy(packed.BytesOf(constants), tables)
	return arithmetic[T]{
		twin:      func(int) checkRule[T] { return jacobian[T](j, 2*d.LargestNumber()+1) },
		kind:      simd.JacobianRule,
		constants: append(constants, T(j.Largest)),
		scratch:   2,
		cycles:    12,
	}
}

func minSumFloat(d *plan.Decoder) arithmetic[float32] {
	scale, offset, clip := float32(d.Scale), float32(d.Offset), float32(d.Clip)
	correct := func(least float32) float32 { return min(max(float32(least*scale)-offset, 0), clip) }
	return arithmetic[float32]{
		twin:      func(int) checkRule[float32] { return minSum[float32](math.MaxFloat32, correct) },
		kind:      simd.MinSumRule,
		constants: []float32{scale, offset, clip},
		cycles:    4,
	}
}

func sumProductFloat(d *plan.Decoder) arithmetic[float32] {
	return arithmetic[float32]{
		twin:      func(degree int) checkRule[float32] { return sumProduct(d, degree) },
		kind:      simd.SumProductRule,
		constants: []float32{0, 0, float32(d.Clip)},
		scratch:   4,
		byLayer:   true,
		cycles:    16,
	}
}
