package backend

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"

	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/basics/packed"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

// Frames holds soft values, frame after frame, in the slice of the plan's precision.
type Frames struct {
	Int8    []int8
	Int16   []int16
	Float32 []float32
}

// NewFrames returns room for count frames of a plan.
func NewFrames(p *plan.Plan, count int) Frames { return newValues(p, count*p.Inputs()) }

func newValues(p *plan.Plan, count int) (f Frames) {
	switch p.Decoder.Precision {
	case decoder.Int8:
		f.Int8 = make([]int8, count)
	case decoder.Int16:
		f.Int16 = make([]int16, count)
	case decoder.Float32:
		f.Float32 = make([]float32, count)
	}
	return f
}

// Values returns the slice of f whose elements are T.
func Values[T plan.Soft](f Frames) []T { return *field[T](&f) }

// Holding returns the frames whose values are those given.
func Holding[T plan.Soft](values []T) (f Frames) {
	*field[T](&f) = values
	return f
}

func field[T plan.Soft](f *Frames) *[]T {
	if values, ok := any(&f.Int8).(*[]T); ok {
		return values
	}
	if values, ok := any(&f.Int16).(*[]T); ok {
		return values
	}
	return any(&f.Float32).(*[]T)
}

// FramesOf returns values in a plan's precision. For a quantised decoder they must be whole.
func FramesOf(p *plan.Plan, values []float32) Frames {
	f := newValues(p, len(values))
	convert(f.Int8, values)
	convert(f.Int16, values)
	convert(f.Float32, values)
	return f
}

// Floats returns a copy of the values, whatever their type.
func (f Frames) Floats() []float32 {
	values := make([]float32, f.Len())
	convert(values, f.Int8)
	convert(values, f.Int16)
	convert(values, f.Float32)
	return values
}

// convert is copy, between two types.
func convert[To, From plan.Soft](to []To, from []From) {
	for i := range min(len(to), len(from)) {
		to[i] = To(from[i])
	}
}

// Len returns the number of values.
func (f Frames) Len() int { return len(f.Int8) + len(f.Int16) + len(f.Float32) }

// Bytes returns the memory of the values, so that they can be copied whatever their type.
func (f Frames) Bytes() []byte {
	switch {
	case f.Int8 != nil:
		return packed.BytesOf(f.Int8)
	case f.Int16 != nil:
		return packed.BytesOf(f.Int16)
	}
	return packed.BytesOf(f.Float32)
}

// First returns the first so many values.
func (f Frames) First(values int) Frames {
	switch {
	case f.Int8 != nil:
		return Holding(f.Int8[:values])
	case f.Int16 != nil:
		return Holding(f.Int16[:values])
	}
	return Holding(f.Float32[:values])
}

// in returns the number of values that have a precision.
func (f Frames) in(precision decoder.Precision) int {
	switch precision {
	case decoder.Int8:
		return len(f.Int8)
	case decoder.Int16:
		return len(f.Int16)
	case decoder.Float32:
		return len(f.Float32)
	}
	return 0
}

// CheckFrames returns the number of frames in the arguments of [Worker.Decode], or
// says why they do not fit the plan.
func CheckFrames(p *plan.Plan, inputs, posteriors Frames) (int, error) {
	d := &p.Decoder
	given, room := inputs.in(d.Precision), posteriors.in(d.Precision)
	if given != inputs.Len() || given%p.Inputs() != 0 {
		return 0, fmt.Errorf("the inputs are not whole frames of %d %s values", p.Inputs(), d.Precision)
	}
	if posteriors.Len() > 0 && (room != given || room != posteriors.Len()) {
		return 0, fmt.Errorf("there is room for %d %s posteriors, not %d", room, d.Precision, given)
	}
	err := cmp.Or(
		checkRange(inputs.Int8, leadingWithin(packed.BytesOf(inputs.Int8), 8, d.InputLimit), int8(d.InputLimit)),
		checkRange(inputs.Int16, leadingWithin(packed.BytesOf(inputs.Int16), 16, d.InputLimit), d.InputLimit),
		checkRange(inputs.Float32, 0, maxFloatInput),
	)
	if err != nil {
		return 0, err
	}
	return given / p.Inputs(), nil
}

const maxFloatInput = 1e30

// checkRange is written so that NaN fails it.
func checkRange[T plan.Soft](inputs []T, from int, limit T) error {
	for i := from; i < len(inputs); i++ {
		within := inputs[i] >= -limit && inputs[i] <= limit
		if !within {
			return fmt.Errorf("input %d is %v, outside the decoder's ±%v", i, inputs[i], limit)
		}
	}
	return nil
}

// leadingWithin counts whole numbers of so many bits from the start, a word at a time, while
// all are within ±limit.
func leadingWithin(data []byte, bits int, limit int16) int {
	top := uint64(1) << (bits - 1)
	ones := math.MaxUint64 / (2*top - 1) // in each number
	// A number's low bits, with a top bit added, are top more than it, or twice that if it is
	// negative. Subtracting from that borrows from no neighbour.
	tops, above, from := ones*top, ones*(uint64(limit)+1), ones*(top-uint64(limit))
	i := 0
	for ; i+8 <= len(data); i += 8 {
		word := binary.NativeEndian.Uint64(data[i : i+8 : i+8])
		raised := word | tops
		if (^word&(raised-above)|word&^(raised-from))&tops != 0 {
			break
		}
	}
	return i * 8 / bits
}
