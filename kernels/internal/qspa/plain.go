// Package qspa is FFT-QSPA, the sum-product decoder over GF(q).
package qspa

import (
	"slices"

	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/basics/gf"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/floatmath"
	"github.com/scldpc/scldpc/kernels/internal/simd"
	"github.com/scldpc/scldpc/kernels/internal/window"
)

// Compile prepares a plan over GF(q). It returns the graph as the decoders have it, and a
// function that makes a decoder. A nil set means plain Go, and so does one with no kernels for GF(q).
func Compile(p *plan.Plan, set *simd.Set) (*plan.Graph, func() window.Staged[float32]) {
	symbols := newSymbolPlan(p)
	if symbols.suitsChecks(set) {
		l := newCheckLayout(symbols, set)
		return symbols.graph, func() window.Staged[float32] { return newCheckSymbols(l) }
	}
	if set == nil || set.DecideSymbols == nil || !symbols.fits(set) {
		return symbols.graph, func() window.Staged[float32] { return newPlainSymbols(symbols) }
	}
	l := newSymbolLayout(symbols, set)
	return symbols.graph, func() window.Staged[float32] { return newVectorSymbols(l) }
}

// plainSymbols defines the decoder. It has one slot.
//
// A belief about a symbol is q costs: the negative logarithms of its probabilities, up
// to a constant. A posterior is its input plus the messages on its edges. A message is
// stored as the check sees it, by label × symbol.
//
// Adding a constant to every symbol only permutes the costs and flips signs in the
// transforms, so the decoder treats all codewords alike, down to its rounding.
type plainSymbols struct {
	beliefs
	visible, messages []float32

	own, before [][]float32 // by edge: its spectrum, and the product of the earlier ones
	after, out  []float32
}

// A symbolPlan is what every form of the decoder needs of a plan.
type symbolPlan struct {
	plan.Spectral
	graph    *plan.Graph // flat
	whole    *plan.Stage
	field    *gf.Field
	q, bits  int
	inputs   int
	flooding bool
}

func newSymbolPlan(p *plan.Plan) *symbolPlan {
	g := p.Graph.Flat()
	return &symbolPlan{*p.Decoder.Spectral, g, g.Whole(), gf.Of(g.Q()), g.Q(), g.SymbolBits(), p.Inputs(), p.Decoder.Schedule == decoder.Flooding}
}

func newPlainSymbols(p *symbolPlan) *plainSymbols {
	g, q := p.graph, p.q
	byEdge := func() [][]float32 { return slices.Collect(slices.Chunk(make([]float32, (g.RowWeight+1)*q), q)) }
	l := &plainSymbols{
		beliefs: beliefs{p, make([]float32, g.N()*q)}, messages: make([]float32, len(g.Edges)*q),
		own: byEdge(), before: byEdge(), after: make([]float32, q), out: make([]float32, q),
	}
	for j := range q {
		l.before[0][j] = 1
	}
	l.visible = l.posteriors
	if p.flooding {
		l.visible = make([]float32, g.N()*q)
	}
	return l
}

func (l *plainSymbols) Slots() int { return 1 }

func (l *plainSymbols) Fill(slots uint64, source func(slot int, inputs []float32)) {
	if slots != 0 {
		inputs := make([]float32, l.inputs)
		source(0, inputs)
		l.spread(l.posteriors, 1, inputs)
		clear(l.messages)
	}
}

func (l *plainSymbols) Iterate() { l.SweepStage(l.whole) }

func (l *plainSymbols) SweepStage(s *plan.Stage) {
	if l.flooding {
		copy(simd.Part(l.visible, s.Active, l.q), simd.Part(l.posteriors, s.Active, l.q))
	}
	for i := range simd.Members(s.Rows) {
		l.update(l.graph.Row(i), l.messages[int(l.graph.Rows[i])*l.q:])
	}
}

// remoteCost is as good as impossible, and keeps a probability a normal float.
const remoteCost = 64

// update renews the messages of one check. The distribution of a sum in GF(2ᵖ) is a
// convolution, which the Walsh–Hadamard transform makes a product.
func (l *plainSymbols) update(edges []plan.Edge, messages []float32) {
	q := l.q
	place := func(e plan.Edge, j int) int { return int(e.Column)*q + int(l.field.Div(byte(j), e.Factor())) }
	for k, e := range edges {
		own := l.own[k]
		for j := range own {
			own[j] = l.visible[place(e, j)] - messages[k*q+j]
		}
		least := slices.Min(own)
		for j, cost := range own {
			own[j] = floatmath.ExpNeg(min(cost-least, remoteCost))
		}
		walsh(own)
		inverse := 1 / own[0]
		for j := range own {
			own[j] *= inverse
			l.before[k+1][j] = l.before[k][j] * own[j]
		}
	}
	copy(l.after, l.before[0])
	for k, e := range slices.Backward(edges) {
		for j := range l.out {
			l.out[j], l.after[j] = l.before[k][j]*l.after[j], l.own[k][j]*l.after[j]
		}
		walsh(l.out)
		top := slices.Max(l.out)
		floor := float32(top * l.Floor)
		for j, probability := range l.out {
			message := floatmath.LogRatio(top, max(probability, floor)) + l.Rounder - l.Rounder
			l.posteriors[place(e, j)] = l.posteriors[place(e, j)] - messages[k*q+j] + message
			messages[k*q+j] = message
		}
	}
}

// walsh is the Walsh–Hadamard transform, which is its own inverse up to a factor.
func walsh(x []float32) {
	for half := 1; half < len(x); half *= 2 {
		for j := range x {
			if j&half == 0 {
				x[j], x[j+half] = x[j]+x[j+half], x[j]-x[j+half]
			}
		}
	}
}

func (l *plainSymbols) Satisfied(slots uint64, s *plan.Stage) uint64 {
	for node := range simd.Members([]plan.Span{s.Seen}) {
		if _, alone := l.decision(node); !alone {
			return 0
		}
	}
	for i := range simd.Members(s.Judged) {
		if !l.holds(i) {
			return 0
		}
	}
	return slots
}

func (l *plainSymbols) Decided(slots uint64) (codeword, allZero uint64) {
	if slots == 0 || l.Satisfied(slots, l.whole) == 0 {
		return 0, 0
	}
	for node := range l.graph.N() {
		if symbol, _ := l.decision(node); symbol != 0 {
			return 1, 0
		}
	}
	return 1, 1
}
