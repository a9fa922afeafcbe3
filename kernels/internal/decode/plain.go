package decode

import (
	"slices"

	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// plainLanes defines decoding. It has one slot.
//
// A posterior is always its input plus the messages stored on its edges. Where a
// fixed-point posterior is clamped, the edge stores only what was added, so taking the
// message back later restores the posterior exactly.
type plainLanes[T plan.Soft] struct {
	graph    *plan.Graph // flat
	whole    *plan.Stage
	rule     checkRule[T]
	flooding bool
	largest  int // of a fixed-point precision
	limit    int // of fixed-point posteriors

	posteriors []T
	visible    []T // the posteriors that checks read
	messages   []T // from check to bit, by edge

	in, out, signs []T // of the check in hand
}

func newPlainLanes[T plan.Soft](g *plan.Graph, d *plan.Decoder, rule checkRule[T]) *plainLanes[T] {
	l := &plainLanes[T]{
		graph: g, whole: g.Whole(), rule: rule, flooding: d.Schedule == decoder.Flooding, largest: d.LargestNumber(), limit: int(d.PosteriorLimit),
		posteriors: make([]T, g.N()), messages: make([]T, len(g.Edges)),
		in: make([]T, g.RowWeight), out: make([]T, g.RowWeight), signs: make([]T, g.RowWeight),
	}
	l.visible = l.posteriors
	if l.flooding {
		l.visible = make([]T, g.N())
	}
	return l
}

func (l *plainLanes[T]) Slots() int { return 1 }

func (l *plainLanes[T]) Fill(slots uint64, source func(slot int, inputs []T)) {
	if slots != 0 {
		source(0, l.posteriors)
		clear(l.messages)
	}
}

func (l *plainLanes[T]) Iterate() { l.SweepStage(l.whole) }

func (l *plainLanes[T]) SweepStage(s *plan.Stage) {
	if l.flooding {
		copy(simd.Part(l.visible, s.Active, 1), simd.Part(l.posteriors, s.Active, 1))
	}
	for i := range simd.Members(s.Rows) {
		l.update(l.graph.Row(i), l.messages[l.graph.Rows[i]:])
	}
}

// update renews the messages of one check, and the posteriors of its bits. Signs are
// multiplied rather than tested, because no branch on them could be predicted.
func (l *plainLanes[T]) update(edges []plan.Edge, messages []T) {
	in, out, signs, product := l.in[:len(edges)], l.out[:len(edges)], l.signs[:len(edges)], T(1)
	visible, posteriors, messages, limit := l.visible, l.posteriors, messages[:len(edges)], l.limit
	for k, e := range edges {
		toCheck := visible[e.Column] - messages[k]
		if !simd.IsFloat[T]() {
			toCheck = T(clamp(int(visible[e.Column])-int(messages[k]), l.largest))
		}
		sign := signOf(toCheck)
		in[k], signs[k], product = sign*toCheck, sign, sign*product
	}
	l.rule(in, out)
	for k, e := range edges {
		message, rest := product*signs[k]*out[k], posteriors[e.Column]-messages[k]
		if !simd.IsFloat[T]() {
			wide := int(posteriors[e.Column]) - int(messages[k]) // rest may have wrapped around
			message = T(clamp(wide+int(message), limit) - wide)
		}
		posteriors[e.Column], messages[k] = rest+message, message
	}
}

func clamp(x, limit int) int { return max(-limit, min(x, limit)) }

func signOf[T plan.Soft](x T) T {
	negative := 0
	if x < 0 {
		negative = 1
	}
	return T(1 - 2*negative)
}

func (l *plainLanes[T]) Decided(slots uint64) (codeword, allZero uint64) {
	if slices.Min(l.posteriors) > 0 {
		return slots, slots
	}
	return l.Satisfied(slots, l.whole), 0
}

func (l *plainLanes[T]) Satisfied(slots uint64, s *plan.Stage) uint64 {
	if slots == 0 || slices.Contains(simd.Part(l.posteriors, s.Seen, 1), 0) {
		return 0
	}
	for i := range simd.Members(s.Judged) {
		odd := false
		for _, e := range l.graph.Row(i) {
			odd = odd != (l.posteriors[e.Column] < 0)
		}
		if odd {
			return 0
		}
	}
	return slots
}

func (l *plainLanes[T]) Read(_ int, nodes plan.Span, posteriors []T) {
	copy(simd.Part(posteriors, nodes, 1), simd.Part(l.posteriors, nodes, 1))
}

func (l *plainLanes[T]) Posteriors(_ int, posteriors []T) { copy(posteriors, l.posteriors) }
