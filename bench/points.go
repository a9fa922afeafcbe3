package main

import (
	"fmt"
	"runtime"
	"strconv"
)

// A point is one job for both programs.
type point struct {
	code string // a name that makeCode knows
	bsc  bool   // else AWGN
	at   float64

	note    string   // what sets it apart
	flags   []string // for scldpc
	decoder []string // for AFF3CT; nil if it is not run
	threads int      // 0 for one
	widths  widths
}

// widths says which of our instruction sets a point runs on.
type widths int

const (
	everyVector widths = iota
	widest
	plainGo
)

func (p point) name() string {
	name := fmt.Sprintf("AWGN %g dB", p.at)
	if p.bsc {
		name = fmt.Sprintf("BSC %g", p.at)
	}
	if p.note != "" {
		name += ", " + p.note
	}
	return name
}

type section struct {
	title  string
	points []point
}

// offsetMinSum is AFF3CT's fastest decoder: int8, vectorised across frames, behind a
// 6-bit quantiser. Each point has the settings that gave it the fewest errors.
func offsetMinSum(fractionalBits, offset int, more ...string) []string {
	return append([]string{
		"--sim-prec", "8", "--dec-implem", "OMS", "--dec-off", strconv.Itoa(offset),
		"--qnt-implem", "FAST", "--qnt-bits", "6", "--qnt-dec", strconv.Itoa(fractionalBits),
	}, more...)
}

func sections() []section {
	always10 := point{
		code: "gd-4-29", at: 4.25, note: "always 10 iterations", flags: []string{"--iterations", "10", "--no-early-stop"},
		decoder: offsetMinSum(2, 2, "--dec-ite", "10", "--dec-no-synd"),
	}
	sumProduct, theirSumProduct := []string{"--decoder", "sum-product"}, []string{"--sim-prec", "32", "--dec-implem", "SPA"}
	minSum, inInt8 := []string{"--decoder", "min-sum"}, []string{"--decoder", "sum-product", "--precision", "int8"}
	waterfall := point{code: "gd-4-29", at: 2.6, decoder: offsetMinSum(2, 2)}

	oneThread := waterfall
	oneThread.widths, oneThread.note = widest, "1 thread"
	allThreads := oneThread
	allThreads.threads, allThreads.note = runtime.NumCPU(), fmt.Sprintf("all %d threads", runtime.NumCPU())
	short := always10
	short.widths = widest
	long := short
	long.code = longChain

	return []section{
		{"Min-sum on coupled codes", []point{
			waterfall,
			{code: "bsc-gd-4-24", at: 3, decoder: offsetMinSum(1, 1)},
			{code: "bsc-gd-4-24", bsc: true, at: 0.013, decoder: offsetMinSum(1, 2)},
			{code: "gd-4-29", at: 4.25, decoder: offsetMinSum(2, 2)},
			always10,
		}},
		{"Min-sum on other codes", []point{
			{code: wimax, at: 2, flags: minSum, decoder: offsetMinSum(1, 1)},
			{code: wimax, at: 4, flags: minSum, decoder: offsetMinSum(1, 1)},
			{code: ethernet, at: 3.6, flags: minSum, decoder: offsetMinSum(2, 2)},
			{code: ethernet, at: 5, flags: minSum, decoder: offsetMinSum(2, 2)},
			{code: unstructured, at: 1.6, flags: minSum, decoder: offsetMinSum(2, 2)},
			{code: unstructured, at: 3, flags: minSum, decoder: offsetMinSum(2, 2)},
		}},
		{"Sum-product", []point{
			{code: "gd-4-29", at: 2.5, flags: sumProduct, decoder: theirSumProduct},
			{code: "bsc-gd-4-24", bsc: true, at: 0.018, flags: sumProduct, decoder: theirSumProduct},
			{code: wimax, at: 2, flags: sumProduct, decoder: theirSumProduct},
		}},
		{"Sum-product in int8", []point{
			{code: "gd-4-29", at: 2.5, flags: inInt8, decoder: theirSumProduct},
			{code: "bsc-gd-4-24", bsc: true, at: 0.018, flags: inInt8, decoder: theirSumProduct},
			{code: wimax, at: 2, flags: inInt8, decoder: theirSumProduct},
		}},
		{"Other decoders", []point{
			{code: "wide-4-24", bsc: true, at: 0.0095, note: "int8 min-sum"},
			{code: "wide-4-24", bsc: true, at: 0.0095, note: "int16 min-sum", flags: []string{"--precision", "int16"}},
			{code: "gd-4-29", at: 2.6, note: "int16 min-sum", flags: []string{"--precision", "int16"}},
			{code: "bsc-gd-4-24", bsc: true, at: 0.002, note: "Gallager B", flags: []string{"--decoder", "gallager-b"}},
			{code: "bsc-gd-4-24", bsc: true, at: 0.002, note: "bit flipping", flags: []string{"--decoder", "bit-flipping"}, widths: widest},
			{code: "gd-4-29", at: 2.6, note: "float32 min-sum", flags: []string{"--precision", "float32"}},
			{code: "gd-4-29", at: 2.6, note: "int8 min-sum", widths: plainGo},
			{code: "nlm-gd-4-24", at: 3, note: "FFT-QSPA, GF(4)"},
			{code: wimax, at: 1.8, note: "FFT-QSPA, GF(64)", flags: []string{"--field", "64"}},
		}},
		{"Threads and size", []point{oneThread, allThreads, short, long}},
	}
}
