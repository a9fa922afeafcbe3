// Package bench_test measures the whole chain at the points of docs/benchmarks.md.
package bench_test

import (
	"fmt"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/device"
	"github.com/scldpc/scldpc/host/simulate"
	"github.com/scldpc/scldpc/kernels"
)

func builtin(b *testing.B, name string) *code.Code {
	c, err := codefile.Builtin(name)
	if err != nil {
		b.Fatal(err)
	}
	return c
}

// measure runs one frame for each of the benchmark's iterations.
func measure(b *testing.B, on device.Options, c *code.Code, ch channel.Channel, s decoder.Settings) {
	on.Backend = device.CPU
	set, err := device.Open(b.Context(), on)
	if err != nil {
		b.Fatal(err)
	}
	b.ReportAllocs()
	point, err := simulate.Run(b.Context(), set, c, ch, simulate.Options{Decoder: s, Seed: 1, Frames: uint64(b.N)})
	if err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(point.Mbps, "Mb/s")
	b.ReportMetric(point.FER, "FER")
}

var (
	waterfall = channel.Channel{Kind: channel.AWGN, At: 2.6}
	clean     = channel.Channel{Kind: channel.AWGN, At: 4.25}
	always10  = decoder.Settings{Iterations: 10, NoEarlyStop: true}
)

func BenchmarkPoints(b *testing.B) {
	for _, p := range []struct {
		code    string
		channel channel.Channel
		decoder decoder.Settings
	}{
		{"gd-4-29", waterfall, decoder.Settings{}},
		{"bsc-gd-4-24", channel.Channel{Kind: channel.AWGN, At: 3}, decoder.Settings{}},
		{"bsc-gd-4-24", channel.Channel{Kind: channel.BSC, At: 0.013}, decoder.Settings{}},
		{"gd-4-29", clean, decoder.Settings{}},
		{"gd-4-29", clean, always10},
	} {
		for _, simd := range kernels.InstructionSets() {
			b.Run(fmt.Sprintf("%s/%s=%g/stop=%t/%s", p.code, p.channel.Kind, p.channel.At, !p.decoder.NoEarlyStop, simd), func(b *testing.B) {
				measure(b, device.Options{Threads: 1, SIMD: simd}, builtin(b, p.code), p.channel, p.decoder)
			})
		}
	}
}

func BenchmarkThreads(b *testing.B) {
	for _, threads := range []int{1, 2} {
		b.Run(fmt.Sprint(threads), func(b *testing.B) {
			measure(b, device.Options{Threads: threads}, builtin(b, "gd-4-29"), waterfall, decoder.Settings{})
		})
	}
}

func BenchmarkReplicas(b *testing.B) {
	coupling, _ := builtin(b, "gd-4-29").Coupling()
	for _, coupling.Replicas = range []int{20, 200} {
		c, err := code.NewCoupled(coupling)
		if err != nil {
			b.Fatal(err)
		}
		b.Run(fmt.Sprint(coupling.Replicas), func(b *testing.B) { measure(b, device.Options{Threads: 1}, c, clean, always10) })
	}
}
