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
// before any that has them, as its base rows can be decoded as layers.
func (c *Code) findCoupling() {
	gammas := divisors(len(c.rows))
	for _, replicas := range divisors(c.columns) {
		if replicas == 1 {
			continue
		}
		for _, gamma := range gammas {
			s, ok := c.asCoupling(gamma, replicas)
			if ok && s.Parallel == nil {
				c.coupling = &s
				return
			}
			if ok && c.coupling == nil {
				c.coupling = &s
			}
		}
	}
}

// AsChain returns the same code, coupled with exactly so many replicas. That settles what the
// matrix leaves open, as several replicas of one chain may be one of another.
func (c *Code) AsChain(replicas int) (*Code, error) {
	if replicas < 1 || c.columns%replicas != 0 {
		return nil, fmt.Errorf("%d block columns cannot be shared among %d replicas", c.columns, replicas)
	}
	for _, gamma := range divisors(len(c.rows)) {
		s, ok := c.asCoupling(gamma, replicas)
		if ok {
			d := *c
			d.coupling = &s
			return &d, nil
		}
	}
	return nil, fmt.Errorf("the matrix is no chain of %d replicas", replicas)
}

// asCoupling returns the coupling of γ rows and so many replicas that gives the matrix, if there is one.
func (c *Code) asCoupling(gamma, replicas int) (Coupling, bool) {
	kappa, positions := c.columns/replicas, len(c.rows)/gamma
	if c.edges == 0 || c.edges/c.z%replicas != 0 || positions < replicas || gamma > maxBaseEntries/kappa {
		return Coupling{}, false
	}
	var edges []Edge
	for row, blocks := range c.rows {
		before := c.rows[(row-gamma+len(c.rows))%len(c.rows)]
		for _, block := range blocks {
			if block.Column < kappa {
				edges = append(edges, Edge{row % gamma, block.Column, row / gamma, block.Shift})
				continue
			}
			_, repeats := slices.BinarySearchFunc(before, Circulant{block.Column - kappa, block.Shift}, compareCirculants)
			if !repeats {
				return Coupling{}, false
			}
		}
	}
	// Every block repeats one of the replica before, so equal counts mean that none is missing.
	if len(edges)*replicas != c.edges/c.z {
		return Coupling{}, false
	}
	s := CouplingOf(gamma, kappa, edges)
	s.Z, s.Replicas = c.z, replicas
	s.TailBiting = positions == replicas && s.Memory() > 0
	return s, s.TailBiting || positions == replicas+s.Memory()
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
