package simulate_test

import (
	"math"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/simulate"
	"github.com/scldpc/scldpc/internal/engine/conformance"
)

// Here 0.1 dB is a factor of 1.5 in the FER, and each count is good to 4%.
func TestFixedPointFollowsFloatInTheWaterfall(t *testing.T) {
	c := conformance.Unstructured(500)
	for _, s := range []decoder.Settings{
		{Rule: decoder.SumProduct, Precision: decoder.Int8},
		{Rule: decoder.SumProduct, Precision: decoder.Int16},
		{Precision: decoder.Int16},
		{Precision: decoder.Int16, Offset: 0.5},
		{ChannelBits: 8},
	} {
		s.Iterations = 20
		fixed := run(t, c, awgn(1.7), simulate.Options{Decoder: s, Errors: 600})
		s.Precision, s.ChannelBits = decoder.Float32, 0
		float := run(t, c, awgn(1.7), simulate.Options{Decoder: s, Errors: 600})
		if ratio := fixed.FER / float.FER; ratio < 0.85 || ratio > 1.25 {
			t.Errorf("%s has %.2f times the FER of float32", fixed.Decoder, ratio)
		}
	}
}

func TestFixedPointSumProductPeelsErasures(t *testing.T) {
	c := conformance.Irregular(20)
	want := run(t, c, bec(0.36), simulate.Options{Decoder: decoder.Settings{Scale: 1, Iterations: 200}, Frames: 500})
	for _, s := range []decoder.Settings{{Rule: decoder.SumProduct, Precision: decoder.Int8}, {Rule: decoder.SumProduct, Precision: decoder.Int16}, {Rule: decoder.GallagerB}} {
		s.Iterations = 200
		got := run(t, c, bec(0.36), simulate.Options{Decoder: s, Frames: 500})
		if got.BitErrors != want.BitErrors || want.BitErrors == 0 {
			t.Errorf("%s leaves %d erasures, and peeling %d", s, got.BitErrors, want.BitErrors)
		}
	}
}

// Gallager B takes the majority of a repetition code's three signs.
func TestHardDecisionsOnAWGNAreThoseOfABSC(t *testing.T) {
	const frames = 100_000
	star := must(code.NewSparse(3, [][]int{{0, 1}, {0, 2}, {1, 2}}))
	p := q(math.Sqrt(2 * math.Pow(10, 0.3) / 3))
	s := decoder.Settings{Rule: decoder.GallagerB, Iterations: 1}
	got := run(t, star, awgn(3), simulate.Options{Decoder: s, Frames: frames})
	expectRate(t, s.String(), got.FrameErrors, frames, p*p*(3-2*p))
}

// Scaled min-sum fails on nine frames in a hundred here, in the code's chain of weight-2 columns, and
// float sum-product on one in ten thousand.
func TestTheDefaultHasNoFalseFloor(t *testing.T) {
	c := must(codefile.Load("testdata/accumulator.qc", codefile.Options{}))
	s := must(decoder.Settings{}.For(channel.AWGN, c))
	if got := run(t, c, awgn(2), simulate.Options{Decoder: s, Frames: 3000}); got.FrameErrors > 1 {
		t.Errorf("%s fails on %d of %d frames", s, got.FrameErrors, got.Frames)
	}
}
