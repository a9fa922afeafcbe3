package code

import "math/bits"

// Rank returns the rank of the matrix. The first call computes it.
func (c *Code) Rank() int { return c.rank() }

// K returns the number of information bits, N − Rank.
func (c *Code) K() int { return c.N() - c.Rank() }

// Rate returns the true rate: information bits over bits sent.
func (c *Code) Rate() float64 { return float64(c.K()) / float64(c.Sent()) }

func (c *Code) computeRank() int {
	pivots := map[int][]uint64{}
	for i := range c.M() {
		row := make([]uint64, (c.N()+63)/64)
		for _, j := range c.Row(i) {
			row[j/64] |= 1 << (j % 64)
		}
		for w := len(row) - 1; w >= 0; {
			if row[w] == 0 {
				w--
				continue
			}
			last := w*64 + bits.Len64(row[w]) - 1
			pivot, ok := pivots[last]
			if !ok {
				pivots[last] = row[:w+1]
				break
			}
			for k, word := range pivot {
				row[k] ^= word
			}
		}
	}
	return len(pivots)
}
