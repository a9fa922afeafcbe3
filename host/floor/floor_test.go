package floor_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/floor"
	"github.com/scldpc/scldpc/host/simulate"
	"github.com/scldpc/scldpc/internal/engine/conformance"
)

func TestPlainMonteCarloIsUsedWhereItIsEnough(t *testing.T) {
	e := must(floor.Run(t.Context(), cores(t, 0), tanner(), bsc(0.04), floor.Options{Effort: 0.01}))
	want := must(simulate.Run(t.Context(), cores(t, 0), tanner(), bsc(0.04), simulate.Options{Frames: uint64(e.Parts[0].Effective/e.FER + 0.5)}))
	if e.Estimated || e.Parts[0].Method != floor.MonteCarlo || e.FER != want.FER || e.FERHigh > 1.5*e.FERLow {
		t.Errorf("got %+v, where simulate gives %+v", e, want)
	}
}

func TestEstimatesAgreeWithMonteCarlo(t *testing.T) {
	t.Parallel()
	for _, k := range []known{
		{name: "Tanner", code: tanner(), channel: bsc(0.025)},
		{name: "irregular and punctured", code: conformance.Irregular(20), channel: awgn(5)},
		{name: "sum-product", code: tanner(), channel: awgn(4), decoder: decoder.Settings{Rule: decoder.SumProduct, Iterations: 5}},
		{name: "GF(4) on Flash", code: testCode("gf4.json"), channel: channel.Channel{Kind: channel.Flash, At: 0.02}, decoder: decoder.Settings{Rule: decoder.FFTQSPA, Iterations: 3}},
	} {
		counted := must(simulate.Run(t.Context(), cores(t, 0), k.code, k.channel, simulate.Options{Decoder: k.decoder, Errors: 150}))
		k.fer = counted.FER
		e := k.estimate(t, floor.Options{Effort: 0.004, NoPlain: true})
		t.Log(k.describe(e))
		if !e.Estimated || e.FERHigh > 2*e.FERLow {
			t.Errorf("%s: there is no narrow estimate to compare", k.name)
		}
		if e.FERLow > counted.FERHigh || e.FERHigh < counted.FERLow {
			t.Errorf("%s: the FERs disagree", k.name)
		}
		if e.BERLow > counted.BERHigh || e.BERHigh < counted.BERLow {
			t.Errorf("%s: BER %.3g against %.3g", k.name, e.BER, counted.BER)
		}
	}
}

// Jitter depends on the data, and the decoder feeds the detector, so this tries all of the ladders' own track.
func TestLaddersAgreeWithMonteCarloOnRecording(t *testing.T) {
	k := known{name: "recording", code: testCode("block.json"), channel: channel.Channel{Kind: channel.MR, At: 15, Recording: channel.Recording{Rounds: 2}}, decoder: decoder.Settings{Iterations: 10}}
	counted := must(simulate.Run(t.Context(), cores(t, 0), k.code, k.channel, simulate.Options{Decoder: k.decoder, Errors: 150}))
	k.fer = counted.FER
	e := k.estimate(t, floor.Options{Effort: 0.02, NoPlain: true, Rounds: 8})
	t.Log(k.describe(e))
	if !e.Estimated || e.FERHigh > 3*e.FERLow {
		t.Error("there is no narrow estimate to compare")
	}
	if e.FERLow > counted.FERHigh || e.FERHigh < counted.FERLow {
		t.Error("they disagree")
	}
}

func TestRoundsDependOnTheSeedAlone(t *testing.T) {
	run := func(threads int, o floor.Options) (floor.Estimate, []floor.Round) {
		var rounds []floor.Round
		o.Effort, o.Rounds, o.Finished = 0.001, 4, func(r floor.Round) error { rounds = append(rounds, r); return nil }
		return must(floor.Run(t.Context(), cores(t, threads), tanner(), bsc(0.005), o)), rounds
	}
	whole, _ := run(1, floor.Options{})
	_, odd := run(3, floor.Options{Mine: func(round int) bool { return round%2 == 1 }})
	resumed, even := run(7, floor.Options{Done: odd})
	if len(odd) != 2 || len(even) != 2 || resumed.Rates != whole.Rates || whole.FER == 0 {
		t.Errorf("%d and %d rounds gave %+v, and one run %+v", len(odd), len(even), resumed.Rates, whole.Rates)
	}
	if !slices.ContainsFunc(whole.Warnings, func(w string) bool { return strings.Contains(w, "only 4 rounds") }) {
		t.Errorf("warnings: %q", whole.Warnings)
	}
}

func TestAStoppedRunKeepsItsRounds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	e, err := floor.Run(ctx, cores(t, 1), tanner(), bsc(0.005), floor.Options{Effort: 0.001, Progress: func(stage string, _ float64) {
		if strings.HasPrefix(stage, "round") && stage != "round 1" {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || e.Rounds == 0 || e.FER == 0 {
		t.Errorf("got %+v, %v", e.Total, err)
	}
}

// The counts are those of an exhaustive search.
func TestTheSearchFindsTheTannerCodesSets(t *testing.T) {
	e := must(floor.Run(t.Context(), cores(t, 0), tanner(), awgn(8), floor.Options{Effort: 0.005, Rounds: 2}))
	if !slices.ContainsFunc(e.Classes, func(c floor.Class) bool {
		return c.A == 8 && c.B == 2 && c.Absorbing && c.Count == 465 && c.Share > 0.03
	}) {
		t.Errorf("no (8, 2) sets among %d classes", len(e.Classes))
	}
	path := filepath.Join(t.TempDir(), "sets.txt")
	if err := floor.WriteSets(path, e.Classes); err != nil {
		t.Fatal(err)
	}
	if sets := must(floor.ReadSets(path, 155)); !slices.Equal(sets[0], e.Classes[0].Orbits[0]) {
		t.Errorf("wrote %v and read %v", e.Classes[0].Orbits[0], sets[0])
	}
}

// A check of degree 1 pins its bit, which is then no set at all, and must not hide others.
func TestAPinnedBitDoesNotStopTheSearch(t *testing.T) {
	c, rows := tanner(), [][]int{{155}}
	for i := range c.M() {
		rows = append(rows, c.Row(i))
	}
	e := must(floor.Run(t.Context(), cores(t, 0), must(code.NewSparse(156, rows)), awgn(8), floor.Options{Effort: 0.002, Rounds: 1}))
	for _, want := range []floor.Found{{A: 4, B: 4, Count: 465}, {A: 5, B: 3, Count: 155}} {
		if !slices.Contains(e.Search.Absorbing, want) {
			t.Errorf("no %+v among %+v", want, e.Search.Absorbing)
		}
	}
}

// So long a word is never searched for, so only the user can supply it.
func TestGivenSetsAreSampled(t *testing.T) {
	k := onAWGN("given", nil, 1, tooLong, 13.9, best)
	set := make([]int, tooLong)
	for i := range set {
		set[i] = i
	}
	e := k.estimate(t, floor.Options{Effort: 0.002, Sets: [][]int{set}})
	if c := e.Classes[0]; c.A != tooLong || c.B != 0 || c.Share < 0.5 || e.FERLow > 1.05*k.fer || e.FERHigh < 0.95*k.fer {
		t.Errorf("%s; class (%d, %d) has %g", k.describe(e), c.A, c.B, c.Share)
	}
}

func TestBrokenSetFiles(t *testing.T) {
	for text, want := range map[string]string{"1 2\n3 x\n": `:2: "x" is not`, "# a\n\n1 155": ":3: the set has a node outside 0…154", "4,4": "twice"} {
		path := filepath.Join(t.TempDir(), "sets.txt")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := floor.ReadSets(path, 155); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: want an error with %q, got %v", text, want, err)
		}
	}
}

func TestAChannelThatNeverErrs(t *testing.T) {
	if e := must(floor.Run(t.Context(), cores(t, 0), tanner(), bsc(0), floor.Options{Effort: 0.001})); !e.UpperBound || e.FERHigh == 0 || e.Estimated {
		t.Errorf("got %+v", e.Total)
	}
}

// No decoder escapes a codeword. But a bit in one check alone is beyond rescue only because
// its message is clipped below what the channel can say against it.
func TestAFloorOfInt8sOwnIsToldFromTheCodes(t *testing.T) {
	codeword := onBSC("", nil, 3, 3, 1e-6, decoder.Settings{})
	clipped := known{code: repetitions(nil, 3, 9), channel: awgn(20), decoder: decoder.Settings{Clip: 2}}
	if e := codeword.estimate(t, floor.Options{Effort: 0.001}); e.CuredByFloat32 > 0.05 || e.Parts[1].Share < 0.9 {
		t.Errorf("float32 cures %g of failures on a codeword", e.CuredByFloat32)
	}
	if e := clipped.estimate(t, floor.Options{Effort: 0.001}); e.CuredByFloat32 < 0.9 {
		t.Errorf("float32 cures only %g of failures from clipping", e.CuredByFloat32)
	}
}
