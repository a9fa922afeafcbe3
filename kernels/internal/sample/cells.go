package sample

import (
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

// cellSampler draws a symbol for each Flash cell, and looks up its inputs.
type cellSampler[T plan.Soft] struct {
	source  backend.Sampler[int8] // gives symbols less SymbolBias
	width   int
	table   []T
	symbols []int8
}

func newCellSampler[T plan.Soft](p *plan.Plan, source backend.Sampler[int8]) *cellSampler[T] {
	cells := p.Sampler.Cells
	s := &cellSampler[T]{source: source, width: cells.Width, symbols: make([]int8, cells.Sites(p.Inputs()))}
	for _, input := range cells.Inputs {
		s.table = append(s.table, T(input))
	}
	return s
}

func (s *cellSampler[T]) Sample(frame uint64, inputs []T) {
	s.source.Sample(frame, s.symbols)
	for w := range s.width {
		var values [256]T // by the symbol's byte
		for symbol := range plan.Symbols {
			values[uint8(symbol-plan.SymbolBias)] = s.table[symbol*s.width+w]
		}
		filled := (len(inputs) - w + s.width - 1) / s.width // the frame may end within the last cell
		for cell, symbol := range s.symbols[:filled] {
			inputs[cell*s.width+w] = values[uint8(symbol)]
		}
	}
}
