package code

import (
	"errors"
	"fmt"
	"slices"
)

// A Coupling describes a spatially-coupled code by two γ×κ matrices.
//
// For replica t, entry (i, j) and r in 0…z−1, row ((t + Partition[i][j])·γ + i)·z + r
// has a one in column (t·κ + j)·z + (r + Lifting[i][j]) mod z.
type Coupling struct {
	Partition  [][]int // the component of each entry; −1 means no edge
	Lifting    [][]int // circulant powers in 0…Z−1; ignored where there is no edge
	Z          int
	Replicas   int
	TailBiting bool // take t + Partition[i][j] modulo Replicas
	// Parallel has the further edges of those entries that have more than one.
	Parallel []Edge
}

// An Edge is one edge of a base matrix, with its component and its circulant power.
type Edge struct{ Row, Column, Component, Power int }

// CouplingOf returns the coupling of a γ×κ base matrix that has these edges, which must lie
// within it. The caller sets the sizes.
func CouplingOf(gamma, kappa int, edges []Edge) (s Coupling) {
	for range gamma {
		s.Partition = append(s.Partition, slices.Repeat([]int{-1}, kappa))
		s.Lifting = append(s.Lifting, make([]int, kappa))
	}
	for _, e := range edges {
		if s.Partition[e.Row][e.Column] >= 0 {
			s.Parallel = append(s.Parallel, e)
			continue
		}
		s.Partition[e.Row][e.Column], s.Lifting[e.Row][e.Column] = e.Component, e.Power
	}
	return s
}

// Edges lists every edge of the base matrix: those of the two matrices, row by row, and then
// the parallel ones.
func (s Coupling) Edges() (edges []Edge) {
	for i, components := range s.Partition {
		for j, component := range components {
			if component >= 0 {
				edges = append(edges, Edge{i, j, component, s.Lifting[i][j]})
			}
		}
	}
	return append(edges, s.Parallel...)
}

// Gamma returns the number of rows of the base matrix.
func (s Coupling) Gamma() int { return len(s.Partition) }

// Kappa returns the number of columns of the base matrix.
func (s Coupling) Kappa() int {
	if len(s.Partition) == 0 {
		return 0
	}
	return len(s.Partition[0])
}

// Memory returns the largest component.
func (s Coupling) Memory() int {
	memory := 0
	for _, row := range s.Partition {
		for _, component := range row {
			memory = max(memory, component)
		}
	}
	for _, e := range s.Parallel {
		memory = max(memory, e.Component)
	}
	return memory
}

// NewCoupled returns the code that s describes.
func NewCoupled(s Coupling) (*Code, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	gamma, kappa := s.Gamma(), s.Kappa()
	positions := s.Replicas
	if !s.TailBiting {
		positions += s.Memory()
	}
	if err := checkSize(s.Z, s.Replicas*kappa, positions*gamma); err != nil {
		return nil, err
	}
	edges := s.Edges()
	if len(edges) > maxEdges/(s.Replicas*s.Z) {
		return nil, errTooDense
	}
	rows := make([][]Circulant, positions*gamma)
	for t := range s.Replicas {
		for _, e := range edges {
			row := (t+e.Component)%positions*gamma + e.Row
			rows[row] = append(rows[row], Circulant{Column: t*kappa + e.Column, Shift: e.Power})
		}
	}
	c, err := NewQuasiCyclic(s.Z, s.Replicas*kappa, rows)
	if err != nil {
		return nil, err
	}
	s = s.clone()
	c.coupling = &s
	return c, nil
}

// Coupling returns a copy of the code's coupling, and whether it has one.
func (c *Code) Coupling() (Coupling, bool) {
	if c.varying {
		return Coupling{}, false
	}
	return c.Chain()
}

// Chain is like Coupling, but also takes a terminated chain whose powers vary from replica to
// replica. For that, it gives every power as 0.
func (c *Code) Chain() (Coupling, bool) {
	if c.coupling == nil {
		return Coupling{}, false
	}
	return c.coupling.clone(), true
}

func (s Coupling) check() error {
	switch {
	case s.Kappa() == 0:
		return errors.New("the partition matrix is empty")
	case len(s.Lifting) != s.Gamma():
		return fmt.Errorf("the partition matrix has %d rows but the lifting matrix has %d", s.Gamma(), len(s.Lifting))
	case s.Replicas < 1 || s.Replicas > maxBits:
		return fmt.Errorf("the number of replicas is %d; it must be in 1…%d", s.Replicas, maxBits)
	}
	if err := checkSize(s.Z, s.Kappa(), s.Gamma()); err != nil {
		return err
	}
	for i, components := range s.Partition {
		if len(components) != s.Kappa() {
			return fmt.Errorf("partition[%d] has %d entries but partition[0] has %d", i, len(components), s.Kappa())
		}
		if len(s.Lifting[i]) != s.Kappa() {
			return fmt.Errorf("lifting[%d] has %d entries but the partition's rows have %d", i, len(s.Lifting[i]), s.Kappa())
		}
		for j, component := range components {
			if component < -1 || component > maxBits {
				return fmt.Errorf("partition[%d][%d] is %d; it must be in 0…%d, or -1 for no edge", i, j, component, maxBits)
			}
			if power := s.Lifting[i][j]; component >= 0 && (power < 0 || power >= s.Z) {
				return fmt.Errorf("lifting[%d][%d] is %d; with z = %d it must be in 0…%d", i, j, power, s.Z, s.Z-1)
			}
		}
	}
	return s.checkParallel()
}

func (s Coupling) checkParallel() error {
	for k, e := range s.Parallel {
		switch {
		case e.Row < 0 || e.Row >= s.Gamma() || e.Column < 0 || e.Column >= s.Kappa():
			return fmt.Errorf("parallel edge %d lies at (%d, %d), outside the %d×%d base matrix", k, e.Row, e.Column, s.Gamma(), s.Kappa())
		case s.Partition[e.Row][e.Column] < 0:
			return fmt.Errorf("parallel edge %d lies at (%d, %d), where the partition has no edge", k, e.Row, e.Column)
		case e.Component < 0 || e.Component > maxBits:
			return fmt.Errorf("parallel edge %d has the component %d; it must be in 0…%d", k, e.Component, maxBits)
		case e.Power < 0 || e.Power >= s.Z:
			return fmt.Errorf("parallel edge %d has the power %d; with z = %d it must be in 0…%d", k, e.Power, s.Z, s.Z-1)
		}
	}
	return nil
}

func (s Coupling) clone() Coupling {
	s.Partition, s.Lifting, s.Parallel = cloneMatrix(s.Partition), cloneMatrix(s.Lifting), slices.Clone(s.Parallel)
	return s
}

func cloneMatrix(matrix [][]int) [][]int {
	rows := make([][]int, len(matrix))
	for i, row := range matrix {
		rows[i] = slices.Clone(row)
	}
	return rows
}
