package code

import (
	"cmp"
	"fmt"
	"slices"
	"sync"
)

// WithStructure returns the same matrix, row for row and column for column, with
// whatever structure can be found in it: the largest circulant size of a matrix
// that has none yet, and then a coupling of two or more replicas.
func (c *Code) WithStructure() *Code {
	if c.coupling != nil {
		return c
	}
	d := *c
	if d.z == 1 {
		d.findCirculants()
	}
	d.findCoupling()
	d.rank = sync.OnceValue(d.computeRank) // so that c can be freed
	return &d
}

func (c *Code) findCirculants() {
	for _, z := range divisors(c.N()) {
		if z == 1 || c.M()%z != 0 || c.edges%z != 0 || !c.isCirculant(z) {
			continue
		}
		rows := make([][]Circulant, c.M()/z)
		for i := range rows {
			for _, one := range c.rows[i*z] {
				rows[i] = append(rows[i], Circulant{Column: one.Column / z, Shift: one.Column % z})
			}
		}
		if flat := c.labels; flat != nil {
			c.labels = make([][]int, len(rows))
			for i := range rows {
				c.labels[i] = flat[i*z]
			}
		}
		c.z, c.columns, c.rows = z, c.columns/z, rows
		return
	}
}

// isCirculant reports whether a flat matrix is made of z×z circulants.
func (c *Code) isCirculant(z int) bool {
	for i, row := range c.rows {
		top, r := c.rows[i-i%z], i%z
		if len(row) != len(top) {
			return false
		}
		for k, one := range top {
			want := one.Column - one.Column%z + (one.Column+r)%z
			at, ok := slices.BinarySearchFunc(row, want, func(b Circulant, j int) int { return cmp.Compare(b.Column, j) })
			if !ok {
				return false
			}
			if c.labels != nil && c.labels[i][at] != c.labels[i-r][k] {
				return false
			}
		}
	}
	return true
}

// maxBaseEntries bounds γ·κ in a coupling that is found. Two copies of a large
// sparse matrix are a coupled code too, but not one worth two dense tables.
const maxBaseEntries = 1 << 18

// findCoupling looks for the coupling with the most replicas. One with no parallel edges comes
// first, as its base rows can be decoded as layers, and one whose powers vary comes last.
func (c *Code) findCoupling() {
	var parallel, varying *Coupling
	gammas := divisors(len(c.rows))
	for _, replicas := range divisors(c.columns) {
		if replicas == 1 {
			continue
		}
		for _, gamma := range gammas {
			s, varies := c.asChain(gamma, replicas)
			switch {
			case s == nil:
			case varies && s.Memory() == 0: // that is unrelated codes, side by side
			case varies:
				varying = cmp.Or(varying, s)
			case s.Parallel != nil:
				parallel = cmp.Or(parallel, s)
			default:
				c.coupling = s
				return
			}
		}
	}
	c.coupling, c.varying = cmp.Or(parallel, varying), parallel == nil && varying != nil
}

// AsChain returns the same code, as a chain of exactly so many replicas. That settles what the
// matrix leaves open, as several replicas of one chain may be one of another.
func (c *Code) AsChain(replicas int) (*Code, error) {
	if replicas < 1 || c.columns%replicas != 0 {
		return nil, fmt.Errorf("%d block columns cannot be shared among %d replicas", c.columns, replicas)
	}
	d := *c
	for _, gamma := range divisors(len(c.rows)) {
		d.coupling, d.varying = c.asChain(gamma, replicas)
		if d.coupling != nil {
			return &d, nil
		}
	}
	return nil, fmt.Errorf("the matrix is no chain of %d replicas", replicas)
}

// asChain returns the chain of γ rows and so many replicas that gives the matrix, or nil, and
// whether its powers vary. A ring's may not: any matrix that is full of circulants would be one.
func (c *Code) asChain(gamma, replicas int) (_ *Coupling, varies bool) {
	kappa, positions := c.columns/replicas, len(c.rows)/gamma
	if c.edges == 0 || c.edges/c.z%replicas != 0 || positions < replicas || gamma > maxBaseEntries/kappa {
		return nil, false
	}
	upTo := func(blocks []Circulant, column int) int {
		count, _ := slices.BinarySearchFunc(blocks, Circulant{Column: column}, compareCirculants)
		return count
	}
	var edges []Edge
	for row, blocks := range c.rows {
		first := upTo(blocks, kappa)
		for _, block := range blocks[:first] {
			edges = append(edges, Edge{row % gamma, block.Column, row / gamma, block.Shift})
		}
		// The later replicas must repeat the row of the position before.
		before := c.rows[(row-gamma+len(c.rows))%len(c.rows)]
		later, earlier := blocks[first:], before[:upTo(before, c.columns-kappa)]
		if len(later) != len(earlier) {
			return nil, false
		}
		for k, block := range later {
			if block.Column != earlier[k].Column+kappa {
				return nil, false
			}
			varies = varies || block.Shift != earlier[k].Shift
		}
	}
	for k := 0; varies && k < len(edges); k++ {
		edges[k].Power = 0
	}
	s := CouplingOf(gamma, kappa, edges)
	s.Z, s.Replicas = c.z, replicas
	s.TailBiting = !varies && positions == replicas && s.Memory() > 0
	if !s.TailBiting && positions != replicas+s.Memory() {
		return nil, false
	}
	return &s, varies
}

// divisors returns the divisors of n, largest first.
func divisors(n int) []int {
	var large, small []int
	for d := 1; d*d <= n; d++ {
		if n%d == 0 {
			large, small = append(large, n/d), append(small, d)
		}
	}
	slices.Reverse(small)
	return slices.Compact(append(large, small...))
}
