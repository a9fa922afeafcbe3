// Package window slides a decoding window along a chain, over any decoder that can work on a
// part of its graph.
package window

import (
	"slices"

	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// Staged is a decoder that can work on a part of its graph.
type Staged[T plan.Soft] interface {
	backend.Lanes[T]
	// SweepStage runs one iteration on a stage's rows.
	SweepStage(s *plan.Stage)
	// Satisfied returns those of the slots in which a stage may end.
	Satisfied(slots uint64, s *plan.Stage) uint64
	// Read copies some nodes' posteriors to their places in a frame.
	Read(slot int, nodes plan.Span, posteriors []T)
}

// sharedLanes is a decoder in whose every vector lane i belongs to slot i mod Slots.
type sharedLanes[T plan.Soft] interface {
	// Forget readies the frames for their first stage. It returns the state: by block column, and
	// in some arrays by edge.
	Forget() (posteriors []T, messages [][]T)
}

// A scanner is a decoder that can tell clean nodes faster than by reading them.
type scanner interface {
	// Clean returns the slots in which the posteriors of all the nodes are positive.
	Clean(nodes plan.Span) uint64
}

// windowLanes slides a window along frames, a stage for each call of Iterate.
//
// All its slots are at one stage, so they must be filled together. A slot that is done
// with a stage before the others has its state set aside, and put back when they are
// done too, so no frame depends on its neighbours.
type windowLanes[T plan.Soft] struct {
	Staged[T]
	plan  *plan.Plan
	graph *plan.Graph // as the decoder has it
	merge func(to, from []T, lanes uint64)

	busy       uint64
	clean      uint64 // the slots in which all that is settled is positive
	stage      int
	iterations [64]int
	left       [64]int // by slot: the iterations that this stage may still take
	final      [][]T   // by slot: the posteriors that earlier stages settled

	posteriors, aside []T
	messages          [][]T
	state             [][]T           // the runs of them that this stage changes, the posteriors first
	cycles            *cycleFinder[T] // nil for floats, which seldom repeat, and for the twins
}

// New returns a decoder that works through the stages of a plan. graph is as lanes has it.
func New[T plan.Soft](p *plan.Plan, graph *plan.Graph, lanes Staged[T], set *simd.Set) backend.Lanes[T] {
	w := &windowLanes[T]{Staged: lanes, plan: p, graph: graph}
	for range lanes.Slots() {
		w.final = append(w.final, make([]T, p.Inputs()))
	}
	if set != nil {
		w.merge = simd.DecodeKernelsOf[T](set).Merge
	}
	_, shared := lanes.(sharedLanes[T])
	if shared && !simd.IsFloat[T]() {
		w.cycles = &cycleFinder[T]{slots: lanes.Slots(), vectorBytes: set.VectorBytes}
	}
	return w
}

func (w *windowLanes[T]) Fill(slots uint64, source func(slot int, inputs []T)) {
	if slots == 0 {
		return
	}
	w.Staged.Fill(slots, source)
	w.busy, w.clean, w.stage, w.iterations = slots, slots, 0, [64]int{}
	if shared, ok := w.Staged.(sharedLanes[T]); ok {
		w.posteriors, w.messages = shared.Forget()
	}
}

func (w *windowLanes[T]) Iterate() {
	s, d := &w.plan.Stages[w.stage], &w.plan.Decoder
	w.findState(s)
	running := w.busy
	for slot := range simd.SetBits(running) {
		w.iterations[slot] += d.Iterations
		w.left[slot] = d.Iterations
	}
	for iteration := 1; ; iteration++ {
		w.SweepStage(s)
		done := w.ended(running, s, iteration)
		if done == running {
			break
		}
		running &^= done
		w.withState(done, func(state, aside []T, lanes uint64) { w.merge(aside, state, lanes) })
	}
	w.withState(w.busy&^running, w.merge)
	for slot := range simd.SetBits(w.busy) {
		w.iterations[slot] -= w.left[slot]
	}
	w.settle(s.Final)
	w.stage++
}

// ended counts an iteration for the running slots, and returns those that are done with the stage.
// Whole turns of a cycle are counted without being run.
func (w *windowLanes[T]) ended(running uint64, s *plan.Stage, iteration int) (done uint64) {
	d := &w.plan.Decoder
	var repeating uint64
	var period int
	if !d.NoEarlyStop && iteration < d.Iterations {
		done = w.Satisfied(running, s)
		if w.cycles != nil && done != running {
			repeating, period = w.cycles.repeating(running&^done, w.state[1:], iteration)
		}
	}
	for slot := range simd.SetBits(running) {
		w.left[slot]--
		if repeating>>slot&1 == 1 {
			w.left[slot] %= period
		}
		if w.left[slot] == 0 {
			done |= 1 << slot
		}
	}
	return done
}

// findState lists the runs of the state that a stage changes.
func (w *windowLanes[T]) findState(s *plan.Stage) {
	g := w.graph
	w.state = append(w.state[:0], simd.Part(w.posteriors, g.Blocks(s.Active), len(w.posteriors)/g.Columns))
	for _, checks := range s.Rows {
		rows := g.Blocks(checks)
		edges := plan.Span{Start: g.Rows[rows.Start], End: g.Rows[rows.End]}
		for _, messages := range w.messages {
			if edges.Start < edges.End {
				w.state = append(w.state, simd.Part(messages, edges, len(messages)/len(g.Edges)))
			}
		}
	}
}

// settle takes the posteriors of some nodes as final.
func (w *windowLanes[T]) settle(nodes plan.Span) {
	for slot := range simd.SetBits(w.busy) {
		w.Read(slot, nodes, w.final[slot])
	}
	if fast, ok := w.Staged.(scanner); ok {
		w.clean &= fast.Clean(nodes)
		return
	}
	for slot := range simd.SetBits(w.clean) {
		if slices.Min(simd.Part(w.final[slot], nodes, w.graph.SymbolBits())) <= 0 {
			w.clean &^= 1 << slot
		}
	}
}

// withState calls f with each run of the stage's state, its place aside,
// and the lanes of some slots, unless there are none.
func (w *windowLanes[T]) withState(slots uint64, f func(state, aside []T, lanes uint64)) {
	if slots == 0 {
		return
	}
	lanes := slots
	for shift := w.Slots(); shift < 64; shift *= 2 {
		lanes |= lanes << shift
	}
	used := 0
	for _, state := range w.state {
		if len(w.aside) < used+len(state) {
			grown := simd.Aligned[T](2 * (used + len(state)))
			copy(grown, w.aside)
			w.aside = grown
		}
		f(state, w.aside[used:][:len(state)], lanes)
		used += len(state)
	}
}

// Decided finds no frame done before its last stage, and then only the clean ones.
func (w *windowLanes[T]) Decided(slots uint64) (codeword, allZero uint64) {
	if w.stage < len(w.plan.Stages) {
		return 0, 0
	}
	return slots & w.clean, slots & w.clean
}

func (w *windowLanes[T]) Posteriors(slot int, posteriors []T) {
	copy(posteriors, w.final[slot])
	if w.stage < len(w.plan.Stages) {
		w.Read(slot, plan.Span{Start: w.plan.Stages[w.stage].Final.Start, End: int32(w.graph.N())}, posteriors)
	}
}

func (w *windowLanes[T]) Iterations(slot int) int { return w.iterations[slot] }
