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
	for name, set := range simd.FloatSets() {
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
	layout := newCheckLayout(symbols, set)
	if layout == nil {
		t.Fatal("the code's layers are too narrow for this test")
	}
	got, want := newCheckSymbols(layout), newPlainSymbols(symbols)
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
			if got, want := got.Satisfied(1, s), want.Satisfied(1, s); got != want {
				t.Fatalf("at position %d, iteration %d leaves the slots %b satisfied, not %b", position, iteration, got, want)
			}
		}
	}
}
