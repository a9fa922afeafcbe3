package code

import (
	"cmp"
	"iter"
	"slices"
)

// An elimination is a basis of a matrix's column space, found in the manner of
// Richardson and Urbanke's encoder.
//
// Most of the basis is a sparse triangle, made by peeling: a column with one row
// left becomes that row's pivot. When no column has just one, a few rows are set
// aside. Those rows, the gap, make a small dense system, which gap.go solves.
// The gap is under 2% of the length of a random (3,6) code. In a coupled code
// peeling runs along the chain as a wave, so the gap does not grow with length.
type elimination struct {
	code     *Code
	start    []int32 // column j has its ones in rows[start[j]:start[j+1]]
	rows     []int32
	sections []section
	lanes    []uint64 // scratch, a word per row
}

// A section is a part of the matrix that shares no row or column with the rest.
type section struct {
	triangle []pivot // a pivot's column has no one in the rows of later pivots
	gap      []int32 // rows set aside
	dense    []int32 // columns that extend the triangle's to a basis
}

type pivot struct{ row, column int32 }

// eliminate finds a basis of the span of the given columns. It takes them
// strictly in order, which gives the first basis in that order, until it has set
// aside maxOrderedGap rows. From then on it takes whichever keep the gap small.
func eliminate(c *Code, order []int32, maxOrderedGap int) *elimination {
	e := &elimination{code: c, lanes: make([]uint64, c.M())}
	e.indexColumns()
	p := newPeeler(e, order)
	ordered := 0
	for ; ordered < len(order) && p.setAside < maxOrderedGap; ordered++ {
		if column := order[ordered]; p.left[column] > 0 {
			p.take(column)
			p.closeSection(len(order))
		}
	}
	for column, ok := p.lightest(); ok; column, ok = p.lightest() {
		p.take(column)
		p.closeSection(ordered)
	}
	return e
}

func (e *elimination) indexColumns() {
	c := e.code
	// Counting two places ahead leaves start right once the filling has advanced it.
	start := make([]int32, c.N()+2)
	for i := range c.M() {
		for j := range c.ones(i) {
			start[j+2]++
		}
	}
	for j := range c.N() {
		start[j+2] += start[j+1]
	}
	e.rows = make([]int32, c.edges)
	for i := range c.M() {
		for j := range c.ones(i) {
			e.rows[start[j+1]] = int32(i)
			start[j+1]++
		}
	}
	e.start = start[:c.N()+1]
}

func (e *elimination) column(j int32) []int32 { return e.rows[e.start[j]:e.start[j+1]] }

func (e *elimination) rank() int {
	rank := 0
	for _, s := range e.sections {
		rank += len(s.triangle) + len(s.dense)
	}
	return rank
}

// otherColumns returns the columns outside the basis, in increasing order.
func (e *elimination) otherColumns() []int {
	inBasis := make([]bool, e.code.N())
	for _, s := range e.sections {
		for _, p := range s.triangle {
			inBasis[p.column] = true
		}
		for _, column := range s.dense {
			inBasis[column] = true
		}
	}
	others := make([]int, 0, len(inBasis)-e.rank())
	for j, taken := range inBasis {
		if !taken {
			others = append(others, j)
		}
	}
	return others
}

// ones yields the columns of row i's ones, in no set order, without allocating.
func (c *Code) ones(i int) iter.Seq[int] {
	return func(yield func(int) bool) {
		r := i % c.z
		for _, block := range c.rows[i/c.z] {
			offset := r + block.Shift
			if offset >= c.z {
				offset -= c.z
			}
			if !yield(block.Column*c.z + offset) {
				return
			}
		}
	}
}

// A peeler builds the triangle.
type peeler struct {
	*elimination
	place    []int32   // each column's place in the order
	left     []int32   // each column's rows not yet removed; 0 if it is not wanted
	byLeft   [][]int32 // stacks of columns by that count, with stale entries
	removed  []bool    // by row
	begun    int       // columns that have lost some rows but not all
	setAside int       // rows in all gaps
	current  section
	spent    []int32 // the current section's columns that lost all rows to other pivots
}

func newPeeler(e *elimination, order []int32) *peeler {
	n := e.code.N()
	p := &peeler{elimination: e, place: make([]int32, n), left: make([]int32, n), removed: make([]bool, e.code.M())}
	for place, column := range slices.Backward(order) {
		degree := len(e.column(column))
		p.place[column], p.left[column] = int32(place), int32(degree)
		for len(p.byLeft) <= degree {
			p.byLeft = append(p.byLeft, nil)
		}
		p.byLeft[degree] = append(p.byLeft[degree], column)
	}
	return p
}

// lightest returns a column with the fewest rows left, but at least one. The one
// touched last wins a tie, which keeps the rows set aside close together.
func (p *peeler) lightest() (int32, bool) {
	for left := 1; left < len(p.byLeft); left++ {
		for stack := p.byLeft[left]; len(stack) > 0; {
			column := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			p.byLeft[left] = stack
			if int(p.left[column]) == left {
				return column, true
			}
		}
	}
	return 0, false
}

// take makes a column the pivot of one of its rows, and sets the others aside.
func (p *peeler) take(column int32) {
	for _, row := range p.column(column) {
		if p.removed[row] {
			continue
		}
		if p.left[column] == 1 {
			p.current.triangle = append(p.current.triangle, pivot{row, column})
		} else {
			p.current.gap = append(p.current.gap, row)
			p.setAside++
		}
		p.remove(row, column)
	}
}

func (p *peeler) remove(row, taken int32) {
	p.removed[row] = true
	for j := range p.code.ones(int(row)) {
		column, left := int32(j), p.left[j]
		if left == 0 {
			continue
		}
		if int(left) == len(p.column(column)) {
			p.begun++
		}
		left--
		p.left[j] = left
		if left == 0 {
			p.begun--
		}
		switch {
		case column == taken:
		case left == 0:
			p.spent = append(p.spent, column)
		default:
			p.byLeft[left] = append(p.byLeft[left], column)
		}
	}
}

// closeSection solves the current section's gap if no column reaches out of the
// section. The first `ordered` columns of the order keep their precedence.
func (p *peeler) closeSection(ordered int) {
	if p.begun > 0 {
		return
	}
	early := 0
	for k, column := range p.spent {
		if int(p.place[column]) < ordered {
			p.spent[early], p.spent[k] = column, p.spent[early]
			early++
		}
	}
	slices.SortFunc(p.spent[:early], func(a, b int32) int { return cmp.Compare(p.place[a], p.place[b]) })
	g := newGap(p.elimination, p.current)
	p.current.dense = append(g.independent(p.spent[:early], true), g.independent(p.spent[early:], false)...)
	p.sections = append(p.sections, p.current)
	p.current, p.spent = section{}, p.spent[:0]
}
