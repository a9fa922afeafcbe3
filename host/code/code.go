package code

import (
	"cmp"
	"fmt"
	"slices"
	"sync"
)

// Limits on a code. They keep every index within 32 bits and refuse a mistyped
// size before it exhausts memory.
const (
	maxBits  = 1 << 24 // columns, and rows
	maxEdges = 1 << 27 // ones in the matrix
)

// A Circulant is one nonzero block of a block row.
type Circulant struct {
	Column int // block column
	Shift  int // in 0…z−1
}

func compareCirculants(a, b Circulant) int {
	return cmp.Or(cmp.Compare(a.Column, b.Column), cmp.Compare(a.Shift, b.Shift))
}

// A Code is a parity-check matrix, with the bits that are not sent.
type Code struct {
	name      string
	command   string
	z         int
	columns   int           // block columns
	rows      [][]Circulant // block rows, each sorted by column and shift
	edges     int
	coupling  *Coupling
	varying   bool // the powers differ from replica to replica, so the coupling has none
	punctured []int
	q         int        // 0 for a binary code
	labels    [][]int    // in the shape of rows; nil for a binary code
	rank      func() int // computed once, and shared by copies
}

// NewQuasiCyclic returns the code whose block rows hold the given z×z
// circulants. Several circulants in one block stand for their sum.
func NewQuasiCyclic(z, blockColumns int, blockRows [][]Circulant) (*Code, error) {
	if err := checkSize(z, blockColumns, len(blockRows)); err != nil {
		return nil, err
	}
	c := &Code{z: z, columns: blockColumns, rows: make([][]Circulant, len(blockRows))}
	for i, given := range blockRows {
		row := slices.Clone(given)
		slices.SortFunc(row, compareCirculants)
		for k, block := range row {
			switch {
			case block.Column < 0 || block.Column >= blockColumns:
				return nil, fmt.Errorf("row %d: column %d is outside 0…%d", i, block.Column, blockColumns-1)
			case block.Shift < 0 || block.Shift >= z:
				return nil, fmt.Errorf("row %d, column %d: shift %d is outside 0…%d", i, block.Column, block.Shift, z-1)
			case k > 0 && block == row[k-1]:
				return nil, fmt.Errorf("row %d has the same entry twice in column %d", i, block.Column)
			}
		}
		if len(row) > (maxEdges-c.edges)/z {
			return nil, errTooDense
		}
		c.rows[i] = row
		c.edges += len(row) * z
	}
	c.rank = sync.OnceValue(c.computeRank)
	return c, nil
}

// NewSparse returns the unstructured code of length n whose rows have their
// ones in the given columns.
func NewSparse(n int, rows [][]int) (*Code, error) {
	blockRows := make([][]Circulant, len(rows))
	for i, row := range rows {
		blockRows[i] = make([]Circulant, len(row))
		for k, column := range row {
			blockRows[i][k].Column = column
		}
	}
	return NewQuasiCyclic(1, n, blockRows)
}

var errTooDense = fmt.Errorf("the matrix has more than %d ones, which is the limit", maxEdges)

func checkSize(z, blockColumns, blockRows int) error {
	switch {
	case z < 1:
		return fmt.Errorf("the circulant size z is %d; it must be at least 1", z)
	case blockColumns < 1 || blockRows < 1:
		return fmt.Errorf("the matrix has %d rows and %d columns; it needs at least one of each", blockRows, blockColumns)
	case blockColumns > maxBits/z:
		return fmt.Errorf("the matrix has more than %d columns, which is the limit", maxBits)
	case blockRows > maxBits/z:
		return fmt.Errorf("the matrix has more than %d rows, which is the limit", maxBits)
	}
	return nil
}

// Name returns the name under which the code's results are reported.
func (c *Code) Name() string { return c.name }

// WithName returns the same code under another name.
func (c *Code) WithName(name string) *Code {
	d := *c
	d.name = name
	return &d
}

// Command returns the command line that made the code, if it is known.
func (c *Code) Command() string { return c.command }

// WithCommand returns the same code, recording the command line that made it.
func (c *Code) WithCommand(command string) *Code {
	d := *c
	d.command = command
	return &d
}

// Punctured returns the bits that are not sent, in increasing order.
func (c *Code) Punctured() []int { return slices.Clone(c.punctured) }

// WithPunctured returns the same matrix with exactly these bits left unsent.
func (c *Code) WithPunctured(bits []int) (*Code, error) {
	d := *c
	d.punctured = slices.Compact(slices.Sorted(slices.Values(bits)))
	for _, bit := range d.punctured {
		if bit < 0 || bit >= c.N() {
			return nil, fmt.Errorf("punctured bit %d is outside 0…%d", bit, c.N()-1)
		}
	}
	if d.Sent() == 0 {
		return nil, fmt.Errorf("all %d bits are punctured; at least one must be sent", c.N())
	}
	return &d, nil
}

// N returns the number of columns, punctured ones included.
func (c *Code) N() int { return c.columns * c.z }

// Sent returns the number of columns that cross the channel.
func (c *Code) Sent() int { return c.N() - len(c.punctured) }

// M returns the number of rows, empty and dependent ones included.
func (c *Code) M() int { return len(c.rows) * c.z }

// Edges returns the number of ones in the matrix.
func (c *Code) Edges() int { return c.edges }

// Z returns the circulant size, which is 1 for an unstructured matrix.
func (c *Code) Z() int { return c.z }

// BlockRows returns M / Z.
func (c *Code) BlockRows() int { return len(c.rows) }

// BlockColumns returns N / Z.
func (c *Code) BlockColumns() int { return c.columns }

// BlockRow returns the circulants of block row i, sorted by column and shift.
func (c *Code) BlockRow(i int) []Circulant { return slices.Clone(c.rows[i]) }

// Row returns the columns in which row i has a one, in increasing order.
func (c *Code) Row(i int) []int {
	blocks, r := c.rows[i/c.z], i%c.z
	row := make([]int, len(blocks))
	for k, block := range blocks {
		row[k] = block.Column*c.z + (r+block.Shift)%c.z
	}
	slices.Sort(row)
	return row
}
