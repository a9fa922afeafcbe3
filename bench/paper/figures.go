package main

import "slices"

// A figure is one plot of frame error rates.
type figure struct {
	name, title string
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

// The paper names its decoder only on Flash and on magnetic recording, where it is also
// scldpc's default. Elsewhere min-sum runs: in int8 for speed, but in float32 on the small
// codes, where int8's own floor would hide the code's.
var figures = []figure{
	{
		name: "awgn-3-7", title: "(3, 7) codes, AWGN, float32 min-sum",
		flags: "--decoder min-sum --precision float32", frames: 600_000, effort: 1,
		curves: alike([]float64{1.6, 1.8, 2, 2.2}, []float64{2.6, 3}, "gd-3-7.json", "unf-3-7.json", "anneal-3-7.json"),
	},
	{
		name: "awgn-3-17", title: "(3, 17) codes, AWGN, float32 min-sum",
		flags: "--decoder min-sum --precision float32", frames: 80_000, effort: 1,
		curves: alike([]float64{2.9, 3.1, 3.3, 3.5}, []float64{4.2}, "gd-3-17.json", "unf-3-17.json", "anneal-3-17.json"),
	},
	{
		name: "awgn-4-29", title: "(4, 29) codes, AWGN, int8 min-sum",
		frames: 400_000, effort: 1,
		curves: []curve{
			{"gd-4-29", []float64{2.5, 2.6, 2.7}, []float64{2.9, 3.1}},
			{"unf-4-29", []float64{2.6, 2.7, 2.8, 2.9}, []float64{3.1, 3.3}},
			{"anneal-4-29", []float64{2.5, 2.6, 2.7}, []float64{2.9}},
		},
	},
	{
		name: "awgn-4-17", title: "(4, 17) codes, AWGN, float32 min-sum",
		flags: "--decoder min-sum --precision float32", frames: 40_000, effort: 1,
		curves: []curve{
			{"tc-4-17.json", []float64{2.4, 2.5, 2.6, 2.7}, []float64{3}},
			{"sc-z28-4-17.json", []float64{2.4, 2.5, 2.6, 2.7}, []float64{3}},
			{"sc-z17-4-17.json", []float64{2.5, 2.6, 2.7, 2.8, 2.9}, []float64{3.2}},
			{"anneal-4-17.json", []float64{2.4, 2.5, 2.6, 2.7}, []float64{3}},
		},
	},
	{
		name: "flash-4-24", title: "(4, 24) codes over GF(4), Flash, FFT-QSPA",
		flags: "--channel flash --field 4", frames: 16_000,
		curves: alike([]float64{0.0235, 0.0225, 0.0215, 0.0205}, nil, "nlm-gd-4-24", "nlm-unf-4-24", "nlm-tc-4-24", "wide-4-24"),
	},
	{
		name: "bsc-4-24", title: "(4, 24) codes, BSC, int8 min-sum",
		flags: "--channel bsc", frames: 1_200_000, effort: 1,
		curves: slices.Insert(
			alike([]float64{0.018, 0.017, 0.016, 0.015}, []float64{0.013, 0.011}, "bsc-gd-4-24", "bsc-tc-4-24", "anneal-4-24", "wide-4-24"),
			1, curve{"bsc-unf-4-24", []float64{0.018, 0.017, 0.016, 0.015, 0.013}, []float64{0.011}}),
	},
	{
		name: "mr-4-20", title: "(4, 20) codes, magnetic recording, sum-product",
		flags: "--channel mr", frames: 100_000,
		curves: alike([]float64{14, 14.2, 14.4, 14.6}, nil, "mr-gd-4-20", "mr-unf-4-20", "mr-tc-4-20", "wide-4-20"),
	},
}
