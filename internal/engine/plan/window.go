package plan

import (
	"errors"
	"fmt"
	"slices"

	"github.com/scldpc/scldpc/host/code"
)

// A Stage is one position of a decoding window. The decoder iterates on its rows until
// its judged rows are satisfied or the iterations are spent. It then takes the posteriors
// of the final nodes as they stand, and moves on with all its messages kept.
//
// Rows count single checks, as in [Graph.Flat], and there is a span for each layer.
type Stage struct {
	Rows, Judged []Span
	Active       Span // the variable nodes of Rows
	Seen         Span // those of Judged, none of which may be undecided
	Final        Span
}

// Whole returns the stage that decodes the whole graph at once.
func (g *Graph) Whole() *Stage {
	nodes := Span{0, int32(g.N())}
	s := &Stage{Active: nodes, Seen: nodes, Final: nodes}
	for l := range len(g.Layers) - 1 {
		s.Rows = append(s.Rows, Span{g.Layers[l] * int32(g.Z), g.Layers[l+1] * int32(g.Z)})
	}
	s.Judged = s.Rows
	return s
}

// Blocks returns the block rows of a stage's checks, or the block columns of its nodes.
func (g *Graph) Blocks(s Span) Span { return Span{s.Start / int32(g.Z), s.End / int32(g.Z)} }

// Steps returns the most times that a frame is advanced: an iteration at a time, or
// under a window a stage at a time.
func (p *Plan) Steps() int {
	if p.Stages != nil {
		return len(p.Stages)
	}
	return p.Decoder.Iterations
}

func checkWindow(c *code.Code, window int) error {
	switch s, coupled := c.Chain(); {
	case window == 0:
	case !coupled:
		return errors.New("a window needs a coupled code, and this is not one")
	case s.TailBiting:
		return errors.New("a window needs a chain with an end to start from, and this one is tail-biting")
	case window < min(s.Memory()+1, s.Replicas):
		return fmt.Errorf("a window of %d replicas misses some checks of the one that it decides; with memory %d it needs at least %d",
			window, s.Memory(), min(s.Memory()+1, s.Replicas))
	}
	return nil
}

// newStages slides a window along a chain. positions has the place along the chain of
// each block row of the graph, and rises within each layer. A stage judges the checks of
// so many positions.
func newStages(g *Graph, positions []int, s code.Coupling, window, positionsJudged int) []Stage {
	rows := func(from, to int) (spans []Span) {
		for l := range len(g.Layers) - 1 {
			layer := positions[g.Layers[l]:g.Layers[l+1]]
			start, _ := slices.BinarySearch(layer, from)
			end, _ := slices.BinarySearch(layer, to)
			spans = append(spans, Span{(g.Layers[l] + int32(start)) * int32(g.Z), (g.Layers[l] + int32(end)) * int32(g.Z)})
		}
		return spans
	}
	nodes := func(from, to int) Span {
		return Span{int32(max(from, 0) * s.Kappa() * s.Z), int32(min(to, s.Replicas) * s.Kappa() * s.Z)}
	}
	memory := s.Memory()
	stages := make([]Stage, max(1, s.Replicas-window+1))
	for t := range stages {
		end, judged, final := t+window, t+positionsJudged, t+1
		if t == len(stages)-1 {
			// Every replica has arrived, so the checks beyond the last can work too.
			end = s.Replicas + memory
			judged, final = end, end
		}
		stages[t] = Stage{rows(t, end), rows(t, judged), nodes(t-memory, end), nodes(t-memory, judged), nodes(t, final)}
	}
	return stages
}
