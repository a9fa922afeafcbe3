package tanner

import (
	"slices"

	"github.com/scldpc/scldpc/internal/basics/gf"
)

// A Labelled graph is that of a code over GF(q).
type Labelled struct {
	*Graph
	Q      int
	Labels [][]byte // in the shape of Checks
}

// WithLabels returns the graph over GF(q), given the labels of each check in the order of its variables.
func (g *Graph) WithLabels(q int, row func(check int) []int) Labelled {
	l := Labelled{g, q, make([][]byte, len(g.Checks))}
	for check, variables := range g.Variables {
		for k, label := range row(check) {
			l.Labels[variables[k]] = append(l.Labels[variables[k]], byte(label))
		}
	}
	return l
}

// An End is the end of an edge at a node of a set.
type End struct {
	Member int // the node's place in the set
	Edge   int // the edge's place among the node's checks
}

// A Subgraph is a set of variables with their checks.
type Subgraph struct {
	Shared [][]End // the checks that meet it more than once
	Single int     // the number of the others, which no symbols can satisfy
	// Spare says how many of its shared checks each node may have unsatisfied, and still have more satisfied ones than not.
	Spare []int
}

// Subgraph returns the subgraph of a set of distinct nodes, and whether any labels could make it absorbing.
func (g *Graph) Subgraph(set []int32) (s Subgraph, mayAbsorb bool) {
	var checks []int32
	var ends [][]End
	s.Spare = make([]int, len(set))
	for member, node := range set {
		s.Spare[member] = (len(g.Checks[node])+1)/2 - 1
		for edge, check := range g.Checks[node] {
			at := slices.Index(checks, check)
			if at < 0 {
				at, checks, ends = len(checks), append(checks, check), append(ends, nil)
			}
			ends[at] = append(ends[at], End{member, edge})
		}
	}
	for _, check := range ends {
		if len(check) > 1 {
			s.Shared = append(s.Shared, check)
		} else {
			s.Single++
			s.Spare[check[0].Member]--
		}
	}
	return s, slices.Min(s.Spare) >= 0
}

// Break takes a shared check as unsatisfied, if all its nodes can spare it.
func (s Subgraph) Break(check []End) bool {
	if slices.ContainsFunc(check, func(e End) bool { return s.Spare[e.Member] == 0 }) {
		return false
	}
	for _, e := range check {
		s.Spare[e.Member]--
	}
	return true
}

// Mend undoes Break.
func (s Subgraph) Mend(check []End) {
	for _, e := range check {
		s.Spare[e.Member]++
	}
}

// Absorbing looks for symbols, none of them 0, under which each node of a set has more satisfied
// checks than unsatisfied ones. Of those it returns some that leave the fewest checks unsatisfied,
// with that number, or else nil. It lets at most mostBroken of the shared checks be unsatisfied.
//
// This is the method of weight consistency matrices, of Hareedy, Lanka, Guo and Dolecek. Each choice
// of satisfied checks is a matrix, which must have a null vector with no zero entry.
func (l Labelled) Absorbing(set []int32, mostBroken int) (symbols []byte, b int) {
	subgraph, mayAbsorb := l.Subgraph(set)
	if !mayAbsorb {
		return nil, 0
	}
	c := choice{Labelled: l, subgraph: subgraph, set: set, broken: min(mostBroken, len(subgraph.Shared)) + 1}
	c.decide(0, 0, gf.Of(l.Q).WholeSpace(len(set)))
	return c.symbols, subgraph.Single + c.broken
}

// A choice takes each shared check of a set in turn as satisfied or not.
type choice struct {
	Labelled
	subgraph Subgraph
	set      []int32
	symbols  []byte // the best so far
	broken   int    // the shared checks that they leave unsatisfied
}

// decide goes on from a check, given the symbols that satisfy those chosen before it.
func (c *choice) decide(next, broken int, solutions gf.Space) {
	if broken >= c.broken {
		return
	}
	if next == len(c.subgraph.Shared) {
		symbols := solutions.FullVector()
		if symbols != nil {
			c.symbols, c.broken = symbols, broken
		}
		return
	}
	check, row := c.subgraph.Shared[next], make([]byte, len(c.set))
	for _, e := range check {
		row[e.Member] = c.Labels[c.set[e.Member]][e.Edge]
	}
	satisfying := solutions.OrthogonalTo(row)
	if !satisfying.ForcesAZero() {
		c.decide(next+1, broken, satisfying)
	}
	implied := satisfying.Dimension() == solutions.Dimension()
	if !implied && c.subgraph.Break(check) {
		c.decide(next+1, broken+1, solutions)
		c.subgraph.Mend(check)
	}
}
