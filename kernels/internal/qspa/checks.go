package qspa

import (
	"math"
	"slices"

	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/floatmath"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// checkSymbols decodes as plainSymbols does, many checks of one frame at a time. So its state
// is as small as it can be, and no lane ever waits for another frame.
type checkSymbols struct {
	beliefs
	layout  *checkLayout
	kernels *simd.CheckKernels
	lanes   int
	belief  int // the floats in q vectors

	given, visible, messages     []float32
	costs, rests, octaves, stage []float32 // of the group in hand
	masked                       []uint32  // its entries, if a stage leaves out some of its rows

	// Where every edge of a check is sure of 0 by the margin, all spectra round to exactly 1, and
	// the messages are known beforehand. That is so wherever a frame has been cleaned up.
	margin float32
	sure   []float32

	suspect int    // the node at which the last search for a wrong one ended
	symbols []byte // by node: its decision
}

func newCheckSymbols(l *checkLayout) *checkSymbols {
	belief := l.q * l.lanes
	newEdges := func() []float32 { return simd.Aligned[float32](l.longestGroup() * belief) }
	newNodes := func() []float32 {
		const never = 1e30
		costs := simd.Aligned[float32]((l.graph.N() + 1) * l.q)
		for a := 1; a < l.q; a++ {
			costs[l.graph.N()*l.q+a] = never // in the spare node
		}
		return costs
	}
	c := &checkSymbols{
		layout: l, kernels: l.kernels, lanes: l.lanes, given: make([]float32, l.inputs), beliefs: beliefs{l.symbolPlan, newNodes()}, belief: belief,
		messages: simd.Aligned[float32](len(l.edges) / 2 * l.q), costs: newEdges(),
		octaves: newEdges(), stage: newEdges(), masked: simd.Aligned[uint32](2 * l.longestGroup() * l.lanes),
		sure: newEdges(), symbols: make([]byte, l.graph.N()),
	}
	c.visible, c.rests = c.posteriors, c.costs
	if l.flooding {
		c.visible, c.rests = newNodes(), newEdges()
	}
	// A transform adds q/2 small probabilities to 1, or takes them away. Up to 2⁻²⁵ that leaves it 1.
	const slack = 0.01 // for the error of ExpNeg
	c.margin = float32(math.Log(float64(l.q/2)*0x1p25) + slack)
	top := float32(l.q)
	for i := range c.sure {
		if i%belief >= l.lanes {
			c.sure[i] = floatmath.LogRatio(top, top*l.Floor)
		}
	}
	return c
}

func (c *checkSymbols) Slots() int { return 1 }

func (c *checkSymbols) Fill(slots uint64, source func(slot int, inputs []float32)) {
	if slots != 0 {
		source(0, c.given)
		c.spread(c.posteriors, 1, c.given)
		clear(c.messages)
	}
}

func (c *checkSymbols) Iterate() { c.SweepStage(c.whole) }

func (c *checkSymbols) SweepStage(s *plan.Stage) {
	if c.flooding {
		copy(simd.Part(c.visible, s.Active, c.q), simd.Part(c.posteriors, s.Active, c.q))
	}
	for _, rows := range s.Rows {
		for _, g := range c.layout.groupsOf(rows) {
			if rows.Start <= g.rows.Start && g.rows.End <= rows.End {
				c.update(g, c.layout.entries(g))
			} else {
				c.updatePart(g, rows)
			}
		}
	}
}

// update renews the messages of a group of checks, and the posteriors of their nodes.
func (c *checkSymbols) update(g group, entries []uint32) {
	messages, octaves, orders := simd.Part(c.messages, g.edges, c.belief), c.octaves, c.layout.orders
	if c.flooding {
		c.kernels.Gather(c.rests, octaves, messages, c.posteriors, c.stage, entries, orders, c.margin)
	}
	if c.kernels.Gather(c.costs, messages, messages, c.visible, c.stage, entries, orders, c.margin) == 0 {
		clear(messages)
		octaves = c.sure
	} else {
		c.kernels.Convolve(messages, octaves, c.stage, c.layout.edges[2*c.lanes*int(g.edges.End):], g.degree, c.Floor)
	}
	c.kernels.Scatter(c.rests, octaves, messages, c.posteriors, c.stage, entries, orders, c.Rounder)
}

// updatePart is update for a group that lies across an end of a window's rows. The window has
// either left the other checks for good, or has yet to reach them, so their messages may be 0.
func (c *checkSymbols) updatePart(g group, rows plan.Span) {
	entries, spare := c.masked[:copy(c.masked, c.layout.entries(g))], c.layout.spareOffset()
	vectors := int(g.edges.End - g.edges.Start)
	lane := func(vector int, row int32) int { return max(0, min(int(row)-c.layout.firstRow(g, vector), c.lanes)) }
	for vector := range vectors {
		nodes := entries[2*vector*c.lanes:][:c.lanes]
		for _, outside := range [][]uint32{nodes[:lane(vector, rows.Start)], nodes[lane(vector, rows.End):]} {
			for i := range outside {
				outside[i] = spare
			}
		}
	}
	c.update(g, entries)
	if rows.End >= g.rows.End {
		return
	}
	messages := simd.Part(c.messages, g.edges, c.belief)
	for vector := range vectors {
		reached := lane(vector, rows.End)
		for j := range c.q {
			clear(messages[vector*c.belief+j*c.lanes:][reached:c.lanes])
		}
	}
}

func (c *checkSymbols) Decided(slots uint64) (codeword, allZero uint64) {
	return c.judge(slots, c.whole)
}

func (c *checkSymbols) Satisfied(slots uint64, s *plan.Stage) uint64 {
	satisfied, _ := c.judge(slots, s)
	return satisfied
}

// judge looks no further than it must. Most frames either have no wrong node, or have an
// unsatisfied check beside one of the first few.
func (c *checkSymbols) judge(slots uint64, s *plan.Stage) (satisfied, allZero uint64) {
	if slots == 0 {
		return 0, 0
	}
	const patience = 16 // nodes
	wrong := 0
	middle := max(s.Seen.Start, min(int32(c.suspect), s.Seen.End))
	for _, nodes := range []plan.Span{{Start: middle, End: s.Seen.End}, {Start: s.Seen.Start, End: middle}} {
		for node := c.firstWrong(nodes); node < nodes.End && wrong < patience; node = c.firstWrong(nodes) {
			if c.breaksCheck(node, s.Judged) {
				c.suspect = int(node)
				return 0, 0
			}
			wrong++
			nodes.Start = node + 1
		}
	}
	switch {
	case wrong == 0:
		return slots, slots
	case c.allHold(s):
		return slots, 0
	}
	return 0, 0
}

// firstWrong returns the first of the nodes whose one likeliest symbol is not 0, or their end.
func (c *checkSymbols) firstWrong(nodes plan.Span) int32 {
	costs, q := simd.Part(c.posteriors, nodes, c.q), c.q
	for node := nodes.Start; node < nodes.End; node++ {
		first := (*[4]float32)(costs) // no field here has fewer
		zero := first[0]
		if first[1] <= zero || first[2] <= zero || first[3] <= zero {
			return node
		}
		for a := len(first); a < q; a++ {
			if costs[a] <= zero {
				return node
			}
		}
		costs = costs[q:]
	}
	return nodes.End
}

// breaksCheck reports whether any check of a node, among the given rows, is unsatisfied.
func (c *checkSymbols) breaksCheck(node int32, rows []plan.Span) bool {
	for _, i := range c.layout.adjacent.Checks[node] {
		judged := slices.ContainsFunc(rows, func(s plan.Span) bool { return s.Start <= i && i < s.End })
		if judged && !c.holds(int(i)) {
			return true
		}
	}
	return false
}

// allHold is Satisfied with no short cut. It decides each node once.
func (c *checkSymbols) allHold(s *plan.Stage) bool {
	for node := s.Seen.Start; node < s.Seen.End; node++ {
		symbol, alone := c.decision(int(node))
		if !alone {
			return false
		}
		c.symbols[node] = symbol
	}
	for i := range simd.Members(s.Judged) {
		var sum byte
		for _, e := range c.graph.Row(i) {
			sum ^= c.field.Mul(e.Factor(), c.symbols[e.Column])
		}
		if sum != 0 {
			return false
		}
	}
	return true
}
