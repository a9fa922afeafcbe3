// Package profile says how frames fail, by decoding them again and watching.
package profile

import (
	"context"
	"math/bits"
	"slices"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/internal/engine/trace"
	"github.com/scldpc/scldpc/internal/measure/search"
)

// A Run names the frames of a simulation.
type Run struct {
	Code    *code.Code
	Channel channel.Channel
	Decoder decoder.Settings
	Seed    uint64
}

func (r Run) plan() (*plan.Plan, error) {
	return plan.New(plan.Task{Code: r.Code, Channel: r.Channel, Decoder: r.Decoder, Seed: r.Seed})
}

// A Profile sorts a simulation's failures.
type Profile struct {
	Kinds    map[Kind]int `json:"kinds"`
	Weights  []Weights    `json:"weights"`
	Failures []Failure    `json:"failures"`
}

// Weights counts the failures that ended with From to To wrong variable nodes.
type Weights struct {
	From  int `json:"from"`
	To    int `json:"to"`
	Count int `json:"count"`
}

// Of decodes the failing frames of a run again, and sorts them.
func Of(ctx context.Context, r Run, frames []uint64) (Profile, error) {
	profile := Profile{Kinds: map[Kind]int{}, Weights: []Weights{}, Failures: []Failure{}}
	p, err := r.plan()
	if err != nil {
		return profile, err
	}
	graph := search.NewGraph(r.Code)
	for batch := range slices.Chunk(frames, max(1, 1<<22/p.Graph.N())) {
		courses := make([]course, len(batch))
		err := trace.DecodeBits(ctx, p, trace.Sample(p, batch), func(frame, _ int, wrong []int32) {
			courses[frame].add(graph.SetOf(wrong))
		})
		if err != nil {
			return profile, err
		}
		for i, c := range courses {
			profile.add(c.failure(batch[i], r.Code, graph))
		}
	}
	return profile, nil
}

// add counts weights singly up to 15, and in octaves above.
func (p *Profile) add(f Failure) {
	p.Failures = append(p.Failures, f)
	p.Kinds[f.Kind]++
	bin := Weights{From: f.A, To: f.A}
	if f.A >= 16 {
		bin.From = 1 << (bits.Len(uint(f.A)) - 1)
		bin.To = 2*bin.From - 1
	}
	i, found := slices.BinarySearchFunc(p.Weights, bin, func(a, b Weights) int { return a.From - b.From })
	if !found {
		p.Weights = slices.Insert(p.Weights, i, bin)
	}
	p.Weights[i].Count++
}
