package main

import (
	"fmt"
	"slices"
	"strings"
)

// A figure is one plot of frame error rates.
type figure struct {
	name, title string
	rate        string  // that is drawn, if not the FER
	flags       string  // the channel and the decoder
	frames      float64 // the most to count at a point, at full depth
	effort      float64 // of scldpc floor
	curves      []curve
}

// A curve's points are in order of falling noise.
type curve struct {
	code      string
	counted   []float64 // by scldpc simulate
	estimated []float64 // by scldpc floor
}

// alike gives several codes the same points.
func alike(counted, estimated []float64, codes ...string) (curves []curve) {
	for _, code := range codes {
		curves = append(curves, curve{code, counted, estimated})
	}
	return curves
}

// withRivals gives the paper's three codes of a kind the same points. Estimates are dear on the
// storage channels, so only GD and UNF get them.
func withRivals(counted, estimated []float64, prefix, size string) []curve {
	return append(alike(counted, estimated, prefix+"-gd-"+size, prefix+"-unf-"+size), curve{code: prefix + "-tc-" + size, counted: counted})
}

// curveEffort leaves most intervals within about twice their estimates, which a plot of ten decades hardly shows.
// A frame on Flash or on recording costs tens of times more to decode, so those need more.
const curveEffort = 0.4

// The paper names its decoder only on Flash and on magnetic recording, where it is sum-product
// in finite precision. Elsewhere min-sum runs: in int8 for speed, but in float32 on the small
// codes, where int8's own floor would hide the code's.
var figures = []figure{
	{
		name: "awgn-3-7", title: "(3, 7) codes, AWGN, float32 min-sum",
		flags: "--decoder min-sum --precision float32", frames: 600_000, effort: curveEffort,
		curves: alike([]float64{1.6, 1.8, 2, 2.2}, []float64{3}, "gd-3-7.json", "unf-3-7.json", "anneal-3-7.json"),
	},
	{
		name: "awgn-3-17", title: "(3, 17) codes, AWGN, float32 min-sum",
		flags: "--decoder min-sum --precision float32", frames: 80_000, effort: curveEffort,
		curves: alike([]float64{2.9, 3.1, 3.3, 3.5}, []float64{4.2}, "gd-3-17.json", "unf-3-17.json", "anneal-3-17.json"),
	},
	{
		name: "awgn-4-29", title: "(4, 29) codes, AWGN, int8 min-sum",
		frames: 400_000, effort: curveEffort,
		curves: []curve{
			{"gd-4-29", []float64{2.5, 2.6, 2.7}, []float64{2.9, 3.1}},
			{"unf-4-29", []float64{2.6, 2.7, 2.8, 2.9}, []float64{3.1, 3.3}},
			{"anneal-4-29", []float64{2.5, 2.6, 2.7}, []float64{2.9}},
		},
	},
	{
		name: "awgn-4-17", title: "(4, 17) codes, AWGN, float32 min-sum",
		flags: "--decoder min-sum --precision float32", frames: 40_000, effort: curveEffort,
		curves: []curve{
			{"tc-4-17.json", []float64{2.4, 2.5, 2.6, 2.7}, []float64{3}},
			{"sc-z28-4-17.json", []float64{2.4, 2.5, 2.6, 2.7}, []float64{3}},
			{"sc-z17-4-17.json", []float64{2.5, 2.6, 2.7, 2.8, 2.9}, []float64{3.2}},
			{"anneal-4-17.json", []float64{2.4, 2.5, 2.6, 2.7}, []float64{3}},
		},
	},
	{
		name: "flash-4-24", title: "(4, 24) codes over GF(4), Flash, FFT-QSPA", rate: "uber",
		flags: "--channel flash --flash-profile parnell", frames: 10_000, effort: 6,
		curves: withRivals([]float64{0.0315, 0.0305, 0.0295, 0.0285}, []float64{0.0235}, "nlm", "4-24"),
	},
	{
		name: "bsc-4-24", title: "(4, 24) codes, BSC, int8 min-sum", rate: "uber",
		flags: "--channel bsc", frames: 1_200_000, effort: curveEffort,
		curves: slices.Concat(
			alike([]float64{0.018, 0.017, 0.016, 0.015}, []float64{0.013, 0.011}, "bsc-gd-4-24", "bsc-tc-4-24"),
			alike([]float64{0.018, 0.017, 0.016, 0.015, 0.013}, []float64{0.011}, "bsc-unf-4-24"),
			alike([]float64{0.018, 0.017, 0.016, 0.015}, []float64{0.011}, "anneal-4-24", "wide-4-24")),
	},
	tuned("4-20", "AWGN", "mr-gd-4-20", []float64{2.6, 2.7, 2.8, 2.9}, 3.3),
	tuned("4-24", "BSC", "bsc-gd-4-24", []float64{0.018, 0.017, 0.016}, 0.011),
	tuned("4-29", "AWGN", "gd-4-29", []float64{2.45, 2.5, 2.55, 2.6}, 2.9),
	recording(50, []float64{15.9, 16.1, 16.3, 16.5}, nil),
	recording(70, []float64{15.2, 15.4, 15.6, 15.8}, []float64{16.3}),
	recording(90, []float64{14, 14.2, 14.4, 14.6}, nil),
}

// tuned returns the figure of a code from design --for, beside the paper's best of its size. The
// estimates are at the point, and with the decoder, for which it was designed.
func tuned(size, channel, rival string, counted []float64, at float64) figure {
	return figure{
		name: "tuned-" + size, title: fmt.Sprintf("(%s) codes, %s, int16 min-sum", strings.Replace(size, "-", ", ", 1), channel),
		flags: "--precision int16 --channel " + strings.ToLower(channel), frames: 200_000, effort: curveEffort,
		curves: alike(counted, []float64{at}, rival, "tuned-"+size),
	}
}

// recording returns the figure for jitter's share of the noise, which the paper does not give.
func recording(percent int, counted, estimated []float64) figure {
	return figure{
		name: fmt.Sprint("mr-4-20-jitter-", percent), title: fmt.Sprintf("(4, 20) codes, magnetic recording with %d%% jitter, int8 sum-product", percent),
		flags: fmt.Sprintf("--channel mr --jitter %g --decoder sum-product --precision int8", float64(percent)/100), frames: 30_000, effort: 3,
		curves: withRivals(counted, estimated, "mr", "4-20"),
	}
}
