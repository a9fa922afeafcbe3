package cpu_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/flash"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/conformance"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/internal/engine/trace"
)

// store writes two bits in a cell, and returns the likelihood of each pair once it is read.
func store(random *rand.Rand, cell *flash.Cell, pair int) (likelihood [4]float64) {
	levels := [4]int{0b11: 0, 0b01: 1, 0b00: 2, 0b10: 3}
	level := levels[pair]
	if u := random.Float64(); level == 0 && u < cell.ErasedToHighest || level == 1 && u < cell.FirstToSecond {
		level = 3 - level
	}
	l := cell.Levels[level]
	bin, _ := slices.BinarySearch(cell.Thresholds, l.Mu+l.Sigma*random.NormFloat64()+random.ExpFloat64()/l.Alpha-random.ExpFloat64()/l.Beta)
	for pair, level := range levels {
		likelihood[pair] = cell.Transition[bin][level]
	}
	return likelihood
}

// encodedFailures stores real codewords as voltages, and counts those that come back wrong.
func encodedFailures(t *testing.T, task plan.Task, frames int) (failures int) {
	p, worker := start(t, task)
	cell, err := task.Channel.Flash.AtRBER(task.Channel.At)
	if err != nil {
		t.Fatal(err)
	}
	image, random := task.Code.BinaryImage(), rand.New(rand.NewPCG(2, 2))
	words := randomCodewords(t, image, frames)
	var inputs backend.Frames
	for pair := range slices.Chunk(words, 2) {
		l := store(random, cell, int(pair[0]|pair[1]<<1))
		ratios := []float64{l[0] / l[1], l[0] / l[2], l[0] / l[3]}
		if task.Code.Field() == 2 {
			ratios = []float64{(l[0] + l[2]) / (l[1] + l[3]), (l[0] + l[1]) / (l[2] + l[3])}
		}
		for _, ratio := range ratios {
			inputs.Float32 = append(inputs.Float32, float32(math.Log(ratio)))
		}
	}
	return wrongWords(t, p, worker, inputs, words)
}

// wrongWords decodes frames, and counts those that do not give the word that was sent.
func wrongWords(t *testing.T, p *plan.Plan, worker backend.Worker, inputs backend.Frames, words []byte) (failures int) {
	n := p.Graph.N() * p.Graph.SymbolBits()
	frames := len(words) / n
	posteriors := backend.NewFrames(p, frames)
	if _, err := worker.Decode(t.Context(), inputs, posteriors); err != nil {
		t.Fatal(err)
	}
	for frame := range frames {
		for i, bit := range words[frame*n:][:n] {
			if posteriors.Float32[frame*p.Inputs()+i]*(1-2*float32(bit)) <= 0 {
				failures++
				break
			}
		}
	}
	return failures
}

// rateThreeQuarters returns a code whose waterfall the illustrative profile reaches.
func rateThreeQuarters(t *testing.T, q int) *code.Code {
	random, rows := rand.New(rand.NewPCG(3, 3)), make([][]code.Circulant, 3)
	for i := range rows {
		for column := range 12 {
			rows[i] = append(rows[i], code.Circulant{Column: column, Shift: random.IntN(13)})
		}
	}
	c, err := code.NewQuasiCyclic(13, 12, rows)
	if err != nil {
		t.Fatal(err)
	}
	return conformance.Labelled(c, q)
}

func TestTheCosetStandsForEncodedWords(t *testing.T) {
	const frames = 5000
	for q, reads := range map[int]int{2: 6, 4: 3, 16: 3} {
		task := plan.Task{
			Code: rateThreeQuarters(t, q), Decoder: decoder.Settings{Rule: decoder.FFTQSPA, Iterations: 6},
			Channel: channel.Channel{Kind: channel.Flash, At: 0.028, Flash: flash.Options{Reads: reads}},
		}
		got, want := float64(len(tally(t, task, frames).Failures)), float64(encodedFailures(t, task, frames))
		if math.Abs(got-want) > 4*math.Sqrt(2*want*(1-want/frames)) || want < 300 || want > frames-300 {
			t.Errorf("GF(%d): %g cosets fail, and %g encoded words", q, got, want)
		}
	}
}

// storedFailures is encodedFailures for a cell of Gaussian levels, each of which holds whole symbols of the code.
func storedFailures(t *testing.T, task plan.Task, frames int) (failures int) {
	p, worker := start(t, task)
	cell, err := task.Channel.Flash.AtRBER(task.Channel.At)
	if err != nil {
		t.Fatal(err)
	}
	image, random := task.Code.BinaryImage(), rand.New(rand.NewPCG(7, 7))
	n, words, digitBits := image.N(), randomCodewords(t, image, frames), task.Code.SymbolBits()
	var labels []int
	for level := range cell.Levels {
		label, _ := cell.Bits(level)
		labels = append(labels, label)
	}
	_, width := cell.Bits(0)
	var inputs backend.Frames
	for word := range slices.Chunk(words, n) {
		for bits := range slices.Chunk(word, width) {
			label := random.IntN(1<<width) >> len(bits) << len(bits)
			for i, bit := range bits {
				label |= int(bit) << i
			}
			l := cell.Levels[slices.Index(labels, label)]
			bin, _ := slices.BinarySearch(cell.Thresholds, l.Mu+l.Sigma*random.NormFloat64())
			for shift := 0; shift < len(bits); shift += digitBits {
				likelihoods := make([]float64, 1<<digitBits)
				for level, label := range labels {
					likelihoods[label>>shift%len(likelihoods)] += cell.Table[bin][level] + 1e-28
				}
				for _, likelihood := range likelihoods[1:] {
					inputs.Float32 = append(inputs.Float32, float32(math.Log(likelihoods[0]/likelihood)))
				}
			}
		}
	}
	return wrongWords(t, p, worker, inputs, words)
}

func TestTheCosetStandsForWordsInLargerCells(t *testing.T) {
	const frames = 1200
	for _, c := range []struct {
		levels, reads, q int
		sigma            float64
	}{{8, 7, 2, 0.42}, {8, 14, 8, 0.52}, {16, 30, 4, 0.58}} {
		task := plan.Task{
			Code: conformance.Labelled(conformance.Unstructured(41), c.q), Decoder: decoder.Settings{Rule: decoder.FFTQSPA, Iterations: 6},
			Channel: conformance.GaussianCells(c.levels, c.sigma, c.reads, flash.Both),
		}
		got, want := float64(len(tally(t, task, frames).Failures)), float64(storedFailures(t, task, frames))
		t.Logf("%+v: %g cosets fail, and %g encoded words", c, got, want)
		if want < 150 || want > frames-150 {
			t.Errorf("%+v is out of its waterfall", c)
		}
		if math.Abs(got-want) > 4*math.Sqrt(2*want*(1-want/frames)) {
			t.Errorf("%+v: %g cosets fail, and %g encoded words", c, got, want)
		}
	}
}

func TestNoiseDescribesTheCellsThatAreDrawn(t *testing.T) {
	for _, c := range []struct {
		q, width int
		rule     decoder.Rule
		page     flash.Page
	}{{2, 2, decoder.MinSum, flash.Both}, {2, 1, decoder.SumProduct, flash.Upper}, {4, 3, decoder.FFTQSPA, flash.Both}, {8, 2, decoder.FFTQSPA, flash.Both}, {4, 1, decoder.FFTQSPA, flash.Lower}} {
		task := plan.Task{
			Code: rateThreeQuarters(t, c.q), Decoder: decoder.Settings{Rule: c.rule, Iterations: 8},
			Channel: channel.Channel{Kind: channel.Flash, At: 0.023, Flash: flash.Options{Page: c.page}},
		}
		expectTraceToEndAsTheRun(t, task)
		p, _ := start(t, task)
		noise := p.Noise()
		if noise.Width != c.width || noise.Sites*noise.Width != p.Inputs() {
			t.Fatalf("%+v: the noise is %+v", c, noise)
		}
		sites := func(f backend.Frames) (all [][3]float32) {
			for _, value := range f.Int8 {
				f.Float32 = append(f.Float32, float32(value))
			}
			for inputs := range slices.Chunk(f.Float32, noise.Width) {
				all = append(all, [3]float32(append(inputs, 0, 0)))
			}
			return all
		}
		frames := make([]uint64, 1000)
		for i := range frames {
			frames[i] = uint64(i)
		}
		drawn, counts, expected := sites(trace.Sample(p, frames)), map[[3]float32]float64{}, map[[3]float32]float64{}
		for _, site := range drawn {
			counts[site]++
			expected[site] = 0
		}
		for outcome, site := range sites(backend.FramesOf(p, noise.Inputs)) {
			expected[site] += noise.Probability[outcome] * float64(len(drawn))
		}
		for site, want := range expected {
			if math.Abs(counts[site]-want) > 5*math.Sqrt(want)+2 {
				t.Errorf("%+v: %v was drawn %g times, not %g", c, site, counts[site], want)
			}
		}
	}
}
