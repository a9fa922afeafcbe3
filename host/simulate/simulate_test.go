package simulate_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/device"
	"github.com/scldpc/scldpc/host/results"
	"github.com/scldpc/scldpc/host/simulate"
	"github.com/scldpc/scldpc/internal/engine/conformance"
	"github.com/scldpc/scldpc/kernels"
)

func awgn(at float64) channel.Channel { return channel.Channel{Kind: channel.AWGN, At: at} }
func bsc(at float64) channel.Channel  { return channel.Channel{Kind: channel.BSC, At: at} }
func bec(at float64) channel.Channel  { return channel.Channel{Kind: channel.BEC, At: at} }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func open(t testing.TB, o device.Options) *device.Set {
	o.Backend = device.CPU
	set := must(device.Open(t.Context(), o))
	t.Cleanup(func() { _ = set.Close() })
	return set
}

func run(t testing.TB, c *code.Code, ch channel.Channel, o simulate.Options) results.Point {
	return must(simulate.Run(t.Context(), open(t, device.Options{}), c, ch, o))
}

func counts(p results.Point) [4]float64 {
	return [4]float64{float64(p.Frames), float64(p.FrameErrors), float64(p.BitErrors), p.Iterations}
}

func TestCountsDependOnTheSeedAlone(t *testing.T) {
	for _, c := range []*code.Code{conformance.Irregular(13), conformance.Unstructured(120)} {
		for _, o := range []simulate.Options{
			{Errors: 37}, {Frames: 1001}, {Errors: 1}, {Errors: 1000, Frames: 333},
			{Errors: 20, Decoder: decoder.Settings{Rule: decoder.SumProduct}},
		} {
			want := run(t, c, awgn(3), o)
			if want.FrameErrors != o.Errors && want.Frames != o.Frames {
				t.Errorf("limits %+v ended with %v", o, counts(want))
			}
			for _, simd := range kernels.InstructionSets() {
				for _, threads := range []int{1, 2, 7} {
					got := must(simulate.Run(t.Context(), open(t, device.Options{Threads: threads, SIMD: simd}), c, awgn(3), o))
					if counts(got) != counts(want) {
						t.Errorf("%s, %s, %d threads: got %v, want %v", c.Name(), simd, threads, counts(got), counts(want))
					}
				}
			}
			o.Seed++
			if o.Errors != 1 && counts(run(t, c, awgn(3), o)) == counts(want) {
				t.Errorf("another seed gave the same counts, %v", counts(want))
			}
		}
	}
}

func TestARunEndsWithItsLastError(t *testing.T) {
	c := conformance.Unstructured(120)
	byErrors := run(t, c, awgn(3), simulate.Options{Errors: 50})
	if byFrames := run(t, c, awgn(3), simulate.Options{Frames: byErrors.Frames}); counts(byFrames) != counts(byErrors) {
		t.Errorf("the same frames gave %v and %v", counts(byErrors), counts(byFrames))
	}
	if short := run(t, c, awgn(3), simulate.Options{Frames: byErrors.Frames - 1}); short.FrameErrors != 49 {
		t.Errorf("one frame fewer has %d errors", short.FrameErrors)
	}
}

func TestAStoppedRunKeepsItsFirstFrames(t *testing.T) {
	c := conformance.Unstructured(120)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cancelled, err := simulate.Run(ctx, open(t, device.Options{Threads: 3}), c, awgn(3), simulate.Options{Progress: func(p results.Point) {
		if p.Frames > 2000 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v", err)
	}
	for _, got := range []results.Point{cancelled, run(t, c, awgn(3), simulate.Options{Time: time.Nanosecond})} {
		if got.Frames == 0 {
			t.Fatal("no frames were kept")
		}
		if want := run(t, c, awgn(3), simulate.Options{Frames: got.Frames}); counts(got) != counts(want) {
			t.Errorf("got %v, want %v", counts(got), counts(want))
		}
	}
}

func TestUselessAndPerfectChannels(t *testing.T) {
	for _, s := range slices.Concat(conformance.Decoders(), conformance.FixedPointDecoders()) {
		for ch, want := range map[channel.Channel]uint64{bsc(0.5): 40, bec(1): 40, awgn(-60): 40, bsc(0): 0, bec(0): 0, awgn(60): 0} {
			s.NoEarlyStop = want == 0 // so that beliefs grow as large as they can
			p := run(t, conformance.Irregular(9), ch, simulate.Options{Decoder: s, Frames: 40})
			if p.FrameErrors != want || p.UpperBound != (want == 0) || p.FERHigh < 0.05 {
				t.Errorf("%s on %+v: %+v", s, ch, p)
			}
		}
	}
}

func expectRate(t *testing.T, what string, events, trials uint64, p float64) {
	t.Helper()
	if want := float64(trials) * p; math.Abs(float64(events)-want) > 5*math.Sqrt(want*(1-p)) {
		t.Errorf("%s: %d in %d, want about %.0f", what, events, trials, want)
	}
}

func q(x float64) float64 { return math.Erfc(x/math.Sqrt2) / 2 }

// A repetition code's graph is a tree, on which plain min-sum and sum-product are
// both the best decoder. One of its checks is empty.
func TestRepetitionCodeMeetsItsClosedForms(t *testing.T) {
	const frames = 100_000
	c := must(code.NewSparse(3, [][]int{{0, 1}, {}, {1, 2}}))
	for _, s := range []decoder.Settings{{Scale: 1}, {Scale: 1, Precision: decoder.Float32}, {Rule: decoder.SumProduct, Schedule: decoder.Flooding}} {
		s.Iterations, s.NoEarlyStop = 3, true
		for ch, want := range map[channel.Channel]float64{bsc(0.1): 0.028, bec(0.3): 0.027, awgn(2): q(math.Sqrt(2 * math.Pow(10, 0.2)))} {
			if ch.Kind == channel.AWGN && s.Precision == "" && s.Rule == "" {
				continue // quantising makes ties, which count as errors
			}
			p := run(t, c, ch, simulate.Options{Decoder: s, Frames: frames})
			expectRate(t, s.String(), p.FrameErrors, frames, want)
			if p.BitErrors != 3*p.FrameErrors {
				t.Errorf("%s: %d bit errors in %d failures", s, p.BitErrors, p.FrameErrors)
			}
		}
	}
}

// Bit 0 is pinned, and pins bit 1 in turn. Bit 2 is in no check, and is all the
// information. Bits 3 and 4 are pinned twice over, by dependent rows.
func TestDegenerateRowsAndColumns(t *testing.T) {
	const frames = 50_000
	c := must(code.NewSparse(5, [][]int{{0}, {0, 1}, {}, {3}, {4}, {3, 4}}))
	for _, s := range slices.Concat(conformance.Decoders(), conformance.FixedPointDecoders(), []decoder.Settings{{Rule: decoder.BitFlipping}}) {
		p := run(t, c, bsc(0.2), simulate.Options{Decoder: s, Frames: frames})
		expectRate(t, s.String(), p.BitErrors, frames, 0.2)
	}
	float := decoder.Settings{Precision: decoder.Float32}
	p := run(t, c, awgn(5), simulate.Options{Decoder: float, Frames: frames, InformationOnly: true})
	expectRate(t, "rate 1/5", p.FrameErrors, frames, q(math.Sqrt(2*math.Pow(10, 0.5)/5)))
	if p.BER != p.FER {
		t.Errorf("with one information bit, BER is %g and FER %g", p.BER, p.FER)
	}
	// Punctured bits cost no energy.
	p = run(t, must(c.WithPunctured([]int{0, 1, 3})), awgn(5), simulate.Options{Decoder: float, Frames: frames})
	expectRate(t, "rate 1/2", p.FrameErrors, frames, q(math.Sqrt(math.Pow(10, 0.5))))
	p = run(t, must(c.WithPunctured([]int{2})), bsc(0), simulate.Options{Frames: 10})
	if p.FrameErrors != 10 {
		t.Errorf("a bit that is never sent was right in %d frames", 10-p.FrameErrors)
	}
}
