package main

import (
	"slices"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
)

// byTwos runs body for so many edges, and steps the cursors. Over GF(4), one edge has too few
// independent instructions to keep a processor busy. So where the registers allow, two take turns.
// The second lags a little, so that it sees what the first has done to a running value.
func (f field) byTwos(count gpr, allowed bool, body func(), cursors ...cursor) {
	single := func() {
		body()
		f.step(cursors...)
	}
	if f.q > quad || !allowed {
		f.repeat(count, single)
		return
	}
	even, done := f.newLabel("even"), f.newLabel("done")
	f.TESTQ(operand.U32(1), count)
	f.JE(even)
	single()
	f.Label(string(even))
	f.SHRQ(operand.U8(1), count)
	f.JE(done)
	f.repeat(count, func() {
		start := len(f.emitted())
		body()
		middle := len(f.emitted())
		body()
		nodes := f.emitted()[start:]
		first, second := slices.Clone(nodes[:middle-start]), slices.Clone(nodes[middle-start:])
		displace(second, cursors)
		const lag = 2
		nodes = append(nodes[:0], first[:lag]...)
		for i, node := range second {
			if i+lag < len(first) {
				nodes = append(nodes, first[i+lag])
			}
			nodes = append(nodes, node)
		}
		for _, c := range cursors {
			f.advance(c.gpr, 2*c.step)
		}
	})
	f.Label(string(done))
}

// displace moves all that some instructions address through the cursors on by one edge.
func displace(nodes []ir.Node, cursors []cursor) {
	for _, node := range nodes {
		operands := node.(*ir.Instruction).Operands
		for i := range operands {
			place, inMemory := operands[i].(mem)
			for _, c := range cursors {
				if inMemory && place.Base == c.gpr {
					operands[i] = place.Offset(c.step)
				}
			}
		}
	}
}
