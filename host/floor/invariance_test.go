package floor_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/device"
	"github.com/scldpc/scldpc/host/floor"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/cpu"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/internal/testkit/rewrite"
	"github.com/scldpc/scldpc/kernels"
)

// Under flooding, the order of rows and columns changes no FER, and nor do empty rows.
func TestAnEstimateBelongsToTheMatrix(t *testing.T) {
	t.Parallel()
	flooding := decoder.Settings{Schedule: decoder.Flooding, Iterations: 20}
	for _, k := range []known{
		{name: "chain", code: testCode("short.json"), channel: awgn(8), decoder: flooding},
		{name: "punctured", code: testCode("punctured.json"), channel: bsc(0.001), decoder: flooding},
	} {
		k.fer = k.estimate(t, floor.Options{Effort: 0.008}).FER
		for _, seed := range []uint64{1, 2} {
			written := k
			written.code = rewrite.Everything(t, k.code, seed)
			e := written.estimate(t, floor.Options{Effort: 0.008})
			t.Log(k.describe(e))
			if !e.Estimated || math.Abs(math.Log(e.FER/k.fer)) > math.Log(1.5) {
				t.Errorf("%s, order %d: they differ by over 1.5 times", k.name, seed)
			}
		}
	}
}

// No decoder beats maximum likelihood, and that takes a codeword of weight w for the sent one
// with probability Q(√(2·w·R·Eb/N0)). This chain has girth 10, and nothing lighter to fail on. Its
// file lacks an empty block row, so it declares no coupling.
func TestAFloorIsNoLowerThanItsCodewordsAllow(t *testing.T) {
	const ebN0, z, replicas = 4.0, 13, 20
	k := known{code: testCode("chain-trimmed.qc"), channel: awgn(ebN0), decoder: decoder.Settings{Precision: decoder.Float32}}
	e := k.estimate(t, floor.Options{Effort: 0.05, Rounds: 2})
	// 35 sets of four columns; a word spans at most three times the memory of 5.
	const words = 35 * z * (replicas - 15)
	least := words * math.Erfc(math.Sqrt(24*k.code.Rate()*math.Pow(10, ebN0/10))) / 2
	t.Logf("%.3g with a bound of %.3g, against at least %.3g", e.FER, e.MLBound, least)
	if e.FER < least {
		t.Error("the estimate is too low")
	}
	if e.MLBound < least/2 || e.MLBound > e.FER {
		t.Error("the bound is wrong")
	}
}

// A wideBackend is the CPU, posing as a card of so many slots.
type wideBackend struct{ backend.Backend }

type wideWorker struct{ backend.Worker }

func (wideWorker) Width() int { return 333 }

func (wideBackend) Name() string { return "card" }

func (b wideBackend) Load(p *plan.Plan) ([]backend.Worker, error) {
	workers, err := b.Backend.Load(p)
	for i, w := range workers {
		workers[i] = wideWorker{w}
	}
	return workers, err
}

func difference(got, want floor.Estimate) string {
	return cmp.Diff(want, got, cmpopts.IgnoreFields(floor.Estimate{}, "Backend", "Total.Seconds"))
}

func TestOneSeedGivesOneEstimateOnAnyHardware(t *testing.T) {
	t.Parallel()
	hardware := []*device.Set{cores(t, 1), cores(t, 5)}
	for _, set := range kernels.InstructionSets()[1:] {
		hardware = append(hardware, must(device.Open(t.Context(), device.Options{SIMD: set})))
	}
	card := new(backend.Group)
	card.Add(wideBackend{must(cpu.New(2, ""))})
	hardware = append(hardware, (*device.Set)(card))

	expectSame := func(k known, o floor.Options, on ...*device.Set) {
		o.Decoder, o.Rounds, o.NoPlain = k.decoder, 3, true
		want := must(floor.Run(t.Context(), hardware[0], k.code, k.channel, o))
		if !want.Estimated || want.FER == 0 {
			t.Fatalf("%s: there is no estimate to compare", k.name)
		}
		for i, other := range on {
			if diff := difference(must(floor.Run(t.Context(), other, k.code, k.channel, o)), want); diff != "" {
				t.Errorf("%s, hardware %d:\n%s", k.name, i, diff)
			}
		}
	}
	expectSame(onBSC("sets", nil, 4, 5, 1e-4, best), floor.Options{Effort: 0.0001}, hardware[1:]...)
	track := channel.Channel{Kind: channel.MR, At: 9, Recording: channel.Recording{Rounds: 2}}
	expectSame(known{name: "recording", code: repetitions(nil, 1, 2), channel: track, decoder: best}, floor.Options{Effort: 0.0001}, hardware[len(hardware)-1])
}

// However often a run is stopped, it does each step once, and ends as an unbroken run does.
func TestAStoppedPreparationGoesOnFromItsLastStep(t *testing.T) {
	k := known{code: tanner(), channel: bsc(0.005)}
	o := floor.Options{Effort: 0.001, Rounds: 1}
	want := k.estimate(t, o)
	o.Cache = floor.NewCache()
	starts := map[string]int{}
	for stops := 0; ; stops++ {
		ctx, cancel := context.WithCancel(t.Context())
		o.Progress = func(stage string, _ float64) {
			starts[stage]++
			if starts[stage] == 1 {
				cancel()
			}
		}
		got, err := floor.Run(ctx, cores(t, 0), k.code, k.channel, o)
		cancel()
		if errors.Is(err, context.Canceled) {
			continue
		}
		if diff := difference(got, want); err != nil || diff != "" {
			t.Errorf("after %d stops: %v\n%s", stops, err, diff)
		}
		break
	}
	for stage, times := range starts {
		if times != 2 {
			t.Errorf("%q began %d times; want once to be stopped, and once to end", stage, times)
		}
	}
}

func TestACurveIsSearchedOnce(t *testing.T) {
	searches := 0
	o := floor.Options{Effort: 0.001, Rounds: 1, Cache: floor.NewCache(), Progress: func(stage string, _ float64) {
		if strings.HasPrefix(stage, "search for") {
			searches++
		}
	}}
	known{code: tanner(), channel: bsc(0.005)}.estimate(t, o)
	first := searches
	second := known{code: tanner(), channel: bsc(0.002)}
	got := second.estimate(t, o)
	if first == 0 || searches != first {
		t.Errorf("the first point ran %d searches, and the second %d", first, searches-first)
	}
	if diff := difference(got, second.estimate(t, floor.Options{Effort: o.Effort, Rounds: o.Rounds})); diff != "" {
		t.Errorf("a point depends on the rest of its curve:\n%s", diff)
	}
}
