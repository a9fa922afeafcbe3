package simd

import (
	"iter"
	"math/bits"
	"unsafe"

	"github.com/scldpc/scldpc/internal/engine/plan"
)

// A Number is an element of a vector.
type Number interface {
	plan.Soft | byte | uint32 | uint64
}

// Reinterpret views a slice as another type of the same size.
func Reinterpret[To, From Number](values []From) []To {
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(values))), len(values))
}

// Aligned returns n zeros that start on a cache line.
func Aligned[T Number](n int) []T {
	const line = 64
	values := make([]T, n+line)
	skip := -uintptr(unsafe.Pointer(&values[0])) % line / unsafe.Sizeof(values[0])
	return values[skip:][:n]
}

// RoundUp returns the least multiple of step that is at least n.
func RoundUp(n, step int) int { return (n + step - 1) / step * step }

// SetBits yields the numbers of a mask's set bits, lowest first.
func SetBits(mask uint64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for mask != 0 && yield(bits.TrailingZeros64(mask)) {
			mask &= mask - 1
		}
	}
}

// Part returns the values of a span, at size values to each of its Members.
func Part[T Number](values []T, s plan.Span, size int) []T {
	return values[int(s.Start)*size : int(s.End)*size]
}

// Members yields every member of the spans, in order.
func Members(spans []plan.Span) iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, span := range spans {
			for i := span.Start; i < span.End; i++ {
				if !yield(int(i)) {
					return
				}
			}
		}
	}
}

// IsFloat reports whether T is a floating-point type.
func IsFloat[T plan.Soft]() bool { return T(1)/2 != 0 }
