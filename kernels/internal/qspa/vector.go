package qspa

import (
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// maxVectorBytes bounds a thread's posteriors and messages. A code that needs more is
// decoded by the plain kernel, a frame at a time.
const maxVectorBytes = 1 << 30

// A symbolLayout is a graph over GF(q) as the tables that the assembly reads. Each lane
// has its own frame, so a label permutes whole vectors, and costs only an address.
type symbolLayout struct {
	*symbolPlan
	set   *simd.Set
	lanes int

	degrees []uint32
	edges   []uint32 // pairs of offsets in bytes: of the node, and of the label's order
	orders  []uint32 // by label: the offset in a node of the symbol j/label, for each j
}

func (p *symbolPlan) fits(set *simd.Set) bool {
	return len(p.graph.Edges)+2*p.graph.N() <= maxVectorBytes/set.VectorBytes/p.q
}

func newSymbolLayout(p *symbolPlan, set *simd.Set) *symbolLayout {
	l := &symbolLayout{symbolPlan: p, set: set, lanes: set.VectorBytes / 4}
	for i := range p.graph.RowCount() {
		l.degrees = append(l.degrees, uint32(len(p.graph.Row(i))))
	}
	for _, e := range p.graph.Edges {
		l.edges = append(l.edges, uint32(int(e.Column)*p.q*set.VectorBytes), uint32(int(e.Factor()-1)*p.q*4))
	}
	const ahead = 12 // edges that the kernel reads beyond its own, to prefetch their nodes
	l.edges = append(l.edges, make([]uint32, 2*ahead)...)
	for label := 1; label < p.q; label++ {
		for j := range p.q {
			l.orders = append(l.orders, uint32(int(p.field.Div(byte(j), byte(label)))*set.VectorBytes))
		}
	}
	return l
}

// vectorSymbols decodes as plainSymbols does, many frames at a time.
type vectorSymbols struct {
	*symbolLayout
	belief int // the floats in q vectors

	posteriors, visible, messages, scratch, rule, inputs []float32

	symbols  []uint32 // by node and lane: the decision, or tied and more
	suspects [16]int  // by lane: the last check that was found unsatisfied
	fresh    uint64   // slots whose messages are left over from earlier frames
}

// tied marks a node with several likeliest symbols.
const tied = 1 << 16

func newVectorSymbols(l *symbolLayout) *vectorSymbols {
	g, belief := l.graph, l.q*l.lanes
	v := &vectorSymbols{
		symbolLayout: l, belief: belief, posteriors: simd.Aligned[float32](g.N() * belief), messages: simd.Aligned[float32](len(g.Edges) * belief),
		scratch: simd.Aligned[float32]((2*g.RowWeight + 1) * belief), rule: []float32{l.Floor, l.Rounder},
		inputs: make([]float32, l.inputs), symbols: simd.Aligned[uint32](g.N() * l.lanes),
	}
	for i := range belief {
		v.scratch[i] = 1
	}
	v.visible = v.posteriors
	if l.flooding {
		v.visible = simd.Aligned[float32](g.N() * belief)
	}
	return v
}

func (v *vectorSymbols) Slots() int { return v.lanes }

func (v *vectorSymbols) Fill(slots uint64, source func(slot int, inputs []float32)) {
	for slot := range simd.SetBits(slots) {
		source(slot, v.inputs)
		v.spread(v.posteriors[slot:], v.lanes, v.inputs)
	}
	v.fresh |= slots
}

func (v *vectorSymbols) Iterate() {
	v.SweepStage(v.whole)
	v.fresh = 0
}

func (v *vectorSymbols) SweepStage(s *plan.Stage) {
	if v.flooding {
		copy(simd.Part(v.visible, s.Active, v.belief), simd.Part(v.posteriors, s.Active, v.belief))
	}
	sweep := v.set.SweepSymbols[min(v.bits, len(v.set.SweepSymbols))-1]
	for _, rows := range s.Rows {
		if first := int(v.graph.Rows[rows.Start]); rows.Start < rows.End {
			sweep(v.posteriors, v.visible, v.messages[first*v.belief:], v.scratch, v.rule, v.edges[2*first:], simd.Part(v.degrees, rows, 1), v.orders, 4*v.belief, ^v.fresh)
		}
	}
}

func (v *vectorSymbols) Forget() (posteriors []float32, messages [][]float32) {
	clear(v.messages)
	v.fresh = 0
	return v.posteriors, [][]float32{v.messages}
}

func (v *vectorSymbols) Decided(slots uint64) (codeword, allZero uint64) {
	return v.judge(slots, v.whole)
}

func (v *vectorSymbols) Satisfied(slots uint64, s *plan.Stage) uint64 {
	satisfied, _ := v.judge(slots, s)
	return satisfied
}

func (v *vectorSymbols) judge(slots uint64, s *plan.Stage) (satisfied, allZero uint64) {
	if slots == 0 {
		return 0, 0
	}
	var union [16]uint32
	v.set.DecideSymbols(simd.Part(v.symbols, s.Seen, v.lanes), simd.Part(v.posteriors, s.Seen, v.belief), v.q, &union)
	for slot := range simd.SetBits(slots) {
		switch {
		case union[slot] == 0:
			allZero |= 1 << slot
		// A check that failed last time, or one soon after it, most likely fails again.
		case union[slot] < tied && v.holds(slot, s.Judged, v.suspects[slot]) && v.holds(slot, s.Judged, 0):
			satisfied |= 1 << slot
		}
	}
	return satisfied | allZero, allZero
}

// holds reports whether a slot's decisions satisfy the rows, from one of them on.
func (v *vectorSymbols) holds(slot int, rows []plan.Span, from int) bool {
	for _, span := range rows {
		for i := max(from, int(span.Start)); i < int(span.End); i++ {
			var sum byte
			for _, e := range v.graph.Row(i) {
				sum ^= v.field.Mul(e.Factor(), byte(v.symbols[int(e.Column)*v.lanes+slot]))
			}
			if sum != 0 {
				v.suspects[slot] = i
				return false
			}
		}
	}
	return true
}

func (v *vectorSymbols) Posteriors(slot int, posteriors []float32) {
	clear(posteriors)
	v.Read(slot, v.whole.Final, posteriors)
}

func (v *vectorSymbols) Read(slot int, nodes plan.Span, posteriors []float32) {
	v.bitLLRs(posteriors, nodes, v.posteriors[slot:], v.lanes)
}
