package code

import "slices"

// Rank returns the rank of the matrix. The first call computes it.
func (c *Code) Rank() int { return c.rank() }

// K returns the number of information bits or symbols, N − Rank.
func (c *Code) K() int { return c.N() - c.Rank() }

// Rate returns the true rate: information bits over bits sent.
func (c *Code) Rate() float64 { return float64(c.K()) / float64(c.Sent()) }

func (c *Code) computeRank() int {
	image := c.BinaryImage()
	return eliminate(image, lastColumns(image, image.N()), 0).rank() / c.SymbolBits()
}

// InformationBits returns K positions, in increasing order, whose values fix a
// codeword. Over GF(q) they are the K·log₂ q of the binary image.
//
// They are the first K wherever those will do, as in the standard codes, even if
// some are punctured, as in 5G. Otherwise they are the earliest unpunctured
// positions that will do. That choice is exact for up to 4096 rows, and a
// preference beyond. It is the same on every run and machine.
func (c *Code) InformationBits() []int { return c.BinaryImage().chooseParity().otherColumns() }

// orderedGap bounds the dense system that is accepted for the sake of the
// earliest information set. Solving that system takes time cubic in its size.
const orderedGap = 4096

// chooseParity picks the columns of the parity bits, a basis of the column space.
func (c *Code) chooseParity() *elimination {
	if c.everyRowReaches(c.K()) {
		if e := eliminate(c, lastColumns(c, c.Rank()), 0); e.rank() == c.Rank() {
			return e
		}
	}
	order := make([]int32, 0, c.N())
	for _, bit := range slices.Backward(c.punctured) {
		order = append(order, int32(bit))
	}
	for bit := c.N() - 1; bit >= 0; bit-- {
		if _, punctured := slices.BinarySearch(c.punctured, bit); !punctured {
			order = append(order, int32(bit))
		}
	}
	return eliminate(c, order, orderedGap)
}

// everyRowReaches reports whether each row that is not empty has a one in this
// column or a later one. If not, a check binds the earlier bits alone.
func (c *Code) everyRowReaches(column int) bool {
	for i := range c.M() {
		last := -1
		for j := range c.ones(i) {
			last = max(last, j)
		}
		if last >= 0 && last < column {
			return false
		}
	}
	return true
}

// lastColumns lists count columns, from the last one backwards.
func lastColumns(c *Code, count int) []int32 {
	columns := make([]int32, count)
	for k := range columns {
		columns[k] = int32(c.N() - 1 - k)
	}
	return columns
}
