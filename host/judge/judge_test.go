package judge

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/device"
)

// repetition is the code of length 5. On the BSC it fails when three bits or more are flipped.
func repetition(t *testing.T, at float64) (*Judge, *code.Code) {
	t.Helper()
	return newJudge(t, at, 1e-4), repeated(t, 5)
}

// repeated returns the repetition code whose checks make a binary tree.
func repeated(t *testing.T, n int) *code.Code {
	t.Helper()
	var rows [][]int
	for bit := 1; bit < n; bit++ {
		rows = append(rows, []int{(bit - 1) / 2, bit})
	}
	c, err := code.NewSparse(n, rows)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func newJudge(t *testing.T, at, effort float64) *Judge {
	t.Helper()
	on, err := device.Open(t.Context(), device.Options{Backend: device.CPU, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = on.Close() })
	o := Options{Effort: effort, Seed: 1}
	o.Decoder.Scale, o.Decoder.Precision = 1, decoder.Float32
	j, err := New(on, channel.Channel{Kind: channel.BSC, At: at}, o)
	if err != nil {
		t.Fatal(err)
	}
	return j
}

func repetitionFER(p float64) float64 { return p * p * p * (10 - 15*p + 6*p*p) }

func TestWaterfallsAreCountedWhereErrorsAreEnough(t *testing.T) {
	for at, direct := range map[float64]bool{1e-4: false, 0.3: true} {
		j, c := repetition(t, at)
		w, err := j.Waterfall(t.Context(), c, 0.05)
		if err != nil || w.Direct != direct {
			t.Fatalf("at %g: got %+v, %v", at, w, err)
		}
		if want := repetitionFER(j.NoisyPoint()); math.Abs(w.Counted/want-1) > 0.3 || want < 1e-3 {
			t.Errorf("at %g: the FER is %g at %g, want %g", at, w.Counted, j.NoisyPoint(), want)
		}
	}
}

// Each code falls over five decades from where it is counted. The short one follows a power of the
// noise, and the long one the scaling law. The longest makes too few errors where the long one was counted.
func TestWaterfallsAreExtrapolated(t *testing.T) {
	for at, lengths := range map[float64][]int{1e-3: {5}, 0.27: {127, 255}} {
		j := newJudge(t, at, 0.002)
		noisy := 0.0
		for _, n := range lengths {
			w, err := j.Waterfall(t.Context(), repeated(t, n), 0.1)
			want := distuv.Binomial{N: float64(n), P: 1 - at}.CDF(float64(n / 2))
			if err != nil || w.FER < want/3 || w.FER > want*math.Pow(w.Counted/want, 0.2) {
				t.Errorf("length %d: foresaw %g from %g at %g, want %g; %v", n, w.FER, w.Counted, j.NoisyPoint(), want, err)
			}
			if j.NoisyPoint() <= noisy {
				t.Errorf("length %d was counted at %g, as the last was", n, noisy)
			}
			noisy = j.NoisyPoint()
		}
	}
}

func TestTheFloorIsBlamedAndTheWinnerIsMeasured(t *testing.T) {
	const at = 1e-4
	j, c := repetition(t, at)
	blamed, err := j.Sets(t.Context(), c, nil, 1e-12, 100)
	if err != nil {
		t.Fatal(err)
	}
	sets := 0.0
	for _, class := range blamed {
		sets += class.FER
		if len(class.Blames) != len(class.Sets) || slices.Max(class.Blames) <= 0 {
			t.Errorf("%v have the blames %v", class.Sets, class.Blames)
		}
	}
	// A weighing has at most 16,384 samples, and raises their FER for falling short of 30,000.
	if want := repetitionFER(at) * 30_000 / 16_384; math.Abs(sets/want-1) > 0.3 {
		t.Errorf("the sets' FER is %g, want %g", sets, want)
	}
	e, err := j.Winner(t.Context(), c, nil, 1, nil)
	if err != nil {
		t.Fatal(err)
	}
	if math.Abs(e.FER/repetitionFER(at)-1) > 0.3 {
		t.Errorf("the winner's FER is %g, want %g", e.FER, repetitionFER(at))
	}
	if e.Seed != 1 {
		t.Errorf("the winner's seed is %d, so floor cannot repeat its estimate", e.Seed)
	}
}
