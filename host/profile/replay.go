package profile

import (
	"context"
	"errors"

	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/trace"
	"github.com/scldpc/scldpc/internal/measure/search"
)

// A History is the whole course of one frame's decoding.
type History struct {
	Failure
	// Wrong lists the wrong variable nodes as received, and after each iteration.
	Wrong [][]int32 `json:"wrong"`
}

// Replay decodes one frame of a run again, with the given decoder. If that is not the
// run's own, it gets the same received values: an int8 run's frames stay quantised, and
// a float run's are rounded to the steps of an int8 decoder.
func Replay(ctx context.Context, r Run, frame uint64, with decoder.Settings) (History, error) {
	from, err := r.plan()
	if err != nil {
		return History{}, err
	}
	r.Decoder = with
	to, err := r.plan()
	if err != nil {
		return History{}, err
	}
	inputs := backend.Convert(trace.Sample(from, []uint64{frame}), from, to)
	if count, err := backend.CheckFrames(to, inputs, backend.Frames{}); err != nil || count != 1 {
		return History{}, errors.New("the two decoders take different inputs, so one cannot replay the other's frames")
	}
	var h History
	var c course
	graph := search.NewGraph(r.Code)
	err = trace.DecodeBits(ctx, to, inputs, func(_, _ int, wrong []int32) {
		c.add(graph.SetOf(wrong))
		nodes := make([]int32, len(c.last))
		for k, entry := range c.last {
			nodes[k] = entry.Node()
		}
		h.Wrong = append(h.Wrong, nodes)
	})
	if err != nil {
		return History{}, err
	}
	h.Failure = c.failure(frame, r.Code, graph)
	return h, nil
}
