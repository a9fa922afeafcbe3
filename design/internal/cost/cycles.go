package cost

import (
	"slices"

	"github.com/scldpc/scldpc/internal/basics/parallel"
)

// Weights are those of a Cycles.
type Weights struct {
	Four, Six, Eight float64
	Thetas           float64 // 2-2-2 objects on five different columns
}

// Cycles is the weighted number of cycles of length 4, 6 and 8.
//
// For each pair of rows it keeps a table of the walks through one, two and three
// columns that join them. A further column closes exactly those walks that end
// where its own step between the two rows does. So once a column is taken out,
// which costs O(κ²), the cost of any column in its place is a sum of table
// entries, one for each pair of rows, plus the few 8-cycles that visit it twice.
//
// In a code with 4-cycles, closed walks made of two of them count as 8-cycles.
type Cycles struct {
	Shape
	// Threads share the work of updating the tables.
	Threads int
	// Work grows with the operations done, at about one unit a nanosecond.
	Work int64

	weights   Weights
	matrix    Matrix
	total     float64
	open      int     // the column that is taken out
	openCost  float64 // what it cost
	others    *steps  // through the columns in the tables
	layout    layout
	tables    []*table
	revisits  []revisit
	quadLists []quadList // by table
	indexAt   []int32    // by position + 3m, up to 4m: the index of that component in the pattern, or −1
}

// NewCycles returns the cost of a copy of m. Whole-number weights keep it exact.
func NewCycles(s Shape, weights Weights, m Matrix) *Cycles {
	c := &Cycles{
		Shape: s, Threads: 1, weights: weights, others: newSteps(s), layout: newLayout(s),
		revisits: revisits(s.Gamma), quadLists: make([]quadList, s.Gamma*(s.Gamma-1)/2),
		indexAt: s.patternIndices(),
	}
	for to := range s.Gamma {
		for from := range to {
			c.tables = append(c.tables, newTable(c, from, to))
		}
	}
	for j, column := range m {
		c.matrix = append(c.matrix, slices.Clone(column))
		c.leaveOut(j)
		c.eachTable((*table).integrate)
		c.Close(column)
	}
	return c
}

// CopyFrom takes over the matrix of another cost of the same shape and weights.
func (c *Cycles) CopyFrom(other *Cycles) {
	c.matrix, c.total = other.matrix.Clone(), other.total
	for k, t := range c.tables {
		copy(t.bends, other.tables[k].bends)
	}
}

// Total returns the cost of the matrix.
func (c *Cycles) Total() float64 { return c.total }

// Matrix returns the matrix, which the caller must not change.
func (c *Cycles) Matrix() Matrix { return c.matrix }

// Open takes column j out and returns a copy of it. Until Close, the methods
// Column, Field and Revisits price columns that could take its place.
func (c *Cycles) Open(j int) []Entry {
	c.leaveOut(j)
	c.addThetaWalks(-1)
	c.eachTable(func(t *table) {
		t.addColumn(-1)
		t.integrate()
	})
	c.openCost = c.Column(c.matrix[j])
	return slices.Clone(c.matrix[j])
}

func (c *Cycles) leaveOut(j int) {
	c.open, c.openCost = j, 0
	c.others.load(c.matrix, j)
	for k := range c.quadLists {
		c.quadLists[k].fresh = false
	}
}

// Close puts a column in the place of the open one.
func (c *Cycles) Close(column []Entry) {
	c.total += c.Column(column) - c.openCost
	copy(c.matrix[c.open], column)
	c.addThetaWalks(1)
	c.eachTable(func(t *table) { t.addColumn(1) })
}

func (c *Cycles) eachTable(do func(*table)) {
	parallel.For(c.Threads, len(c.tables), func(_, k int) { do(c.tables[k]) })
	for _, t := range c.tables {
		c.Work += t.work
		t.work = 0
	}
}

// prices returns, by turn, the cost of a step between rows from < to that has the
// components of these indices in the pattern.
func (c *Cycles) prices(from, to, p, q int) []float64 {
	return c.tables[to*(to-1)/2+from].prices[(p*len(c.Pattern)+q)*c.Z:][:c.Z]
}

// Column returns the cost of the cycles through a column.
func (c *Cycles) Column(column []Entry) float64 {
	sum := c.Revisits(column) + c.hubs(column)
	for to, b := range column {
		for from, a := range column[:to] {
			sum += c.prices(from, to, c.index(a), c.index(b))[c.step(0, a, b).turn]
		}
	}
	return sum
}

// index returns the place of an entry's component in the pattern.
func (c *Cycles) index(e Entry) int { return int(c.indexAt[e.Component+int(c.others.reach)]) }

// Choice is the inverse of Entry.
func (c *Cycles) Choice(e Entry) int { return c.index(e)*c.Z + e.Power }

// Field fills in, for each choice of entry i of a column, the cost of the cycles
// that pass that entry and visit the column only once.
func (c *Cycles) Field(column []Entry, i int, field []float64) {
	clear(field)
	c.addHubs(column, i, field)
	for other, e := range column {
		q := c.index(e)
		for p := range c.Pattern {
			costs := field[p*c.Z:][:c.Z]
			switch {
			case other < i: // the turn is power − e.Power
				prices := c.prices(other, i, q, p)
				addTo(costs[e.Power:], prices)
				addTo(costs[:e.Power], prices[c.Z-e.Power:])
			case other > i: // the turn is e.Power − power
				prices := c.prices(i, other, p, q)
				addReversed(costs[:e.Power+1], prices)
				addReversed(costs[e.Power+1:], prices[e.Power+1:])
			}
		}
	}
	c.Work += int64((c.Gamma - 1) * len(c.Pattern) * (c.Z + 16) / 2)
}

func addTo(sum, terms []float64) {
	terms = terms[:len(sum)]
	for k := range sum {
		sum[k] += terms[k]
	}
}

func addReversed(sum, terms []float64) {
	terms = terms[:len(sum)]
	for k := range sum {
		sum[k] += terms[len(terms)-1-k]
	}
}
