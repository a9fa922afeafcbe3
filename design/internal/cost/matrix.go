// Package cost keeps the exact cost of a coupled code up to date while a search
// changes its partition and lifting.
//
// It works on the γ×κ base matrix alone. Crossing entry (i, j) from variable to
// check adds the entry's component to the position in the chain, and its power
// to the place in the circulant. A closed walk whose sums are both zero is a
// cycle of the code, z times over for each replica in which it fits. Costs leave
// out the factor z.
package cost

import "slices"

// A Shape is everything about a coupled code that a search leaves alone.
type Shape struct {
	Gamma, Kappa int
	Pattern      []int // the components in use, increasing from 0
	Z            int
	Replicas     int
	TailBiting   bool
	// Base is nil for γ×κ ones. Of the costs, only Edges takes any other.
	Base *Base
}

// Memory returns the largest component.
func (s Shape) Memory() int { return s.Pattern[len(s.Pattern)-1] }

// Protograph returns the shape before lifting.
func (s Shape) Protograph() Shape {
	s.Z = 1
	return s
}

// Candidates returns the shape in which a cost counts each cycle candidate of the
// protograph Replicas times, however far it reaches along the chain.
func (s Shape) Candidates() Shape {
	if !s.TailBiting {
		// No walk of length 8 closes around a ring this long.
		s.TailBiting, s.Replicas = true, 4*s.Memory()+1
	}
	return s.Protograph()
}

// FourCycleFreeColumns bounds the κ of any code of this shape that has no
// 4-cycles. Two columns close one if two rows differ by the same component and
// power in both, unless their variables lie too far apart to share the chain.
func (s Shape) FourCycleFreeColumns() int {
	taken := map[int]int{} // by difference, the last component given to a column
	count := 0
	for _, p := range s.Pattern {
		for _, q := range s.Pattern {
			difference := s.wrap(q - p)
			last, ok := taken[difference]
			beyondChain := !s.TailBiting && p-last >= s.Replicas
			if !ok || beyondChain {
				taken[difference] = p
				count++
			}
		}
	}
	return count * s.Z
}

// wrap reduces a position around a tail-biting chain.
func (s *Shape) wrap(position int) int {
	if s.TailBiting {
		return modulo(position, s.Replicas)
	}
	return position
}

// Fits returns in how many places of the chain there is room for variables whose
// first and last replicas lie span apart.
func (s *Shape) Fits(span int) int {
	if s.TailBiting {
		return s.Replicas
	}
	return max(0, s.Replicas-span)
}

// SixCycles returns the number of 6-cycles that three columns close in the protograph.
func (s *Shape) SixCycles(a, b, c []Entry) int {
	count := 0
	for i := range a {
		for k := range a {
			for l := 0; k != i && l < len(a); l++ {
				// The positions of b's and c's variables, from a's.
				y := a[k].Component - b[k].Component
				x := y + b[l].Component - c[l].Component
				if l != i && l != k && s.wrap(x+c[i].Component-a[i].Component) == 0 {
					count += s.Fits(max(0, x, y) - min(0, x, y))
				}
			}
		}
	}
	return count
}

func modulo(a, n int) int {
	a %= n
	if a < 0 {
		return a + n
	}
	return a
}

// An Entry is one place of the partition and the lifting.
type Entry struct{ Component, Power int }

// Choices returns the number of values that an entry can take.
func (s *Shape) Choices() int { return len(s.Pattern) * s.Z }

// Entry returns one of those values, which go by component and then power.
func (s *Shape) Entry(choice int) Entry { return Entry{s.Pattern[choice/s.Z], choice % s.Z} }

// patternIndices gives, for each position from −3m to 4m, the index of that component in the pattern, or −1.
func (s *Shape) patternIndices() (indices []int32) {
	for position := -3 * s.Memory(); position <= 4*s.Memory(); position++ {
		indices = append(indices, int32(slices.Index(s.Pattern, s.wrap(position))))
	}
	return indices
}

// A Matrix holds the entries by column, then row.
type Matrix [][]Entry

// Clone returns a deep copy.
func (m Matrix) Clone() Matrix {
	columns, entries := make(Matrix, len(m)), slices.Concat(m...)
	for j, column := range m {
		columns[j], entries = entries[:len(column):len(column)], entries[len(column):]
	}
	return columns
}
