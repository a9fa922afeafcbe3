package conformance

import (
	"fmt"
	"slices"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

// channelCases gathers cases on channels that have settings.
type channelCases []Case

func (cases *channelCases) add(c *code.Code, ch channel.Channel, s decoder.Settings, frames int) *Case {
	*cases = append(*cases, Case{
		Name: fmt.Sprintf("%s, %s (%s) %g, %s", c.Name(), ch.Kind, ch.Setup(), ch.At, s), Frames: frames,
		Task: plan.Task{Code: c, Channel: ch, Decoder: s, Seed: uint64(len(*cases))},
	})
	return &(*cases)[len(*cases)-1]
}

// linkCases has every modulation, with and without fading, for each way of drawing it.
func linkCases() (cases channelCases) {
	link := func(kind channel.Kind, m channel.Modulation, at float64) channel.Channel {
		return channel.Channel{Kind: kind, At: at, Link: channel.Link{Modulation: m}}
	}
	// The first is punctured, and the second fills no last symbol.
	irregular, unstructured := Irregular(13), Unstructured(203)
	whole, floats := decoder.Settings{Iterations: 12}, decoder.Settings{Precision: decoder.Float32, Iterations: 8}
	for i, m := range channel.Modulations() {
		at := []float64{2, 2, 4.5, 7.5, 10.5}[i]
		cases.add(irregular, link(channel.AWGN, m, at), whole, 9).Quick = m == channel.QAM16
		cases.add(unstructured, link(channel.AWGN, m, at), floats, 9)
		cases.add(unstructured, link(channel.Rayleigh, m, at+2.5), whole, 9).Quick = m == channel.QAM64
		cases.add(irregular, link(channel.Rayleigh, m, at+2.5), floats, 9)
	}
	for _, s := range slices.Concat(FixedPointDecoders()[:6], []decoder.Settings{{Rule: decoder.BitFlipping, Iterations: 9}}) {
		cases.add(unstructured, link(channel.AWGN, channel.QAM64, 8), s, 5)
		cases.add(unstructured, link(channel.Rayleigh, channel.BPSK, 5), s, 5)
		cases.add(unstructured, link(channel.Rayleigh, channel.QAM16, 7), s, 5)
	}
	for _, kind := range []channel.Kind{channel.AWGN, channel.Rayleigh} {
		cases.add(irregular, link(kind, channel.QAM256, -100), whole, 3)
		cases.add(irregular, link(kind, channel.QAM256, 100), floats, 3)
		cases.add(coupled(7, 5, 9, false), link(kind, channel.QAM64, 10), decoder.Settings{Window: 4, Iterations: 6}, 5)
	}
	cases.add(Labelled(irregular, 8), link(channel.Rayleigh, channel.QAM16, 7), decoder.Settings{Rule: decoder.FFTQSPA, Iterations: 5}, 5)
	cases.add(builtIn("gd-4-29"), link(channel.AWGN, channel.QAM256, 14), whole, 2)
	cases.add(builtIn("gd-4-29"), link(channel.Rayleigh, channel.QAM16, 10), whole, 2)
	return cases
}
