package qspa

import (
	"slices"

	"github.com/scldpc/scldpc/internal/basics/tanner"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// A checkLayout is a graph over a small field as the tables of [simd.CheckKernels]. The checks of
// a layer share no node, so they go side by side, a check to a lane, whatever the matrix.
//
// A lane that has no check, or whose check has run out of edges, is joined to a spare node
// that is certainly 0. Its spectrum is all ones, so it changes no product.
type checkLayout struct {
	*symbolPlan
	kernels *simd.CheckKernels
	lanes   int

	groups        []group
	edges, orders []uint32
	adjacent      *tanner.Graph
}

// A group is the checks of one call: some vectors of them, from one layer and of one degree.
type group struct {
	rows   plan.Span
	edges  plan.Span // vectors of them
	degree int
}

// groupBytes bounds the messages of a group of several vectors, so that its work stays in the first cache.
const groupBytes = 4 << 10

// suitsChecks reports whether a check to a lane is faster than a frame to a lane. That depends on
// the share of the lanes that real edges fill, and on whether so many frames would stay in cache.
func (p *symbolPlan) suitsChecks(set *simd.Set) bool {
	if set == nil || set.Checks[p.q] == nil {
		return false
	}
	const cacheBytes, fillInCache, fillBeyond = 1 << 20, 0.8, 0.4
	leastFill := fillBeyond
	if (len(p.graph.Edges)+p.graph.N())*p.q <= cacheBytes/set.VectorBytes {
		leastFill = fillInCache
	}
	l := checkLayout{symbolPlan: p, lanes: set.VectorBytes / 4}
	return float64(len(p.graph.Edges)) >= leastFill*float64(l.listGroups()*l.lanes)
}

func newCheckLayout(p *symbolPlan, set *simd.Set) *checkLayout {
	l := &checkLayout{symbolPlan: p, kernels: set.Checks[p.q], lanes: set.VectorBytes / 4}
	l.edges, l.adjacent = simd.Aligned[uint32](2*l.listGroups()*l.lanes), p.graph.Tanner()
	for _, g := range l.groups {
		l.listEdges(g)
	}
	for label := range p.q {
		for j := range p.q {
			symbol := uint32(p.field.Div(byte(j), byte(max(label, 1))))
			l.orders = append(l.orders, symbol|symbol>>3<<31)
		}
	}
	return l
}

// listGroups returns the number of vectors of edges.
func (l *checkLayout) listGroups() int {
	var vectors int32
	for _, layer := range l.whole.Rows {
		for first := layer.Start; first < layer.End; first += int32(l.lanes) {
			rows := plan.Span{Start: first, End: min(first+int32(l.lanes), layer.End)}
			var degree int32
			for i := rows.Start; i < rows.End; i++ {
				degree = max(degree, l.graph.Rows[i+1]-l.graph.Rows[i])
			}
			l.add(group{rows, plan.Span{Start: vectors, End: vectors + degree}, int(degree)}, first > layer.Start)
			vectors += degree
		}
	}
	return int(vectors)
}

// add appends a vector of checks, to the last group if it may.
func (l *checkLayout) add(g group, sameLayer bool) {
	if sameLayer {
		last := &l.groups[len(l.groups)-1]
		if last.degree == g.degree && int(g.edges.End-last.edges.Start)*l.q*l.lanes*4 <= groupBytes {
			last.rows.End, last.edges.End = g.rows.End, g.edges.End
			return
		}
	}
	l.groups = append(l.groups, g)
}

// longestGroup returns the most vectors of edges in a group.
func (l *checkLayout) longestGroup() int { return max(l.graph.RowWeight, groupBytes/(l.q*l.lanes*4)) }

// entries returns a group's part of the table of edges.
func (l *checkLayout) entries(g group) []uint32 { return simd.Part(l.edges, g.edges, 2*l.lanes) }

// groupsOf returns the groups that have any of the rows.
func (l *checkLayout) groupsOf(rows plan.Span) []group {
	if rows.Start == rows.End {
		return nil
	}
	first, _ := slices.BinarySearchFunc(l.groups, rows.Start+1, func(g group, row int32) int { return int(g.rows.End - row) })
	end, _ := slices.BinarySearchFunc(l.groups, rows.End, func(g group, row int32) int { return int(g.rows.Start - row) })
	return l.groups[first:end]
}

// spareOffset returns the place of the spare node, which follows the last.
func (l *checkLayout) spareOffset() uint32 { return uint32(4 * l.q * l.graph.N()) }

// firstRow returns the check in lane 0 of a group's vector of edges.
func (l *checkLayout) firstRow(g group, vector int) int {
	return int(g.rows.Start) + vector/g.degree*l.lanes
}

// listEdges fills in the entries of a group.
func (l *checkLayout) listEdges(g group) {
	entries := l.entries(g)
	for vector := range int(g.edges.End - g.edges.Start) {
		nodes, labels := entries[2*vector*l.lanes:], entries[(2*vector+1)*l.lanes:]
		first, k := l.firstRow(g, vector), vector%g.degree
		for lane := range l.lanes {
			nodes[lane] = l.spareOffset()
			label := byte(1)
			i := first + lane
			if i < int(g.rows.End) && k < len(l.graph.Row(i)) {
				e := l.graph.Row(i)[k]
				nodes[lane], label = uint32(4*l.q*int(e.Column)), e.Factor()
			}
			l.spell(labels, lane, label)
		}
	}
}

// spell adds a lane's label to a vector of them.
func (l *checkLayout) spell(labels []uint32, lane int, label byte) {
	if l.q > 4 {
		orderBytes := uint32(4 * l.q)
		labels[lane] = uint32(label)*orderBytes | uint32(l.field.Div(1, label))*orderBytes<<16
		return
	}
	for j := range byte(4) {
		both := uint32(l.field.Div(j, label)) | uint32(l.field.Mul(j, label))<<8
		labels[lane&^3+int(j)] |= both << (lane % 4 * 2)
	}
}
