package judge

import (
	"math"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/device"
)

// repetition is the code of length 5. On the BSC it fails when three bits or more are flipped.
func repetition(t *testing.T, at float64) (*Judge, *code.Code) {
	t.Helper()
	c, err := code.NewSparse(5, [][]int{{0, 1}, {1, 2}, {2, 3}, {3, 4}})
	if err != nil {
		t.Fatal(err)
	}
	on, err := device.Open(t.Context(), device.Options{Backend: device.CPU, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = on.Close() })
	o := Options{Effort: 1e-4, Seed: 1}
	o.Decoder.Scale = 1
	j, err := New(on, channel.Channel{Kind: channel.BSC, At: at}, o)
	if err != nil {
		t.Fatal(err)
	}
	return j, c
}

func repetitionFER(p float64) float64 { return p * p * p * (10 - 15*p + 6*p*p) }

func TestWaterfallsAreCountedWhereErrorsAreEnough(t *testing.T) {
	for at, direct := range map[float64]bool{1e-4: false, 0.3: true} {
		j, c := repetition(t, at)
		w, err := j.Waterfall(t.Context(), c, 0.05)
		if err != nil || w.Direct != direct {
			t.Fatalf("at %g: got %+v, %v", at, w, err)
		}
		if want := repetitionFER(j.NoisyPoint()); math.Abs(w.FER/want-1) > 0.3 || want < 1e-3 {
			t.Errorf("at %g: the FER is %g at %g, want %g", at, w.FER, j.NoisyPoint(), want)
		}
	}
}

func TestTheFloorIsBlamedAndTheWinnerIsMeasured(t *testing.T) {
	const at = 1e-4
	j, c := repetition(t, at)
	f, err := j.Floor(t.Context(), c, nil, 1)
	if err != nil || len(f.Blamed) == 0 {
		t.Fatalf("got %+v, %v", f, err)
	}
	e, err := j.Winner(t.Context(), c, 1, nil)
	if err != nil {
		t.Fatal(err)
	}
	for name, fer := range map[string]float64{"candidate": f.Large + f.Sets, "winner": e.FER} {
		if math.Abs(fer/repetitionFER(at)-1) > 0.3 {
			t.Errorf("the %s's FER is %g, want %g", name, fer, repetitionFER(at))
		}
	}
	if e.Seed != 1 {
		t.Errorf("the winner's seed is %d, so floor cannot repeat its estimate", e.Seed)
	}
}
