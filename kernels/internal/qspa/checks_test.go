package qspa

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/conformance"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

func shortChain(t *testing.T) *code.Code {
	t.Helper()
	c, err := code.NewCoupled(code.Coupling{
		Partition: [][]int{{0, 1, 2, 0, 1, 2}, {2, 0, 1, 1, 2, 0}, {1, 2, 0, 2, 0, 1}},
		Lifting:   [][]int{{0, 0, 0, 0, 0, 0}, {0, 1, 2, 3, 4, 5}, {0, 2, 4, 6, 1, 3}}, Z: 7, Replicas: 7,
	})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// noisyWord returns a source of inputs around one symbol, which every node has.
func noisyWord(random *rand.Rand, p *plan.Plan, symbol int, deviation float64) func(int, []float32) {
	drawn := make([]float32, p.Inputs())
	for i := range drawn {
		sign := 1 - 2*(symbol>>(i%p.Graph.SymbolBits())&1)
		drawn[i] = float32(3 * (float64(sign) + deviation*random.NormFloat64()))
	}
	plan.FixInputs(p.Graph, drawn)
	return func(_ int, inputs []float32) { copy(inputs, drawn) }
}

// The frames go on long after they are clean, so they pass through the margin at which checks turn sure.
func TestChecksSideBySideMatchTheTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for name, set := range simd.Sets() {
		for q := range set.Checks {
			for i, c := range []*code.Code{conformance.Irregular(13), conformance.Unstructured(203), shortChain(t), shortChain(t), shortChain(t)} {
				s := decoder.Settings{Rule: decoder.FFTQSPA, Schedule: decoder.Schedules()[(i+q/8)%2], MessageBits: 5 * (i % 2)}
				if i > 2 {
					s.Window = i
				}
				p, err := plan.New(plan.Task{Code: conformance.Labelled(c, q), Channel: channel.Channel{Kind: channel.BSC, At: 0.1}, Decoder: s})
				if err != nil {
					t.Fatal(err)
				}
				t.Run(fmt.Sprint(name, " GF(", q, ") code ", i), func(t *testing.T) {
					for _, deviation := range []float64{0.5, 0.9} {
						expectTwinsBits(t, p, set, noisyWord(random, p, 0, deviation))
					}
					expectTwinsBits(t, p, set, noisyWord(random, p, 1, 0.3))
				})
			}
		}
	}
}

func expectTwinsBits(t *testing.T, p *plan.Plan, set *simd.Set, source func(int, []float32)) {
	t.Helper()
	symbols := newSymbolPlan(p)
	got, want := newCheckSymbols(newCheckLayout(symbols, set)), newPlainSymbols(symbols)
	got.Fill(1, source)
	want.Fill(1, source)
	stages := p.Stages
	if stages == nil {
		stages = []plan.Stage{*symbols.whole}
	}
	for position := range stages {
		s := &stages[position]
		for iteration := range 10 / len(stages) {
			got.SweepStage(s)
			want.SweepStage(s)
			if !slices.Equal(got.posteriors[:len(want.posteriors)], want.posteriors) {
				t.Fatalf("at position %d, the posteriors differ after iteration %d", position, iteration)
			}
			if got.Satisfied(1, s) != want.Satisfied(1, s) {
				t.Fatalf("at position %d, iteration %d is judged otherwise", position, iteration)
			}
		}
	}
}

// Inputs that are sure of a codeword, but for one node, reach each way out of the search.
func TestChecksSideBySideJudgeAsTheTwinDoes(t *testing.T) {
	c := conformance.Labelled(shortChain(t), 4)
	encoder := c.Encoder()
	p, err := plan.New(plan.Task{Code: c, Channel: channel.Channel{Kind: channel.BSC, At: 0.1}, Decoder: decoder.Settings{Rule: decoder.FFTQSPA}})
	if err != nil {
		t.Fatal(err)
	}
	random, symbols := rand.New(rand.NewPCG(5, 5)), newSymbolPlan(p)
	for name, set := range simd.Sets() {
		if set.Checks[4] == nil {
			continue
		}
		got, want := newCheckSymbols(newCheckLayout(symbols, set)), newPlainSymbols(symbols)
		verdicts := map[[2]uint64]int{}
		for trial := range 60 {
			information := make([]byte, len(encoder.InformationBits()))
			for i := range information {
				information[i] = byte(random.IntN(1 + trial%2))
			}
			word, err := encoder.Encode(information)
			if err != nil {
				t.Fatal(err)
			}
			spoilt := random.IntN(len(word))
			source := func(_ int, inputs []float32) {
				for i, bit := range word {
					inputs[i] = 5 - 10*float32(bit)
				}
				inputs[spoilt] *= float32(1 - trial%3) // kept, tied or flipped
			}
			got.Fill(1, source)
			want.Fill(1, source)
			var ours, theirs [2]uint64
			ours[0], ours[1] = got.Decided(1)
			theirs[0], theirs[1] = want.Decided(1)
			if ours != theirs {
				t.Errorf("%s, trial %d: judged %v, not %v", name, trial, ours, theirs)
			}
			verdicts[theirs]++
		}
		if len(verdicts) != 3 {
			t.Errorf("the trials had only the verdicts %v", verdicts)
		}
	}
}

func TestOnlyWideLayersGoSideBySide(t *testing.T) {
	for name, set := range simd.Sets() {
		for c, want := range map[*code.Code]bool{conformance.Irregular(64): set.Checks[4] != nil, conformance.Irregular(1): false} {
			p, err := plan.New(plan.Task{Code: conformance.Labelled(c, 4), Channel: channel.Channel{Kind: channel.BSC, At: 0.1}, Decoder: decoder.Settings{Rule: decoder.FFTQSPA}})
			if err != nil {
				t.Fatal(err)
			}
			if newSymbolPlan(p).suitsChecks(set) != want {
				t.Errorf("on %s, for %s, a check to a lane should be chosen: %t", name, c.Name(), want)
			}
		}
	}
}
