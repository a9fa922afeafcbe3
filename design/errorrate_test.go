package design

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/scldpc/scldpc/host/code"
)

// A modelJudge has a waterfall that gains from wide columns, and a floor of absorbing sets.
type modelJudge struct {
	power  float64 // of the waterfall, at the operating point
	setFER float64 // of a set with no unsatisfied check
	// Columns that are wider in all than stallsAbove, unless that is 0, fail far more than the waterfall shows.
	stallsAbove int
	hopeful     float64 // if not 0, the waterfall is foreseen so many times too low
	waterfall   func()  // is called first
}

func widthOf(c *code.Code) (width int) {
	s, _ := c.Coupling()
	for column := range s.Kappa() {
		components := []int{s.Partition[0][column], s.Partition[1][column], s.Partition[2][column]}
		width += slices.Max(components) - slices.Min(components)
	}
	return width
}

func (j modelJudge) Waterfall(ctx context.Context, c *code.Code, _ float64) (Waterfall, error) {
	if j.waterfall != nil {
		j.waterfall()
	}
	counted := math.Exp(-0.4 * float64(widthOf(c)))
	return Waterfall{Counted: counted, FER: math.Pow(counted, j.power) / max(j.hopeful, 1)}, ctx.Err()
}

func (j modelJudge) Large(ctx context.Context, c *code.Code, _ float64) (float64, error) {
	if j.stallsAbove > 0 && widthOf(c) > j.stallsAbove {
		return 1e-6, ctx.Err()
	}
	return math.Exp(-0.4 * j.power * float64(widthOf(c))), ctx.Err()
}

func (j modelJudge) Sets(ctx context.Context, c *code.Code, _ [][]int, _, _ float64) (blamed []BlamedSets, _ error) {
	if j.setFER == 0 {
		return nil, ctx.Err()
	}
	found, err := FindAbsorbingSets(ctx, c, AbsorbingOptions{MaxSize: 6, Threads: 1, Keep: func(int, int) bool { return true }})
	for _, set := range found.Sets {
		last := len(blamed) - 1
		if last < 0 || blamed[last].B != set.B || len(blamed[last].Sets[0]) != len(set.Variables) {
			last, blamed = last+1, append(blamed, BlamedSets{B: set.B})
		}
		class := &blamed[last]
		class.FER += j.setFER * math.Exp(-distance(float64(len(set.Variables)), float64(set.B), 1.5)) * float64(set.Multiplicity)
		class.Sets = append(class.Sets, set.Variables)
	}
	return blamed, err
}

func (j modelJudge) fer(t *testing.T, c *code.Code) float64 {
	fer, _ := j.Large(t.Context(), c, 0)
	blamed, err := j.Sets(t.Context(), c, nil, 0, 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, class := range blamed {
		fer += class.FER
	}
	return fer
}

var ring = Options{Ensemble: Ensemble{Gamma: 3, Kappa: 6, Memory: 4, Replicas: 12, TailBiting: true}, Z: 3, Effort: 5e-4, Seed: 1, Threads: 1}

func TestAWaterfallWidensTheSpread(t *testing.T) {
	plain, _ := New(t.Context(), ring)
	for _, judge := range []modelJudge{{power: 5}, {power: 5, hopeful: 1000}} {
		result, err := ForErrorRate(t.Context(), ring, judge, nil)
		if err != nil {
			t.Fatal(err)
		}
		if before, after := judge.fer(t, plain.Code), judge.fer(t, result.Code); after > before/5 || result.Winner.Spread == 0 {
			t.Errorf("%+v: the FER went from %g to %g, with %+v", judge, before, after, *result.Winner)
		}
	}
}

func TestStallsThatTheWaterfallHidesLimitTheSpread(t *testing.T) {
	free, _ := ForErrorRate(t.Context(), ring, modelJudge{power: 5}, nil)
	judge := modelJudge{power: 5, stallsAbove: widthOf(free.Code) - 1}
	result, err := ForErrorRate(t.Context(), ring, judge, nil)
	if err != nil || widthOf(result.Code) > judge.stallsAbove {
		t.Errorf("the winner has the width %d, and stalls begin above %d; %v", widthOf(result.Code), judge.stallsAbove, err)
	}
}

func TestAFloorHasItsSetsBroken(t *testing.T) {
	o := Options{Ensemble: Ensemble{Gamma: 3, Kappa: 6, Memory: 1, Replicas: 6}, Z: 7, Weights: []float64{1, 0}, Effort: 0.02, Seed: 1, Threads: 1}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var tried []Candidate
	judge := modelJudge{power: 100, setFER: 1}
	result, _ := ForErrorRate(ctx, o, judge, func(c Candidate) {
		tried = append(tried, c)
		if len(tried) == 2 {
			cancel()
		}
	})
	o.Effort *= wholeEffort * annealShare
	first, _ := New(t.Context(), o)
	if before, after := judge.fer(t, first.Code), judge.fer(t, result.Code); result.Winner.Parent != 1 || after > 0.7*before {
		t.Errorf("the FER went from %g to %g, by %+v", before, after, tried)
	}
}

func TestAnInterruptedContestKeepsItsLeader(t *testing.T) {
	for _, calls := range []int{1, 6} {
		ctx, cancel := context.WithCancel(t.Context())
		left, lowest := calls, math.Inf(1)
		judge := modelJudge{power: 5, waterfall: func() {
			left--
			if left == 0 {
				cancel()
			}
		}}
		result, err := ForErrorRate(ctx, ring, judge, func(c Candidate) {
			if !c.Crowded {
				lowest = min(lowest, c.Simulated)
			}
		})
		cancel()
		if !errors.Is(err, context.Canceled) || result == nil || result.Code == nil {
			t.Fatalf("after %d calls: got %v, %v", calls, result, err)
		}
		if w, _ := (modelJudge{}).Waterfall(t.Context(), result.Code, 0); calls > 1 && w.Counted != lowest {
			t.Errorf("kept a code with the FER %g, and one had %g", w.Counted, lowest)
		}
	}
}

// Two blamed classes suggest that b hardly matters. The 8-cycles, which would then swamp them, show otherwise.
func TestSetsThatWereNotBlamedCountInTheFit(t *testing.T) {
	seen := []observation{{w: 10, b: 2, depth: 25, trust: 1}, {w: 9, b: 3, depth: 25.5, trust: 0.5}}
	for bound, wantHarmless := range map[float64]bool{0: false, 30: true} {
		theta, beta := fitDepth(append(slices.Clone(seen), observation{w: 4, b: 4, depth: bound, trust: 1, atLeast: true}))
		if depth := theta * distance(4, 4, beta); depth > 28 != wantHarmless {
			t.Errorf("with a bound of %g, an 8-cycle has the depth %g", bound, depth)
		}
	}
}

func TestCrowdedCodesAreRuledOut(t *testing.T) {
	plain := CycleCounts{Cycles8: 900_000}
	for cycles, want := range map[CycleCounts]bool{{Cycles8: 1_200_000}: false, {Cycles8: 1_600_000}: true, {Cycles4: 13, Cycles8: 900_000}: true} {
		if isCrowded(cycles, plain, 20_000) != want {
			t.Errorf("%+v is crowded: %t", cycles, !want)
		}
	}
	if isCrowded(CycleCounts{Cycles8: 500}, CycleCounts{}, 20_000) {
		t.Error("a few cycles rule a sparse code out")
	}
}
