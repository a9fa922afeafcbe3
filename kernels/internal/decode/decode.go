// Package decode holds the decoders of binary codes.
package decode

import (
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/simd"
	"github.com/scldpc/scldpc/kernels/internal/window"
)

// Compile prepares a binary plan whose precision is T. It returns the graph as the decoders have
// it, and a function that makes a decoder. A nil set means plain Go, and so does one
// that lacks the rule.
func Compile[T plan.Soft](p *plan.Plan, set *simd.Set) (*plan.Graph, func() window.Staged[T]) {
	if set == nil || !hasSweep[T](set, &p.Decoder) {
		graph := p.Graph.Flat()
		return graph, func() window.Staged[T] {
			return newPlainLanes(graph, &p.Decoder, arithmeticOf[T](&p.Decoder).twin(graph.RowWeight))
		}
	}
	l := newLayout(p.Graph, bestShape[T](p, set))
	l.listStages(p.Stages)
	return l.graph, func() window.Staged[T] { return newVectorLanes[T](l, &p.Decoder, set) }
}

func hasSweep[T plan.Soft](set *simd.Set, d *plan.Decoder) bool {
	kind := simd.SweepKind{Rotation: simd.Flat, Rule: arithmeticOf[T](d).kind, Flooding: d.Schedule == decoder.Flooding}
	return simd.DecodeKernelsOf[T](set).Sweep[kind] != nil
}
