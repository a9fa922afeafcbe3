package plan

import (
	"math"
	"math/big"
	"math/bits"
)

// A Table draws a channel that has too many outcomes for an [Alias]. A frame is a row of sites, each of
// which draws an outcome and gives the decoder Width inputs. The last site may reach beyond the frame.
//
// Site i takes word i mod 4 of random block i/4, whose low bits pick a column c. If the word is below
// Coarse[c] the outcome is c, and if it is above, Other[c]. If they are equal, 64 more bits meet Fine[c].
type Table struct {
	Coarse []uint32 // the low bits of each are its column's number
	Fine   []uint64 `json:"-"` // no part of a stored run's key, like an Alias's
	Other  []uint16

	Width  int
	Inputs []float32 // by outcome; whole numbers for a quantised decoder
	// Order, if set, is the frame's input at each place of the row.
	Order []int32

	probability []float64
}

// mostTableOutcomes keeps a table in the cache, and ties rare.
const mostTableOutcomes = 1 << 14

// newTable rounds the probabilities to float32, which hides the last bits of exp and erfc, in which machines differ.
func newTable(probability []float64, inputs []float32, order []int32) *Table {
	const wordBits, fineBits = 32, 64
	t := &Table{Width: len(inputs) / len(probability), Inputs: inputs, Order: order}
	columnBits := bits.Len(uint(len(probability) - 1))
	padded := make([]float64, 1<<columnBits)
	for outcome, p := range probability {
		padded[outcome] = float64(float32(p))
	}
	t.probability = padded[:len(probability)]
	thresholds, others := walker(padded, wordBits+fineBits)
	for column, threshold := range thresholds {
		coarse := new(big.Int).Rsh(threshold, fineBits)
		fine := new(big.Int).Sub(threshold, new(big.Int).Lsh(coarse, fineBits))
		t.Coarse = append(t.Coarse, uint32(coarse.Uint64())<<columnBits|uint32(column))
		t.Fine, t.Other = append(t.Fine, fine.Uint64()), append(t.Other, uint16(others[column]))
	}
	return t
}

// Places returns the number of inputs that the table gives to a frame of so many.
func (t *Table) Places(inputs int) int {
	if t.Order != nil {
		return len(t.Order)
	}
	return inputs
}

// Sites returns the number of draws for a frame of so many inputs.
func (t *Table) Sites(inputs int) int { return wholeGroups(t.Places(inputs), t.Width) }

// walker builds the columns of Walker's alias method in exact integers, so that a rare outcome keeps its
// probability to within 2^−precision. The commonest absorbs the rounding. The number of outcomes is a
// power of two, and a column that its own outcome fills is its own other.
func walker(p []float64, precision int) (thresholds []*big.Int, others []int) {
	mass := make([]*big.Int, len(p))
	whole := new(big.Int).Lsh(big.NewInt(1), uint(precision))
	spare, commonest := new(big.Int).Set(whole), 0
	for s := range p {
		mass[s], _ = big.NewFloat(math.Ldexp(p[s], precision)).Int(nil)
		spare.Sub(spare, mass[s])
		if p[s] > p[commonest] {
			commonest = s
		}
	}
	mass[commonest].Add(mass[commonest], spare)

	column := new(big.Int).Div(whole, big.NewInt(int64(len(p))))
	var light, heavy []int
	sortOut := func(s int) {
		if mass[s].Cmp(column) < 0 {
			light = append(light, s)
		} else {
			heavy = append(heavy, s)
		}
	}
	for s := range mass {
		thresholds, others = append(thresholds, new(big.Int)), append(others, s)
		sortOut(s)
	}
	for len(light) > 0 {
		s, donor := light[0], heavy[0]
		light, heavy = light[1:], heavy[1:]
		thresholds[s], others[s] = mass[s], donor
		mass[donor].Add(mass[donor], mass[s]).Sub(mass[donor], column)
		sortOut(donor)
	}
	return thresholds, others
}
