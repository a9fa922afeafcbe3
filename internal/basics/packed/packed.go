// Package packed reads numbers as binary files store them, one after another.
package packed

import (
	"encoding/binary"
	"fmt"
	"math"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// A Kind is a way to store a number. The values are NumPy's letters.
type Kind byte

// The kinds.
const (
	Signed   Kind = 'i'
	Unsigned Kind = 'u'
	Float    Kind = 'f'
)

// A Type is the layout of one number. An integer has 1, 2, 4 or 8 bytes, and a float 2, 4 or 8.
type Type struct {
	Kind      Kind
	Size      int
	BigEndian bool
}

// The types that are written.
var (
	Uint8   = Type{Kind: Unsigned, Size: 1}
	Int32   = Type{Kind: Signed, Size: 4}
	Float32 = Type{Kind: Float, Size: 4}
	Float64 = Type{Kind: Float, Size: 8}
)

// A Vector is numbers of one type.
type Vector struct {
	Type
	Data []byte
}

// Len returns the number of whole elements.
func (v Vector) Len() int {
	if v.Size == 0 {
		return 0
	}
	return len(v.Data) / v.Size
}

// At returns element i.
func (v Vector) At(i int) float64 {
	var bits uint64
	for k, b := range v.Data[i*v.Size:][:v.Size] {
		if v.BigEndian {
			k = v.Size - 1 - k
		}
		bits |= uint64(b) << (8 * k)
	}
	switch {
	case v.Kind == Unsigned:
		return float64(bits)
	case v.Kind == Signed:
		spare := 64 - 8*v.Size
		return float64(int64(bits<<spare) >> spare)
	case v.Kind == Float && v.Size == 8:
		return math.Float64frombits(bits)
	case v.Kind == Float && v.Size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	case v.Kind == Float && v.Size == 2:
		return halfFloat(uint16(bits))
	}
	panic(fmt.Sprintf("no number has the type %+v", v.Type))
}

// halfFloat decodes IEEE 754's binary16: a sign, 5 bits of exponent and 10 of fraction.
func halfFloat(bits uint16) float64 {
	const fractionBits, bias, special = 10, 15, 31
	exponent, fraction := int(bits>>fractionBits&special), float64(bits&(1<<fractionBits-1))
	magnitude := math.Ldexp(1<<fractionBits+fraction, exponent-bias-fractionBits)
	switch {
	case exponent == 0:
		magnitude = math.Ldexp(fraction, 1-bias-fractionBits)
	case exponent == special && fraction == 0:
		magnitude = math.Inf(1)
	case exponent == special:
		return math.NaN()
	}
	if int16(bits) < 0 {
		return -magnitude
	}
	return magnitude
}

// Floats returns the first len(to) elements. They are stored in to, unless the data
// itself can stand for them.
func (v Vector) Floats(to []float32) []float32 {
	if floats, ok := view[float32](v); ok {
		return floats[:len(to)]
	}
	if doubles, ok := view[float64](v); ok {
		narrow(to, doubles)
		return to
	}
	data := v.Data
	switch v.Type {
	case Uint8:
		for i, b := range data[:len(to)] {
			to[i] = float32(b)
		}
	case Type{Kind: Signed, Size: 1}:
		for i, b := range data[:len(to)] {
			to[i] = float32(int8(b))
		}
	default:
		for i := range to {
			to[i] = float32(v.At(i))
		}
	}
	return to
}

func narrow(to []float32, from []float64) {
	for i, value := range from[:len(to)] {
		to[i] = float32(value)
	}
}

// view returns the data as numbers of the machine's own, if they are such and are aligned.
func view[T float32 | float64](v Vector) (numbers []T, ok bool) {
	start, size := unsafe.Pointer(unsafe.SliceData(v.Data)), unsafe.Sizeof(T(0))
	if v.Type != (Type{Kind: Float, Size: int(size), BigEndian: cpu.IsBigEndian}) || uintptr(start)%size != 0 {
		return nil, false
	}
	return unsafe.Slice((*T)(start), v.Len()), true
}

// BytesOf views numbers as their memory.
func BytesOf[T int8 | int16 | float32](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(T(0))))
}

// The lowest and the highest bit of each of eight bytes, for working on them all at once.
const (
	LowBits uint64 = 0x0101010101010101
	TopBits        = LowBits << 7
)

// Int32s packs numbers as [Int32].
func Int32s(numbers ...int) []byte {
	data := make([]byte, 0, Int32.Size*len(numbers))
	for _, number := range numbers {
		data = binary.LittleEndian.AppendUint32(data, uint32(number))
	}
	return data
}
