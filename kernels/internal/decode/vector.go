package decode

import (
	"slices"

	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// vectorLanes decodes as plainLanes does, many frames at a time.
type vectorLanes[T plan.Soft] struct {
	*layout
	kernels *simd.DecodeKernels[T]
	sweep   simd.SweepKernel[T]
	parity  simd.ParityKernel[T]
	fill    filler[T]

	posteriors, visible, messages, scratch, rule []T

	spans []plan.Span // the rows of each call of sweep
	twin  int         // bytes from a block to its second copy, or for a pair from its messages to their second vectors
	fresh uint64      // slots whose messages are left over from earlier frames

	order []int32      // by block column: that in which it lies now, which is rest but under a window
	stage *stageLayout // the last that was swept
}

func newVectorLanes[T plan.Soft](l *layout, d *plan.Decoder, set *simd.Set) *vectorLanes[T] {
	a := arithmeticOf[T](d)
	v := &vectorLanes[T]{
		layout: l, kernels: simd.DecodeKernelsOf[T](set),
		posteriors: simd.Aligned[T](l.elements()), messages: simd.Aligned[T](len(l.edges) / 2 * l.width() * l.lanes),
		rule: a.constants, scratch: simd.Aligned[T](a.scratch * l.graph.RowWeight * l.lanes), spans: layers(l.graph),
		order: slices.Clone(l.rest),
	}
	kind := simd.SweepKind{Rotation: l.rotation, Rule: a.kind, Flooding: d.Schedule == decoder.Flooding}
	if !a.byLayer && len(v.spans) > 1 {
		v.spans = []plan.Span{{End: int32(l.graph.RowCount())}}
	}
	v.twin = l.block() * l.size
	if l.rotation == simd.Pair {
		v.twin = len(v.messages) / 2 * l.size
	}
	if kind.Flooding {
		v.visible = simd.Aligned[T](l.graph.Columns * l.home)
	}
	v.sweep, v.parity, v.fill = v.kernels.Sweep[kind], v.kernels.Parity[l.rotation], newFiller(l, v.kernels, v.posteriors)
	return v
}

func layers(g *plan.Graph) (rows []plan.Span) {
	for l, end := range g.Layers[1:] {
		rows = append(rows, plan.Span{Start: g.Layers[l], End: end})
	}
	return rows
}

func (v *vectorLanes[T]) Slots() int { return v.slots }

func (v *vectorLanes[T]) Fill(slots uint64, source func(slot int, inputs []T)) {
	v.fill(slots, source)
	v.fresh |= slots
}

func (v *vectorLanes[T]) Iterate() {
	copy(v.visible, v.posteriors)
	keep := ^v.lanesOf(v.fresh)
	for _, rows := range v.spans {
		v.sweepRows(rows, keep)
	}
	v.fresh = 0
	if len(v.returns) > 0 {
		v.kernels.Copy(v.posteriors, v.posteriors, v.returns)
	}
}

// sweepRows calls the kernel on some rows.
func (v *vectorLanes[T]) sweepRows(rows plan.Span, keep uint64) {
	first := int(v.graph.Rows[rows.Start]) * v.passes()
	v.sweep(v.posteriors, v.visible, v.messages[first*v.lanes:], v.scratch, v.rule, v.edges[2*first:], v.checks[2*first:],
		simd.Part(v.degrees, rows, v.passes()), simd.Part(v.overlaps, rows, v.passes()), v.turns, v.twin, keep)
}

// Decided looks no further than it must. Most frames either show a wrong bit and
// an unsatisfied check at once, or have no wrong bit and need no syndrome.
func (v *vectorLanes[T]) Decided(slots uint64) (codeword, allZero uint64) {
	var negative, zero uint64
	unseen := v.homes
	for step := 16; len(unseen) > 0 && slots&^(negative|zero) != 0; step *= 2 {
		part := unseen[:min(step, len(unseen))]
		negativeLanes, zeroLanes := v.kernels.Scan(v.posteriors, part)
		negative, zero, unseen = negative|v.slotsOf(negativeLanes), zero|v.slotsOf(zeroLanes), unseen[len(part):]
	}
	allZero = slots &^ (negative | zero)

	others := slots & negative &^ zero
	degrees, checks := v.degrees, v.checks
	for step := 2; len(degrees) > 0 && others != 0; step += step / 2 {
		part := degrees[:min(step, len(degrees))]
		others &^= v.slotsOf(v.parity(v.posteriors, checks, part, v.turns))
		for _, degree := range part {
			checks = checks[2*degree:]
		}
		degrees = degrees[len(part):]
	}
	if others != 0 && len(unseen) > 0 {
		_, zeroLanes := v.kernels.Scan(v.posteriors, unseen)
		others &^= v.slotsOf(zeroLanes)
	}
	return allZero | others, allZero
}

func (v *vectorLanes[T]) Posteriors(slot int, posteriors []T) {
	v.Read(slot, plan.Span{End: int32(v.graph.N())}, posteriors)
}

func (v *vectorLanes[T]) Read(slot int, nodes plan.Span, posteriors []T) {
	columns := v.graph.Blocks(nodes)
	z, from, to := v.z, v.posteriors[int(columns.Start)*v.home+slot:], simd.Part(posteriors, nodes, 1)
	if v.rotation == simd.Flat {
		gatherEvery(to, from, v.home)
		return
	}
	for column, rest := range v.order[columns.Start:columns.End] {
		block, bits := from[column*v.home:], to[column*z:][:z]
		if v.slots == 1 && v.rotation == simd.Window {
			copy(bits, block[z-int(rest):]) // it runs on into the block's second copy
		} else {
			gather(bits, block, v.places[z-int(rest):])
		}
	}
}

// The gathers are functions of their own so that their loops keep all in registers.

//go:noinline
func gatherEvery[T plan.Soft](to, from []T, stride int) {
	at := 0
	for ; len(to) >= 4; to = to[4:] {
		to[3], to[2], to[1], to[0] = from[at+3*stride], from[at+2*stride], from[at+stride], from[at]
		at += 4 * stride
	}
	for i := range to {
		to[i] = from[at]
		at += stride
	}
}

//go:noinline
func gather[T plan.Soft](to, from []T, places []int32) {
	for i, place := range places[:len(to)] {
		to[i] = from[place]
	}
}
