package cost

import "github.com/scldpc/scldpc/host/code"

// A Base is a base matrix of any form. Its edges are listed by column, as the entries of a Matrix are.
type Base struct {
	Rows [][]int // the row of each edge; parallel edges repeat one
	// Components, in the shape of Rows, are those of a given edge spreading. It is nil where a
	// search chooses them.
	Components [][]int
}

// NewBase lists the edges that some matrices count. If spread is set, they are the components
// of an edge spreading.
func NewBase(matrices [][][]int, spread bool) *Base {
	kappa := len(matrices[0][0])
	b := &Base{Rows: make([][]int, kappa), Components: make([][]int, kappa)}
	for j := range kappa {
		for i := range matrices[0] {
			for component, counts := range matrices {
				for range counts[i][j] {
					b.Rows[j], b.Components[j] = append(b.Rows[j], i), append(b.Components[j], component)
				}
			}
		}
	}
	if !spread {
		b.Components = nil
	}
	return b
}

// Partition returns the matrix of a given edge spreading, with every power 0.
func (b *Base) Partition() Matrix {
	m := make(Matrix, len(b.Components))
	for j, components := range b.Components {
		for _, component := range components {
			m[j] = append(m[j], Entry{Component: component})
		}
	}
	return m
}

// Row returns the row of entry i of column j.
func (s *Shape) Row(i, j int) int {
	if s.Base == nil {
		return i
	}
	return s.Base.Rows[j][i]
}

// Degree returns the number of entries in column j.
func (s *Shape) Degree(j int) int {
	if s.Base == nil {
		return s.Gamma
	}
	return len(s.Base.Rows[j])
}

// Allows reports whether entry i of a column may be e, given the column's other entries. Equal
// parallel edges would cancel. And they share a component only as far as they outnumber the
// components, which spreads the checks of a variable along the chain.
func (s *Shape) Allows(column []Entry, i, j int, e Entry) bool {
	parallel, sharing := 1, 1
	for k, other := range column {
		if k == i || s.Row(k, j) != s.Row(i, j) {
			continue
		}
		if other == e {
			return false
		}
		parallel++
		if other.Component == e.Component {
			sharing++
		}
	}
	if s.Base != nil && s.Base.Components != nil {
		return e.Component == s.Base.Components[j][i]
	}
	return (sharing-1)*len(s.Pattern) < parallel
}

// EntryOf returns the entry whose lifting joins a variable and a check of the code that m makes.
func (s *Shape) EntryOf(m Matrix, variable, check int) (i, j int) {
	block, blockRow := variable/s.Z, check/s.Z
	j = block % s.Kappa
	joining := Entry{s.wrap(blockRow/s.Gamma - block/s.Kappa), modulo(variable-check, s.Z)}
	for i, e := range m[j] {
		if e == joining && s.Row(i, j) == blockRow%s.Gamma {
			return i, j
		}
	}
	panic("no edge joins the variable and the check")
}

// Expanded returns the shape whose protograph is the code that m makes, one replica of it, and
// whose circulants have size z. Each row and column becomes Z neighbouring ones. It also returns
// the components of that protograph.
func (s Shape) Expanded(m Matrix, z int) (Shape, Matrix) {
	b := &Base{}
	for j, column := range m {
		for r := range s.Z {
			var rows, components []int
			for i, e := range column {
				rows = append(rows, s.Row(i, j)*s.Z+modulo(r-e.Power, s.Z))
				components = append(components, e.Component)
			}
			b.Rows, b.Components = append(b.Rows, rows), append(b.Components, components)
		}
	}
	s.Gamma, s.Kappa, s.Z, s.Base = s.Gamma*s.Z, s.Kappa*s.Z, z, b
	return s, b.Partition()
}

// Unrolled returns the shape whose protograph is the whole chain with the components of m, so
// that every replica has powers of its own.
func (s Shape) Unrolled(m Matrix) Shape {
	positions := s.Replicas
	if !s.TailBiting {
		positions += s.Coupling(m).Memory()
	}
	b := &Base{}
	for replica := range s.Replicas {
		for j, column := range m {
			var rows []int
			for i, e := range column {
				rows = append(rows, (replica+e.Component)%positions*s.Gamma+s.Row(i, j))
			}
			b.Rows = append(b.Rows, rows)
		}
	}
	return Shape{Gamma: positions * s.Gamma, Kappa: len(b.Rows), Pattern: []int{0}, Z: s.Z, Replicas: 1, Base: b}
}

// Lift returns the code that m makes in this shape.
func (s Shape) Lift(m Matrix) (*code.Code, error) {
	if s.Base == nil || s.Replicas > 1 || s.Memory() > 0 {
		return code.NewCoupled(s.Coupling(m))
	}
	// A block protograph may be too large and sparse for a coupling's full tables.
	rows := make([][]code.Circulant, s.Gamma)
	for j, column := range m {
		for i, e := range column {
			rows[s.Row(i, j)] = append(rows[s.Row(i, j)], code.Circulant{Column: j, Shift: e.Power})
		}
	}
	return code.NewQuasiCyclic(s.Z, s.Kappa, rows)
}

// Coupling describes the code that m makes in this shape.
func (s Shape) Coupling(m Matrix) code.Coupling {
	var edges []code.Edge
	for j, column := range m {
		for i, e := range column {
			edges = append(edges, code.Edge{Row: s.Row(i, j), Column: j, Component: e.Component, Power: e.Power})
		}
	}
	c := code.CouplingOf(s.Gamma, len(m), edges)
	c.Z, c.Replicas, c.TailBiting = s.Z, s.Replicas, s.TailBiting
	return c
}

// Walks estimates the walks through three columns that one sweep of an Edges follows.
func (s Shape) Walks() float64 {
	const steps = 3
	onward := make([][]float64, s.Kappa) // by entry: the walks that go on from its check
	for j := range onward {
		for range s.Degree(j) {
			onward[j] = append(onward[j], 1)
		}
	}
	total := 0.0
	for range steps + 1 {
		byRow := make([]float64, s.Gamma)
		total = 0
		for j, walks := range onward {
			sum := 0.0
			for _, count := range walks {
				sum += count
			}
			for i := range walks {
				walks[i] = sum - walks[i] // those that enter the column by this entry
				byRow[s.Row(i, j)] += walks[i]
				total += walks[i]
			}
		}
		for j, walks := range onward {
			for i := range walks {
				walks[i] = byRow[s.Row(i, j)] - walks[i]
			}
		}
	}
	return total / float64(s.Gamma) // the last step must end in one row
}
