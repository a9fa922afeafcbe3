package decode

import (
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// A filler puts new frames into slots, at rest, and leaves the other slots alone.
type filler[T plan.Soft] func(slots uint64, source func(slot int, inputs []T))

func newFiller[T plan.Soft](l *layout, kernels *simd.DecodeKernels[T], posteriors []T) filler[T] {
	var place func(slot int, inputs []T)
	switch {
	case l.rotation == simd.Flat && kernels.Transpose != nil:
		return transposer(l, kernels, posteriors)
	case l.rotation == simd.Window && l.slots == 1:
		moves := copyMoves(l)
		place = func(_ int, inputs []T) { kernels.Copy(posteriors, inputs, moves) }
	case kernels.Weave[l.rotation] != nil:
		copies := max(1, l.piece/l.size) // of each input, which the kernel makes to fill a piece
		weave, spreads := kernels.Weave[l.rotation], l.shuffles(func(position, _ int) int { return position * copies })
		rests := make([]uint32, simd.RoundUp(len(l.rest), 2))
		for column, rest := range l.rest {
			rests[column] = l.shuffle(int(rest))
		}
		slotBytes := make([]uint64, l.slots)
		for slot := range slotBytes {
			slotBytes[slot] = l.bytesOf(l.slotLanes[slot])
		}
		place = func(slot int, inputs []T) {
			weave(posteriors, inputs, rests, spreads, l.z*l.size, l.block()*l.size, slotBytes[slot])
		}
	default:
		place = func(slot int, inputs []T) { scatter(l, posteriors[slot:], inputs) }
	}
	n := l.graph.N()
	inputs := simd.Aligned[T](n + 2*l.lanes)[:n] // the kernels read whole vectors, and a block too many
	return func(slots uint64, source func(int, []T)) {
		for slot := range simd.SetBits(slots) {
			source(slot, inputs)
			place(slot, inputs)
		}
	}
}

// transposer fills the flat layout. A pass over the posteriors costs the same for
// one frame as for many, so it gathers as many as the kernel takes.
func transposer[T plan.Soft](l *layout, kernels *simd.DecodeKernels[T], posteriors []T) filler[T] {
	group, n := 16/l.size, l.graph.N()
	stride := (simd.RoundUp(n*l.size, 128) + 64) / l.size // an odd number of cache lines, so frames share no set
	inputs := simd.Aligned[T](group * stride)
	posteriors = posteriors[:simd.RoundUp(n, l.lanes)*l.lanes]
	sources := new([64]byte)
	return func(slots uint64, source func(int, []T)) {
		var gathered int
		var lanes uint64
		for slot := range simd.SetBits(slots) {
			source(slot, inputs[gathered*stride:][:n])
			for i := range l.size {
				at := slot*l.size + i
				sources[at], lanes = byte(gathered*l.size+i), lanes|1<<at
			}
			gathered++
			if gathered == group || slots>>slot == 1 {
				kernels.Transpose(posteriors, inputs, stride*l.size, sources, lanes)
				gathered, lanes = 0, 0
			}
		}
	}
}

// copyMoves lists the moves that lay one frame out twice over, at rest. Each run of
// moves may overrun, as the next run or block is written over what it left.
func copyMoves(l *layout) (moves []uint32) {
	for column, rest := range l.rest {
		rest, to := int(rest), column*l.home
		for _, run := range [][2]int{{rest, l.z}, {0, l.z}, {0, rest}} {
			for r := run[0]; r < run[1]; r += l.lanes {
				moves = append(moves, l.bytes(column*l.z+r), l.bytes(to+r-run[0]))
			}
			to += run[1] - run[0]
		}
	}
	return moves
}

// scatter places a frame one value at a time, in the slot that posteriors starts at.
func scatter[T plan.Soft](l *layout, posteriors, inputs []T) {
	if l.rotation == simd.Flat {
		for bit, input := range inputs {
			posteriors[bit*l.lanes] = input
		}
		return
	}
	z, slots, twin := l.z, l.slots, l.block()
	for column, rest := range l.rest {
		block, bits, at := posteriors[column*l.home:], inputs[column*z:][:z], 0
		for _, run := range [2][]T{bits[rest:], bits[:rest]} {
			for _, input := range run {
				block[at], block[at+twin] = input, input
				at += slots
			}
		}
	}
}
