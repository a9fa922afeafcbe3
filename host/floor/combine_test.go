package floor_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/scldpc/scldpc/host/floor"
)

func expectWarning(t *testing.T, total floor.Total, about string) {
	t.Helper()
	if !slices.ContainsFunc(total.Warnings, func(w string) bool { return strings.Contains(w, about) }) {
		t.Errorf("no warning says %q: %q", about, total.Warnings)
	}
}

func TestDisagreeingLaddersAreFlagged(t *testing.T) {
	rounds := slices.Repeat([]floor.Round{{LadderFER: 1e-12}}, 10)
	if total := floor.Combine(rounds); len(total.Warnings) > 0 {
		t.Errorf("equal ladders: %q", total.Warnings)
	}
	rounds[3].LadderFER = 1e-10
	total := floor.Combine(rounds)
	expectWarning(t, total, "disagree")
	if total.FERHigh < 5e-11 {
		t.Errorf("with one wild ladder, the interval ends at %g", total.FERHigh)
	}
}

// Eight ladders can agree by chance while all are low. Their ancestry still shows how rough each is.
func TestLaddersThatAgreeAreNoSurerThanTheirAncestry(t *testing.T) {
	const variance = 0.35
	rounds := slices.Repeat([]floor.Round{{LadderFER: 1e-10, LadderWhole: 1e-10, Ancestry: 1 - math.Exp(-variance)}}, 8)
	// Student's quantile for 7 degrees of freedom is 2.365.
	if total, want := floor.Combine(rounds), 1e-10*math.Exp(2.36*math.Sqrt(variance/8)); total.FERHigh < want {
		t.Errorf("the interval ends at %g, under %g", total.FERHigh, want)
	}
}

// A run stops when it first has no warning, so the test does too.
func TestSkewedLaddersCoverTheTruthOrWarn(t *testing.T) {
	const truth, runs = 1e-12, 300
	random := rand.New(rand.NewPCG(1, 1))
	for _, deviation := range []float64{0.3, 0.6, 1, 1.5, 2, 3} {
		misled, covered := 0, 0
		for range runs {
			var rounds []floor.Round
			var total floor.Total
			for len(rounds) < 8 || (len(rounds) < 40 && len(total.Warnings) > 0) {
				fer := truth * math.Exp(deviation*random.NormFloat64()-deviation*deviation/2)
				rounds = append(rounds, floor.Round{LadderFER: fer, LadderWhole: fer})
				total = floor.Combine(rounds)
			}
			if total.FERLow <= truth && truth <= total.FERHigh {
				covered++
			} else if len(total.Warnings) == 0 {
				misled++
			}
		}
		t.Logf("log deviation %g: of %d intervals, %d cover, and %d miss with no warning", deviation, runs, covered, misled)
		if covered < runs*85/100 {
			t.Error("too few cover")
		}
		if misled > runs/10 {
			t.Error("too many mislead")
		}
	}
}

func TestLaddersOfOneAncestorAreFlagged(t *testing.T) {
	total := floor.Combine(slices.Repeat([]floor.Round{{LadderFER: 1e-12, LadderWhole: 1e-12, Ancestry: 0.97}}, 200))
	expectWarning(t, total, "descend from")
}

// Each of four searches meets each set with some chance, so the share that none meets is known.
func TestWhatNoSearchMetIsAdded(t *testing.T) {
	const truth, samples, failures = 1e-12, 1e6, 1e4
	for _, chance := range []float64{0.9, 0.5, 0.3, 0.15} {
		miss, all := 1-chance, truth*samples
		met := all * (1 - math.Pow(miss, 4))
		total := floor.Combine(slices.Repeat([]floor.Round{{
			Samples: samples, Sets: floor.Sums{Failures: failures, Frame: met, FrameSquares: met * met / failures},
			MetOnce: all * 4 * chance * miss * miss * miss, MetTwice: all * 6 * chance * chance * miss * miss,
		}}, 8))
		if math.Abs(total.FER/truth-1) > 1e-6 {
			t.Errorf("at a chance of %g the estimate is %g", chance, total.FER)
		}
		if chance < 0.2 {
			expectWarning(t, total, "search is incomplete")
		}
	}
}

func TestWhatHadNoRoomWidensTheInterval(t *testing.T) {
	round := floor.Round{Samples: 1e6, Sets: floor.Sums{Failures: 1e4, Frame: 1e-6, FrameSquares: 1e-16}, LeftOut: 2e-12}
	total := floor.Combine(slices.Repeat([]floor.Round{round}, 8))
	expectWarning(t, total, "no room")
	if total.FERHigh < 3e-12 {
		t.Errorf("the interval ends at %g", total.FERHigh)
	}
}

func TestAnEstimateIsNeverUnderItsBound(t *testing.T) {
	total := floor.Combine(slices.Repeat([]floor.Round{{LadderFER: 1e-12, LadderWhole: 1e-12, MLBound: 5e-11}}, 8))
	expectWarning(t, total, "under the bound")
	if total.FER < 5e-11 || total.FERLow < 5e-11 {
		t.Errorf("the estimate is %g, from %g", total.FER, total.FERLow)
	}
}
