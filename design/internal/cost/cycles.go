package cost

import (
	"slices"

	"github.com/scldpc/scldpc/design/internal/parallel"
)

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

	weights   [3]float64
	matrix    Matrix
	total     float64
	open      int     // the column that is taken out
	openCost  float64 // what it cost
	others    *steps  // through the columns in the tables
	layout    layout
	tables    []*table
	revisits  []revisit
	component []int // by component, its index in the pattern
}

// NewCycles returns the cost of a copy of m. Whole-number weights keep it exact.
func NewCycles(s Shape, weights [3]float64, m Matrix) *Cycles {
	c := &Cycles{
		Shape: s, Threads: 1, weights: weights, others: newSteps(s), layout: newLayout(s),
		revisits: revisits(s.Gamma), component: make([]int, s.Memory()+1),
	}
	for k, p := range s.Pattern {
		c.component[p] = k
	}
	for to := range s.Gamma {
		for from := range to {
			c.tables = append(c.tables, newTable(c, from, to))
		}
	}
	for j, column := range m {
		c.others.load(c.matrix, -1)
		c.matrix = append(c.matrix, slices.Clone(column))
		c.open, c.openCost = j, 0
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
	c.open = j
	c.others.load(c.matrix, j)
	c.eachTable(func(t *table) {
		t.addColumn(-1)
		t.integrate()
	})
	c.openCost = c.Column(c.matrix[j])
	return slices.Clone(c.matrix[j])
}

// Close puts a column in the place of the open one.
func (c *Cycles) Close(column []Entry) {
	c.total += c.Column(column) - c.openCost
	copy(c.matrix[c.open], column)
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
	sum := c.Revisits(column)
	for to, b := range column {
		for from, a := range column[:to] {
			sum += c.prices(from, to, c.component[a.Component], c.component[b.Component])[c.step(0, a, b).turn]
		}
	}
	return sum
}

// Choices returns the number of values that an entry can take.
func (c *Cycles) Choices() int { return len(c.Pattern) * c.Z }

// Choice numbers the values of an entry, by component and then power.
func (c *Cycles) Choice(e Entry) int { return c.component[e.Component]*c.Z + e.Power }

// Entry is the inverse of Choice.
func (c *Cycles) Entry(choice int) Entry { return Entry{c.Pattern[choice/c.Z], choice % c.Z} }

// Field fills in, for each choice of entry i of a column, the cost of the cycles
// that pass that entry and visit the column only once.
func (c *Cycles) Field(column []Entry, i int, field []float64) {
	clear(field)
	for other, e := range column {
		q := c.component[e.Component]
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

// A revisit is the sequence of rows of an 8-cycle whose first and third steps go
// through one column. It stands for those that list the same cycles from the
// other visit or in the other direction.
type revisit struct {
	rows  [4]int
	share float64
}

func revisits(gamma int) []revisit {
	var list []revisit
	for n := range gamma * gamma * gamma * gamma {
		a, b, c, d := n%gamma, n/gamma%gamma, n/gamma/gamma%gamma, n/gamma/gamma/gamma
		if a == b || b == c || c == d || d == a {
			continue
		}
		same := [][4]int{{a, b, c, d}, {c, d, a, b}, {b, a, d, c}, {d, c, b, a}}
		slices.SortFunc(same, func(x, y [4]int) int { return slices.Compare(x[:], y[:]) })
		if same[0] == [4]int{a, b, c, d} {
			list = append(list, revisit{same[0], float64(len(slices.Compact(same))) / 4})
		}
	}
	return list
}

// Revisits returns the cost of the 8-cycles that visit a column twice.
func (c *Cycles) Revisits(column []Entry) float64 {
	if c.weights[2] == 0 {
		return 0
	}
	z, sum := int32(c.Z), 0.0
	for _, r := range c.revisits {
		first := c.step(0, column[r.rows[0]], column[r.rows[1]])
		third := c.step(0, column[r.rows[2]], column[r.rows[3]])
		turn := add(first.turn, third.turn, z)
		// The fourth step is looked up backwards, from the first row.
		pair := r.rows[0]*c.Gamma + r.rows[3]
		fits := 0
		for _, second := range c.others.between[r.rows[1]*c.Gamma+r.rows[2]] {
			at := first.move + second.move
			for k := c.others.matching(pair, at+third.move, add(turn, second.turn, z)); k != 0; k = c.others.next[pair][k-1] {
				w, x, y, v := first.back, second.back-first.move, third.back-at, c.others.between[pair][k-1].back
				fits += c.Fits(int(max(w, x, y, v) - min(w, x, y, v)))
			}
		}
		sum += r.share * float64(fits)
	}
	c.Work += int64(3 * len(c.revisits) * c.Kappa)
	return sum * c.weights[2]
}
