package code

import (
	"fmt"
	"slices"
)

// An Encoder is a systematic encoder. Goroutines may share it.
type Encoder struct {
	code        *Code
	information []int
	sections    []solvedSection
}

// A solvedSection has, for each dense column, a sum of rows in which that is the
// only parity bit.
type solvedSection struct {
	section
	sums []bitset
}

// Encoder returns an encoder that puts the information at [Code.InformationBits].
// Making one costs a few times as much as the rank, so keep it for many words. Over
// GF(q) it is the encoder of the binary image.
func (c *Code) Encoder() *Encoder {
	c = c.BinaryImage()
	e := c.chooseParity()
	encoder := &Encoder{code: c, information: e.otherColumns()}
	for _, s := range e.sections {
		g := newGap(e, s)
		g.reduce(s.dense, true)
		encoder.sections = append(encoder.sections, solvedSection{s, g.sums[:len(s.dense)]})
	}
	return encoder
}

// InformationBits returns the positions of the K information bits in a codeword,
// in increasing order.
func (e *Encoder) InformationBits() []int { return slices.Clone(e.information) }

// Encode returns the codeword of N bits, punctured ones included, that carries K
// information bits. Each byte holds one bit, as 0 or 1.
func (e *Encoder) Encode(information []byte) ([]byte, error) {
	if len(information) != len(e.information) {
		return nil, fmt.Errorf("got %d information bits; the code has k = %d", len(information), len(e.information))
	}
	word := make([]byte, e.code.N())
	for k, bit := range information {
		if bit > 1 {
			return nil, fmt.Errorf("information bit %d is %d; it must be 0 or 1", k, bit)
		}
		word[e.information[k]] = bit
	}
	for _, s := range e.sections {
		// With the dense bits at zero, the gap's syndrome shows what they must be.
		e.solveTriangle(s.triangle, word)
		if len(s.dense) == 0 {
			continue
		}
		syndrome := newBitset(len(s.gap))
		for k, row := range s.gap {
			if e.check(row, word) == 1 {
				syndrome.set(k)
			}
		}
		for k, column := range s.dense {
			word[column] = s.sums[k].dot(syndrome)
		}
		e.solveTriangle(s.triangle, word)
	}
	return word, nil
}

func (e *Encoder) solveTriangle(triangle []pivot, word []byte) {
	for _, p := range slices.Backward(triangle) {
		word[p.column] ^= e.check(p.row, word)
	}
}

func (e *Encoder) check(row int32, word []byte) byte {
	var sum byte
	for j := range e.code.ones(int(row)) {
		sum ^= word[j]
	}
	return sum
}
