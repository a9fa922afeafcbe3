package floor_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/device"
	"github.com/scldpc/scldpc/host/floor"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/internal/testkit/rewrite"
	"github.com/scldpc/scldpc/kernels"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func awgn(at float64) channel.Channel { return channel.Channel{Kind: channel.AWGN, At: at} }
func bsc(at float64) channel.Channel  { return channel.Channel{Kind: channel.BSC, At: at} }

func cores(t *testing.T, threads int) *device.Set {
	if len(kernels.InstructionSets()) == 1 {
		t.Skip("too slow in plain Go, which the conformance suite ties to the vector kernels")
	}
	return must(device.Open(t.Context(), device.Options{Backend: device.CPU, Threads: threads}))
}

// A known is a task whose FER is known from outside the estimators.
type known struct {
	name    string
	code    *code.Code
	channel channel.Channel
	decoder decoder.Settings
	fer     float64
}

func (k known) estimate(t *testing.T, o floor.Options) floor.Estimate {
	o.Decoder = k.decoder
	return must(floor.Run(t.Context(), cores(t, 0), k.code, k.channel, o))
}

func (k known) describe(e floor.Estimate) string {
	return fmt.Sprintf("%s: %.3g (%.3g to %.3g) against %.3g, in %.0f s; ladders %.0f%%; warnings %q",
		k.name, e.FER, e.FERLow, e.FERHigh, k.fer, e.Seconds, 100*e.Parts[0].Share, e.Warnings)
}

// repetitions returns the rows of another code, if there is one, beside so many repetition
// codes. Each is a star, on which two iterations of plain min-sum are the best decoder.
func repetitions(beside *code.Code, count, length int) *code.Code {
	var rows [][]int
	n := 0
	if beside != nil {
		for i := range beside.M() {
			rows = append(rows, beside.Row(i))
		}
		n = beside.N()
	}
	for range count {
		for leaf := 1; leaf < length; leaf++ {
			rows = append(rows, []int{n, n + leaf})
		}
		n += length
	}
	return must(code.NewSparse(n, rows))
}

func anyOf(count int, each float64) float64 { return -math.Expm1(float64(count) * math.Log1p(-each)) }

func onBSC(name string, beside *code.Code, count, length int, p float64, s decoder.Settings) known {
	majority := 0.0
	for flips := length/2 + 1; flips <= length; flips++ {
		majority += math.Exp(combin.LogGeneralizedBinomial(float64(length), float64(flips)) + float64(flips)*math.Log(p) + float64(length-flips)*math.Log1p(-p))
	}
	return known{name, repetitions(beside, count, length), bsc(p), s, anyOf(count, majority)}
}

func onAWGN(name string, beside *code.Code, count, length int, ebN0 float64, s decoder.Settings) known {
	c := repetitions(beside, count, length)
	s.Precision = decoder.Float32
	return known{name, c, awgn(ebN0), s, anyOf(count, math.Erfc(math.Sqrt(float64(length)*c.Rate()*math.Pow(10, ebN0/10)))/2)}
}

// tooLong is the length of a repetition code that the search passes over, so that ladders must count it.
const tooLong = 131

var best = decoder.Settings{Scale: 1, Iterations: 2, NoEarlyStop: true}

func TestClosedFormsNear1e12(t *testing.T) {
	t.Parallel()
	strong, float := must(codefile.Builtin("mr-gd-4-20")), best
	float.Precision = decoder.Float32
	for _, k := range []known{
		onBSC("repetition, BSC", nil, 20, 5, 1.7e-5, best),
		onAWGN("repetition, AWGN", nil, 20, 5, 14.4, best),
		{"repetition, BEC", repetitions(nil, 20, 5), channel.Channel{Kind: channel.BEC, At: 0.002}, best, anyOf(20, math.Pow(0.002, 5))},
		onBSC("too long for a set, BSC", nil, 1, tooLong, 0.21, float),
		onAWGN("too long for a set, AWGN", nil, 1, tooLong, 13.9, best),
		onBSC("hidden block, BSC", strong, 1, 3, 6e-7, decoder.Settings{Iterations: 10}),
		onAWGN("hidden block, AWGN", strong, 1, 3, 10.5, decoder.Settings{Scale: 1, Iterations: 10}),
	} {
		e := k.estimate(t, floor.Options{Effort: 0.004, Spread: 1.3})
		t.Log(k.describe(e))
		if k.fer > 5e-12 || !e.Estimated {
			t.Errorf("%s is too shallow a test", k.name)
		}
		if math.Abs(e.FER/k.fer-1) > 0.2 {
			t.Errorf("%s is off by over 20%%", k.name)
		}
		// These decoders are the best, but for a tie on the BEC, which they lose and a guess half wins.
		optimum := k.fer
		if k.channel.Kind == channel.BEC {
			optimum /= 2
		}
		if e.MLBound > optimum*1.001 {
			t.Errorf("%s: the bound of %.3g is above the best decoder's FER", k.name, e.MLBound)
		}
		if e.Search.LightestCodeword > 0 && e.MLBound < 0.7*optimum {
			t.Errorf("%s: the bound of %.3g is far under the best decoder's FER", k.name, e.MLBound)
		}
	}
}

func testCode(name string) *code.Code {
	return must(codefile.Load(filepath.Join("testdata", name), codefile.Options{}))
}

func tanner() *code.Code {
	var rows [][]code.Circulant
	for _, shifts := range [][]int{{1, 2, 4, 8, 16}, {5, 10, 20, 9, 18}, {25, 19, 7, 14, 28}} {
		var row []code.Circulant
		for column, shift := range shifts {
			row = append(row, code.Circulant{Column: column, Shift: shift})
		}
		rows = append(rows, row)
	}
	return must(code.NewQuasiCyclic(31, 5, rows))
}

// bracket decodes every pattern of up to so many flips, and bounds the FER by taking all
// heavier ones to succeed, and then to fail. By symmetry, the first flip of a pattern is
// taken to be the first bit of its circulant.
func bracket(t *testing.T, k known, heaviest int) (low, high float64) {
	p := must(plan.New(plan.Task{Code: k.code, Channel: k.channel, Decoder: k.decoder}))
	worker := must((*backend.Group)(cores(t, 1)).Load(p))[0]
	bits := k.code.SymbolBits()
	n, z, level := k.code.N()*bits, k.code.Z(), slices.Max(p.Noise().Inputs)
	each := func(flips int) float64 {
		return math.Pow(k.channel.At, float64(flips)) * math.Pow(1-k.channel.At, float64(n-flips))
	}
	var inputs []float32
	var weights []float64
	flush := func() {
		for i, outcome := range must(worker.Decode(t.Context(), backend.FramesOf(p, inputs), backend.Frames{})) {
			low += weights[i] * float64(min(outcome.BitErrors, 1))
		}
		inputs, weights = inputs[:0], weights[:0]
	}
	frame := slices.Repeat([]float32{level}, n)
	// The bits are taken in an order in which each z in a row are shifts of one another.
	place := func(i int) int { return (i/(z*bits)*z+i%z)*bits + i/z%bits }
	var flip func(i, first, flips, inFirst int)
	flip = func(i, first, flips, inFirst int) {
		frame[place(i)] = -level
		inputs, weights = append(inputs, frame...), append(weights, each(flips)*float64(z)/float64(inFirst))
		if len(weights) == 4096 {
			flush()
		}
		for next := i + 1; next < n && flips < heaviest; next++ {
			flip(next, first, flips+1, inFirst+1-min(1, (next-first)/z))
		}
		frame[place(i)] = level
	}
	for first := 0; first < n; first += z {
		flip(first, first, 1, 1)
	}
	flush()
	high = low
	for flips := heaviest + 1; flips <= min(n, 40); flips++ {
		high += combin.GeneralizedBinomial(float64(n), float64(flips)) * each(flips)
	}
	return low, high
}

func checkBracket(t *testing.T, k known, heaviest int, effort float64) {
	const slack = 0.05 // the estimate's own error, at the spread that is asked for
	low, high := bracket(t, k, heaviest)
	if high > 2*low {
		t.Fatalf("the bracket of %.3g to %.3g is too wide to be a test", low, high)
	}
	k.fer = low
	e := k.estimate(t, floor.Options{Effort: effort, Spread: 1.08})
	t.Logf("%s; the bracket ends at %.3g", k.describe(e), high)
	if e.FER < low*(1-slack) || e.FER > high*(1+slack) {
		t.Error("the estimate is outside the bracket")
	}
	if e.FERHigh < low || e.FERLow > high {
		t.Error("the interval misses the bracket")
	}
}

// With one iteration some patterns of a few flips fail, and those are quick to list.
func TestTannerCodeIsInsideItsBracket(t *testing.T) {
	t.Parallel()
	checkBracket(t, known{name: "Tanner, 1 iteration", code: tanner(), channel: bsc(1e-7), decoder: decoder.Settings{Iterations: 1}}, 4, 0.02)
}

func checkCoverage(t *testing.T, k known, o floor.Options) {
	const seeds = 100
	covered, mean := 0, 0.0
	for o.Seed = 1; o.Seed <= seeds; o.Seed++ {
		e := k.estimate(t, o)
		mean += e.FER / seeds
		if e.FERLow <= k.fer && k.fer <= e.FERHigh {
			covered++
		}
	}
	t.Logf("%s: %d of %d intervals cover %.3g, and the mean estimate is %.3g", k.name, covered, seeds, k.fer, mean)
	if covered < 90 {
		t.Error("too few intervals cover the truth")
	}
	if math.Abs(mean/k.fer-1) > 0.1 {
		t.Error("the estimates are biased")
	}
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	t.Parallel()
	float := best
	float.Precision = decoder.Float32
	checkCoverage(t, onBSC("sets", nil, 8, 5, 2e-5, best), floor.Options{Effort: 0.0001})
	checkCoverage(t, onBSC("ladders", nil, 1, tooLong, 0.21, float), floor.Options{Effort: 0.0001})
}

// One of 10 blocks fails, and the noise on the rest has no part in it. Ladders with only scattered
// moves come out hundreds of times too low. The columns are shuffled, so only the graph shows the blocks.
func TestLaddersFindALocalFailureOnALongChain(t *testing.T) {
	t.Parallel()
	k := onAWGN("long chain", nil, 10, tooLong, 13.9, best)
	k.code = rewrite.Columns(t, k.code, 1)
	e := k.estimate(t, floor.Options{Effort: 0.03})
	t.Log(k.describe(e))
	if e.Parts[0].Share < 0.9 {
		t.Error("the ladders did not count it")
	}
	if e.FER < k.fer/1.5 || e.FER > 1.5*k.fer {
		t.Error("the estimate is off by over 1.5 times")
	}
}

// A repetition code over GF(q) has one codeword for each symbol, and its labels decide their weights
// in bits. The truth comes from decoding all 512 patterns of flips.
func TestLabelsDecideTheFloorOverGFq(t *testing.T) {
	for _, labels := range [][][]int{{{1, 1}, {1, 1}}, {{2, 1}, {4, 1}}, {{3, 1}, {7, 1}}} {
		k := known{name: fmt.Sprint(labels), channel: bsc(1e-3), decoder: decoder.Settings{Rule: decoder.FFTQSPA, Iterations: 3, NoEarlyStop: true, Clip: 16}}
		k.code = must(repetitions(nil, 1, 3).WithLabels(8, labels))
		low, high := bracket(t, k, 9)
		k.fer = low
		e := k.estimate(t, floor.Options{Effort: 0.0003, NoPlain: true, Spread: 1.2})
		if math.Abs(e.FER/high-1) > 0.15 {
			t.Error(k.describe(e))
		}
	}
}
