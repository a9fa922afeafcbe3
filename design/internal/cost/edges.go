package cost

import (
	"cmp"
	"math"
	"slices"
)

// Edges is the weighted number of cycles of length 4, 6 and 8, on a base matrix of any form.
//
// It changes one edge at a time, and follows the walks from that edge afresh. That is slower than
// the tables of a Cycles, which need every column to meet every row once.
type Edges struct {
	Shape
	// Work grows with the operations done, at about one unit a nanosecond.
	Work int64

	weights Weights
	matrix  Matrix
	counts  cycleTally
	indexAt []int32 // by position + 3m, up to 4m: the index of that component in the pattern, or −1

	firstEdge []int32   // by column; edges are numbered in the order of the matrix
	hops      [][]hop   // by the row that they leave, sorted by the row that they reach
	starts    [][]int32 // by those two rows, the second counted from the least: an index into hops
	byColumn  [][]*hop

	row, column int // of the open entry, as Open names it
	old         Entry
	removed     cycleTally

	returns []wayBack
	heads   []int32 // by row and place: 1 + an index into returns, or 0
}

// A hop is a step, with the edges by which it enters and leaves its column.
type hop struct {
	step
	in, out int32
	row     int32 // that it reaches
	power   int32 // of the edge in
}

// A cycleTally holds the numbers of cycles of length 4, 6 and 8, in parts of a cycle.
type cycleTally [3]int64

// cycleParts is a multiple of each length, and of the number of times that a cycle can pass an edge.
const cycleParts = 24

// NewEdges returns the cost of a copy of m. It ignores the weight of thetas.
func NewEdges(s Shape, weights Weights, m Matrix) *Edges {
	c := &Edges{Shape: s, weights: weights, matrix: m.Clone(), indexAt: s.patternIndices(), heads: make([]int32, s.Gamma*s.Z)}
	c.listHops()
	for j := range m {
		c.refresh(j)
	}
	for j, column := range m {
		for i := range column {
			c.eachCycle(i, j, func(kind, fits, _ int) { c.counts[kind] += int64(fits * cycleParts / (4 + 2*kind)) })
		}
	}
	return c
}

func (s Shape) edgesBytes() float64 {
	const perHop, perChoice, perIndex = 40, 24, 4
	hops := 0
	for j := range s.Kappa {
		hops += s.Degree(j) * s.Degree(j)
	}
	return perHop*float64(hops) + perChoice*float64(len(s.Pattern))*float64(s.Z) + perIndex*float64(s.Gamma)*float64(s.Z)
}

func (c *Edges) listHops() {
	c.hops, c.starts, c.byColumn = make([][]hop, c.Gamma), make([][]int32, c.Gamma), make([][]*hop, c.Kappa)
	first := int32(0)
	for j, column := range c.matrix {
		c.firstEdge = append(c.firstEdge, first)
		for in := range column {
			for out := range column {
				if in != out {
					h := hop{step: step{column: int32(j)}, in: first + int32(in), out: first + int32(out), row: int32(c.Row(out, j))}
					c.hops[c.Row(in, j)] = append(c.hops[c.Row(in, j)], h)
				}
			}
		}
		first += int32(len(column))
	}
	for from, hops := range c.hops {
		slices.SortStableFunc(hops, func(a, b hop) int { return cmp.Compare(a.row, b.row) })
		for to := int32(0); len(hops) > 0 && to <= hops[len(hops)-1].row+1-hops[0].row; to++ {
			start, _ := slices.BinarySearchFunc(hops, hops[0].row+to, func(h hop, row int32) int { return cmp.Compare(h.row, row) })
			c.starts[from] = append(c.starts[from], int32(start))
		}
		for k, h := range hops {
			c.byColumn[h.column] = append(c.byColumn[h.column], &hops[k])
		}
	}
}

// between returns the hops from one row to another.
func (c *Edges) between(from, to int32) []hop {
	hops, starts := c.hops[from], c.starts[from]
	if len(hops) == 0 || to < hops[0].row || to > hops[len(hops)-1].row {
		return nil
	}
	return hops[starts[to-hops[0].row]:starts[to-hops[0].row+1]]
}

// refresh brings the hops through a column up to date.
func (c *Edges) refresh(j int) {
	column, first := c.matrix[j], c.firstEdge[j]
	for _, h := range c.byColumn[j] {
		in := column[h.in-first]
		h.step, h.power = c.step(j, in, column[h.out-first]), int32(in.Power)
	}
	c.Work += int64(5 * len(c.byColumn[j]))
}

// CopyFrom takes over the matrix of another cost of the same shape and weights.
func (c *Edges) CopyFrom(other *Edges) {
	c.matrix, c.counts = other.matrix.Clone(), other.counts
	for j := range c.matrix {
		c.refresh(j)
	}
}

// Matrix returns the matrix, which the caller must not change.
func (c *Edges) Matrix() Matrix { return c.matrix }

// Total returns the cost of the matrix.
func (c *Edges) Total() float64 { return c.weigh(c.counts) }

func (c *Edges) weigh(t cycleTally) float64 {
	return (c.weights.Four*float64(t[0]) + c.weights.Six*float64(t[1]) + c.weights.Eight*float64(t[2])) / cycleParts
}

// Open returns the cost of the cycles through entry i of column j, which Try and Close then change.
func (c *Edges) Open(i, j int) float64 {
	c.row, c.column, c.old = i, j, c.matrix[j][i]
	c.removed = c.through()
	return c.weigh(c.removed)
}

// Try returns the cost of the cycles that would pass e in the open place. That is infinite if the
// shape does not allow it there.
func (c *Edges) Try(e Entry) float64 {
	if !c.Allows(c.matrix[c.column], c.row, c.column, e) {
		return math.Inf(1)
	}
	c.set(e)
	return c.weigh(c.through())
}

// Close puts e in the open place.
func (c *Edges) Close(e Entry) {
	c.set(e)
	if e == c.old {
		return
	}
	for kind, added := range c.through() {
		c.counts[kind] += added - c.removed[kind]
	}
}

func (c *Edges) set(e Entry) {
	c.matrix[c.column][c.row] = e
	c.refresh(c.column)
}

// through counts the cycles that pass the open entry, each once.
func (c *Edges) through() (t cycleTally) {
	c.eachCycle(c.row, c.column, func(kind, fits, passes int) { t[kind] += int64(fits * cycleParts / passes) })
	return t
}
