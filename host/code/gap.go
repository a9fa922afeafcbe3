package code

import (
	"crypto/subtle"
	"math/bits"
	"slices"
)

// A gap holds a basis of the sums of a section's rows that vanish on every basis
// column found so far. A further column is independent exactly when one of these
// sums has a one in it.
//
// To vanish on the triangle's columns, a sum must take or leave each pivot row
// in just one way, so it is stored as its choice among the rows set aside.
type gap struct {
	*elimination
	section
	sums []bitset
}

type bitset []byte

func newBitset(size int) bitset { return make(bitset, (size+7)/8) }

func (b bitset) bit(i int) byte { return b[i>>3] >> (i & 7) & 1 }
func (b bitset) set(i int)      { b[i>>3] |= 1 << (i & 7) }

// add uses the standard library's vectorised exclusive or.
func (b bitset) add(other bitset) { subtle.XORBytes(b, b, other) }

// dot returns the inner product over GF(2).
func (b bitset) dot(other bitset) byte {
	var sum byte
	for k := range b {
		sum ^= b[k] & other[k]
	}
	return byte(bits.OnesCount8(sum) & 1)
}

func newGap(e *elimination, s section) *gap {
	g := &gap{e, s, make([]bitset, len(s.gap))}
	for k := range g.sums {
		g.sums[k] = newBitset(len(s.gap))
		g.sums[k].set(k)
	}
	return g
}

// independent extends the basis as far as the candidates allow, and returns those
// it took. It works on a batch at a time, and overwrites the candidates.
func (g *gap) independent(candidates []int32, inOrder bool) []int32 {
	var taken []int32
	for len(candidates) > 0 && len(g.sums) > 0 {
		size := min(len(candidates), len(g.sums)+1024)
		batch := candidates[:size]
		if !inOrder {
			// Neighbours tend to depend on each other, so a spread batch gains more.
			batch = make([]int32, size)
			for k := range batch {
				batch[k] = candidates[k*(len(candidates)/size)]
			}
		}
		found := g.reduce(batch, false)
		taken = append(taken, found...)
		g.sums = g.sums[len(found):]
		candidates = g.dropDependent(candidates)
	}
	return taken
}

// reduce brings the sums to echelon form on a batch of columns and returns the
// pivot columns: sum k has its leading one in the kth, and the sums left over
// vanish on the batch. If fully is set, no other sum has a one there.
func (g *gap) reduce(batch []int32, fully bool) []int32 {
	values := make([]bitset, len(g.sums))
	for k := range values {
		values[k] = newBitset(len(batch))
	}
	for first := 0; first < len(g.sums); first += 64 {
		g.expand(first)
		for b, column := range batch {
			for word := g.valuesAt(column); word != 0; word &= word - 1 {
				values[first+bits.TrailingZeros64(word)].set(b)
			}
		}
	}
	var pivots []int32
	for b, column := range batch {
		top := len(pivots)
		k := slices.IndexFunc(values[top:], func(v bitset) bool { return v.bit(b) == 1 })
		if k < 0 {
			continue
		}
		k += top
		values[top], values[k] = values[k], values[top]
		g.sums[top], g.sums[k] = g.sums[k], g.sums[top]
		from := k + 1
		if fully {
			from = 0
		}
		for other := from; other < len(values); other++ {
			if other != top && values[other].bit(b) == 1 {
				values[other][b/8:].add(values[top][b/8:])
				g.sums[other].add(g.sums[top])
			}
		}
		pivots = append(pivots, column)
	}
	return pivots
}

// dropDependent removes the candidates on which every sum vanishes.
func (g *gap) dropDependent(candidates []int32) []int32 {
	keep := make([]bool, len(candidates))
	for first := 0; first < len(g.sums); first += 64 {
		g.expand(first)
		for k, column := range candidates {
			keep[k] = keep[k] || g.valuesAt(column) != 0
		}
	}
	kept := candidates[:0]
	for k, column := range candidates {
		if keep[k] {
			kept = append(kept, column)
		}
	}
	return kept
}

// expand works out which rows belong to 64 sums at once: bit l of lanes[row]
// says whether the row is in sum first + l.
func (g *gap) expand(first int) {
	sums := g.sums[first:min(first+64, len(g.sums))]
	for k, row := range g.gap {
		var word uint64
		for lane, sum := range sums {
			word |= uint64(sum.bit(k)) << lane
		}
		g.lanes[row] = word
	}
	for _, p := range g.triangle {
		g.lanes[p.row] ^= g.valuesAt(p.column) // makes the sums vanish there
	}
}

// valuesAt returns the entries of the expanded sums in one column.
func (g *gap) valuesAt(column int32) uint64 {
	var word uint64
	for _, row := range g.column(column) {
		word ^= g.lanes[row]
	}
	return word
}
