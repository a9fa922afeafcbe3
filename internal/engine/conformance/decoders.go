package conformance

import (
	"fmt"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

// Decoders returns one of each kind of decoder that passes soft messages in int8 min-sum or in
// float32, with few iterations.
func Decoders() []decoder.Settings {
	return onBothSchedules(
		decoder.Settings{},
		decoder.Settings{Offset: 0.5, Clip: 12}, // a clip that makes int8 posteriors saturate
		decoder.Settings{Precision: decoder.Float32, Scale: 0.9, Offset: 0.2},
		decoder.Settings{Rule: decoder.SumProduct},
	)
}

// FixedPointDecoders returns one of each other kind that passes messages.
func FixedPointDecoders() []decoder.Settings {
	return onBothSchedules(
		decoder.Settings{Rule: decoder.SumProduct, Precision: decoder.Int8},
		decoder.Settings{Rule: decoder.SumProduct, Precision: decoder.Int16},
		decoder.Settings{Precision: decoder.Int16, Scale: 0.9, Offset: 0.2},
		decoder.Settings{ChannelBits: 4, MessageBits: 4, PosteriorBits: 5, Offset: 0.5},
		decoder.Settings{ChannelBits: 7, MessageBits: 7, PosteriorBits: 8},
		decoder.Settings{Rule: decoder.GallagerB},
	)
}

func onBothSchedules(kinds ...decoder.Settings) (all []decoder.Settings) {
	for _, schedule := range decoder.Schedules() {
		for _, s := range kinds {
			s.Schedule, s.Iterations = schedule, 12
			all = append(all, s)
		}
	}
	return all
}

// fixedPointCases puts each of the [FixedPointDecoders], and bit flipping, on every kind of plan.
func fixedPointCases() (cases []Case) {
	add := func(c *code.Code, ch channel.Channel, s decoder.Settings, frames int) *Case {
		cases = append(cases, Case{
			Name: fmt.Sprintf("%s, %s %g, %s", c.Name(), ch.Kind, ch.At, s), Frames: frames,
			Task: plan.Task{Code: c, Channel: ch, Decoder: s, Seed: uint64(len(cases))},
		})
		return &cases[len(cases)-1]
	}
	awgn, bsc := channel.Channel{Kind: channel.AWGN, At: 2.5}, channel.Channel{Kind: channel.BSC, At: 0.035}
	others := []channel.Channel{
		bsc, {Kind: channel.BEC, At: 0.3}, {Kind: channel.Flash, At: 0.023},
		{Kind: channel.MR, At: 12.5, Recording: channel.Recording{Rounds: 2}}, {Kind: channel.BSC, At: 0.13},
	}
	unstructured, chain := Unstructured(204), coupled(7, 5, 9, false)
	for i, s := range FixedPointDecoders() {
		add(Irregular([]int{12, 17, 7, 33, 32}[i%5]), awgn, s, 13).Quick = i < 3
		add(unstructured, others[i%len(others)], s, 19)
		s.Window, s.Iterations = 3+i%3, 5
		add(chain, awgn, s, 9).Quick = i == 0
	}
	// Without an early stop, posteriors reach the ends of their range.
	for _, s := range FixedPointDecoders()[:3] {
		s.Iterations, s.NoEarlyStop = 25, true
		add(Irregular(8), awgn, s, 5)
		s.Clip = 1000
		if s.Precision == decoder.Int16 {
			add(Irregular(8), awgn, s, 5)
		}
		s.Clip, s.Iterations = 0, 2
		add(coupled(8, 100, 150, false), awgn, s, 1) // too large for a GPU's shared memory
	}

	flipping := decoder.Settings{Rule: decoder.BitFlipping, Iterations: 15}
	add(unstructured, bsc, flipping, 40).Quick = true
	add(chain, channel.Channel{Kind: channel.AWGN, At: 5}, flipping, 20)
	add(Unstructured(12), others[4], flipping, 100)
	add(unstructured, others[2], flipping, 9)
	add(unstructured, others[3], flipping, 3)
	add(builtIn("mr-gd-4-20"), channel.Channel{Kind: channel.BSC, At: 0.006}, flipping, 3)
	flipping.NoEarlyStop = true
	add(unstructured, bsc, flipping, 9)
	return cases
}
