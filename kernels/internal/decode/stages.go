package decode

import (
	"slices"

	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// A stageLayout is one position of a window, laid out.
//
// A block rests in the order of its last use, and a stage has only some of its uses. So each stage
// has its own orders of rest. Its first iteration starts from those of the stage before.
type stageLayout struct {
	columns plan.Span // its active blocks
	rest    []int32   // of those
	layers  []stageLayer

	// The tables count from the stage's first block, so all positions in the middle of a chain share them.
	first, later *tables
}

// A stageLayer is a stage's part of one layer.
type stageLayer struct {
	passes, judged plan.Span // in the tables' degrees
	edge           int       // its first, in the tables
	message        int       // its first element of the frame's messages
}

// listStages lays out the stages that a frame goes through, in order.
func (l *layout) listStages(stages []plan.Stage) {
	l.stages = map[*plan.Stage]*stageLayout{}
	g, passes, order := l.graph, int32(l.passes()), slices.Clone(l.rest)
	first, later := new(tables), new(tables)
	for i := range stages {
		s := &stages[i]
		own := &stageLayout{columns: g.Blocks(s.Active)}
		var rows []plan.Span
		var pass, edge int32
		for layer, checks := range s.Rows {
			span, judged := g.Blocks(checks), g.Blocks(s.Judged[layer])
			if span.Start == span.End {
				continue
			}
			passesOver := func(rows plan.Span) plan.Span {
				return plan.Span{Start: pass, End: pass + passes*(rows.End-rows.Start)}
			}
			own.layers = append(own.layers, stageLayer{passesOver(span), passesOver(judged), int(edge), int(passes*g.Rows[span.Start]) * l.lanes})
			rows = append(rows, span)
			pass = passesOver(span).End
			edge += passes * (g.Rows[span.End] - g.Rows[span.Start])
		}
		active := order[own.columns.Start:own.columns.End]
		first = first.orNew(l.listEdges(rows, own.columns, active))
		later = later.orNew(l.listEdges(rows, own.columns, active))
		own.first, own.later, own.rest = first, later, slices.Clone(active)
		l.stages[s] = own
	}
}

// orNew returns t if it is the same as the other tables, and else those.
func (t *tables) orNew(other tables) *tables {
	ours := [][]uint32{t.degrees, t.edges, t.checks, t.returns, t.overlaps}
	theirs := [][]uint32{other.degrees, other.edges, other.checks, other.returns, other.overlaps}
	if slices.EqualFunc(ours, theirs, slices.Equal) {
		return t
	}
	return &other
}

func (v *vectorLanes[T]) Forget() (posteriors []T, messages [][]T) {
	clear(v.messages)
	copy(v.order, v.rest)
	v.stage = nil
	return v.posteriors[:v.graph.Columns*v.home], slices.Collect(slices.Chunk(v.messages, len(v.messages)/v.width()))
}

// SweepStage needs the stages to come in the plan's order, from the first.
func (v *vectorLanes[T]) SweepStage(s *plan.Stage) {
	own := v.stages[s]
	t := own.later
	if own != v.stage {
		t, v.stage = own.first, own
		copy(v.order[own.columns.Start:], own.rest)
	}
	posteriors := v.posteriors[int(own.columns.Start)*v.home:]
	copy(v.visible, simd.Part(v.posteriors, own.columns, v.home))
	for _, layer := range own.layers {
		v.sweep(posteriors, v.visible, v.messages[layer.message:], v.scratch, v.rule, t.edges[2*layer.edge:], t.checks[2*layer.edge:],
			simd.Part(t.degrees, layer.passes, 1), simd.Part(t.overlaps, layer.passes, 1), v.turns, v.twin, ^uint64(0))
	}
	if len(t.returns) > 0 {
		v.kernels.Copy(posteriors, posteriors, t.returns)
	}
}

// Satisfied needs the stage to be the last that was swept. A slot with no negative bit needs no syndrome.
func (v *vectorLanes[T]) Satisfied(slots uint64, s *plan.Stage) uint64 {
	negative, zero := v.scan(s.Seen)
	slots &^= zero
	t, posteriors := v.stage.later, v.posteriors[int(v.stage.columns.Start)*v.home:]
	for _, layer := range v.stage.layers {
		if slots&negative != 0 && layer.judged.Start < layer.judged.End {
			slots &^= v.slotsOf(v.parity(posteriors, t.checks[2*layer.edge:], simd.Part(t.degrees, layer.judged, 1), v.turns))
		}
	}
	return slots
}

func (v *vectorLanes[T]) Clean(nodes plan.Span) uint64 {
	negative, zero := v.scan(nodes)
	return ^(negative | zero)
}

// scan returns the slots in which any of the nodes is negative, and those in which any is zero.
func (v *vectorLanes[T]) scan(nodes plan.Span) (negative, zero uint64) {
	homes := simd.Part(v.homes, v.graph.Blocks(nodes), v.vectors())
	// The kernel takes vectors in pairs, so it takes an odd one with the one before it.
	if len(homes) == 1 {
		homes = []uint32{homes[0], homes[0]}
	}
	negative, zero = v.kernels.Scan(v.posteriors, homes[:len(homes)&^1])
	if len(homes)%2 == 1 {
		lastNegative, lastZero := v.kernels.Scan(v.posteriors, homes[len(homes)-2:])
		negative, zero = negative|lastNegative, zero|lastZero
	}
	return v.slotsOf(negative), v.slotsOf(zero)
}
