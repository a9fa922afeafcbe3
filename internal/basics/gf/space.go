package gf

import "slices"

// A Space is a linear space of short vectors over a field. It never changes.
type Space struct {
	field  *Field
	length int
	// Each vector of the basis has an entry of 1 at which all the others have 0.
	basis [][]byte
}

// WholeSpace returns the space of all vectors of a length.
func (f *Field) WholeSpace(length int) Space {
	s := Space{f, length, make([][]byte, length)}
	entries := make([]byte, length*length)
	for i := range s.basis {
		s.basis[i] = entries[i*length:][:length]
		s.basis[i][i] = 1
	}
	return s
}

// Dimension returns the number of vectors in a basis.
func (s Space) Dimension() int { return len(s.basis) }

// OrthogonalTo returns the vectors of the space whose inner product with a row is 0.
func (s Space) OrthogonalTo(row []byte) Space {
	var pivot []byte
	var pivotProduct byte
	kept := make([][]byte, 0, len(s.basis))
	for _, vector := range s.basis {
		var product byte
		for i, entry := range row {
			product ^= s.field.Mul(entry, vector[i])
		}
		switch {
		case product == 0:
			kept = append(kept, vector)
		case pivot == nil:
			pivot, pivotProduct = vector, product
		default:
			kept = append(kept, s.plus(vector, s.field.Div(product, pivotProduct), pivot))
		}
	}
	return Space{s.field, s.length, kept}
}

// plus returns a + factor·b.
func (s Space) plus(a []byte, factor byte, b []byte) []byte {
	sum := slices.Clone(a)
	for i := range sum {
		sum[i] ^= s.field.Mul(factor, b[i])
	}
	return sum
}

// ForcesAZero reports whether some entry is 0 in every vector.
func (s Space) ForcesAZero() bool {
	for i := range s.length {
		if s.isSettled(i, 0) {
			return true
		}
	}
	return false
}

// isSettled reports whether no vector of the basis, from a given one on, has a say in an entry.
func (s Space) isSettled(entry, first int) bool {
	return !slices.ContainsFunc(s.basis[first:], func(vector []byte) bool { return vector[entry] != 0 })
}

// FullVector returns a vector of the space that has no zero entry, or nil if there is none. In a
// small field there may be none although no zero is forced.
func (s Space) FullVector() []byte { return s.complete(make([]byte, s.length), 0) }

// complete adds to a sum a multiple of each vector of the basis from the next on. None may be left
// out, as each has an entry to itself.
func (s Space) complete(sum []byte, next int) []byte {
	for i, entry := range sum {
		if entry == 0 && s.isSettled(i, next) {
			return nil
		}
	}
	if next == len(s.basis) {
		return sum
	}
	factors := s.field.powers[:len(s.field.powers)/2]
	if next == 0 {
		factors = factors[:1] // every multiple of a full vector is one
	}
	for _, factor := range factors {
		full := s.complete(s.plus(sum, factor, s.basis[next]), next+1)
		if full != nil {
			return full
		}
	}
	return nil
}
