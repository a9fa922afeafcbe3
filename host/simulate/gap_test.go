package simulate_test

import (
	"math"
	"os"
	"strings"
	"testing"

	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/results"
	"github.com/scldpc/scldpc/host/simulate"
	"github.com/scldpc/scldpc/internal/testkit/public"
)

// decibelsApart returns how much more Eb/N0 fixed point needs than float, with its standard
// error, given two points of the first and one of the second.
func decibelsApart(noisier, fixed, float results.Point) (gap, deviation float64) {
	slope := math.Log(noisier.FER/fixed.FER) / (fixed.At - noisier.At)
	return math.Log(fixed.FER/float.FER) / slope, math.Sqrt(1/float64(fixed.FrameErrors)+1/float64(float.FrameErrors)) / slope
}

// Each point is where the FER is near 1e-3. docs/decoders.md has the results.
func TestDeepInt8SumProductIsNearFloat(t *testing.T) {
	if os.Getenv("SCLDPC_DEEP") == "" {
		t.Skip("slow; make test-deep runs it")
	}
	for _, test := range []struct {
		name string
		at   float64
	}{
		{"tanner.qc", 3.65}, {"CCSDS_64_128.alist", 4.1}, {"WRAN_360_480.alist", 3.72}, {"WIMAX_288_576.alist", 2.45},
		{"WIMAX_480_576.alist", 4.25}, {"WIFI_540_648.alist", 4.18}, {"MACKAY_504_1008.alist", 2.4}, {"PEG_Reg_1008x504.alist", 2.3},
		{"10GBPS-ETHERNET_1723_2048.alist", 3.78}, {"Margulis2640.1320.3.alist", 1.85}, {"Peeling_PureIRA_2400_3000.alist", 3.2},
		{"NR_2_3_112.qc", 0.34}, {"MACKAY_4000_8000.alist", 1.53}, {"AR4JA_4096_8192.qc", 1.11},
		{"mr-gd-4-20", 2.86}, {"gd-4-29", 2.6}, {"bsc-gd-4-24", 3},
	} {
		t.Run(test.name, func(t *testing.T) {
			var c *code.Code
			if strings.Contains(test.name, ".") {
				c = must(codefile.Load(public.Path(t, "matrices/"+test.name), codefile.Options{}))
			} else {
				c = must(codefile.Builtin(test.name))
			}
			// A long code's curve is steep, so fewer errors place it as well.
			errors := uint64(min(max(400_000/c.N(), 40), 1000))
			measure := func(precision decoder.Precision, at float64, errors uint64) results.Point {
				return run(t, c, awgn(at), simulate.Options{Decoder: decoder.Settings{Rule: decoder.SumProduct, Precision: precision}, Errors: errors})
			}
			noisier := measure(decoder.Int8, test.at-0.1-30/float64(c.N()), 2*errors)
			fixed, float := measure(decoder.Int8, test.at, 2*errors), measure(decoder.Float32, test.at, errors)
			gap, deviation := decibelsApart(noisier, fixed, float)
			t.Logf("at %g dB: %.2g against %.2g, which is %.3f ± %.3f dB", test.at, fixed.FER, float.FER, gap, deviation)
			if gap-deviation > 0.04 {
				t.Error("that is over 0.04 dB")
			}
		})
	}
}
