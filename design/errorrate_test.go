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
	power     float64 // of the waterfall, at the operating point
	setFER    float64 // of a set with no unsatisfied check
	waterfall func()  // is called first
}

func (j modelJudge) Waterfall(ctx context.Context, c *code.Code, _ float64) (Waterfall, error) {
	if j.waterfall != nil {
		j.waterfall()
	}
	s, _ := c.Coupling()
	width := 0
	for column := range s.Kappa() {
		components := []int{s.Partition[0][column], s.Partition[1][column], s.Partition[2][column]}
		width += slices.Max(components) - slices.Min(components)
	}
	return Waterfall{FER: math.Exp(-0.4 * float64(width))}, ctx.Err()
}

func (j modelJudge) Floor(ctx context.Context, c *code.Code, _ [][]int, _ float64) (f Floor, err error) {
	w, _ := j.Waterfall(ctx, c, 0)
	f.Large = math.Pow(w.FER, j.power)
	if j.setFER == 0 {
		return f, ctx.Err()
	}
	found, err := FindAbsorbingSets(ctx, c, AbsorbingOptions{MaxSize: 6, Threads: 1, Keep: func(int, int) bool { return true }})
	for _, set := range found.Sets {
		fer := j.setFER * math.Exp(-distance(float64(len(set.Variables)), float64(set.B), 1.5)) * float64(set.Multiplicity)
		last := len(f.Blamed) - 1
		if last < 0 || f.Blamed[last].B != set.B || len(f.Blamed[last].Sets[0]) != len(set.Variables) {
			last, f.Blamed = last+1, append(f.Blamed, BlamedSets{B: set.B})
		}
		class := &f.Blamed[last]
		f.Sets, class.FER, class.Sets = f.Sets+fer, class.FER+fer, append(class.Sets, set.Variables)
	}
	return f, err
}

func (j modelJudge) fer(t *testing.T, c *code.Code) float64 {
	f, err := j.Floor(t.Context(), c, nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	return f.Large + f.Sets
}

var ring = Options{Ensemble: Ensemble{Gamma: 3, Kappa: 6, Memory: 4, Replicas: 12, TailBiting: true}, Z: 3, Effort: 5e-4, Seed: 1, Threads: 1}

func TestAWaterfallWidensTheSpread(t *testing.T) {
	judge := modelJudge{power: 5}
	plain, _ := New(t.Context(), ring)
	result, err := ForErrorRate(t.Context(), ring, judge, nil)
	if err != nil {
		t.Fatal(err)
	}
	if before, after := judge.fer(t, plain.Code), judge.fer(t, result.Code); after > before/5 || result.Winner.Spread == 0 {
		t.Errorf("the FER went from %g to %g, with %+v", before, after, *result.Winner)
	}
}

func TestAFloorHasItsSetsBroken(t *testing.T) {
	o := Options{Ensemble: Ensemble{Gamma: 3, Kappa: 6, Memory: 1, Replicas: 6}, Z: 7, Weights: []float64{1, 0}, Effort: 0.02, Seed: 1, Threads: 1}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var tried []Candidate
	result, _ := ForErrorRate(ctx, o, modelJudge{power: 200, setFER: 1}, func(c Candidate) {
		tried = append(tried, c)
		if len(tried) == 2 {
			cancel()
		}
	})
	if winner := result.Winner; winner.Parent != 1 || winner.Sets > 0.7*tried[0].Sets {
		t.Errorf("the winner is %+v, of %+v", *winner, tried)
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
		result, err := ForErrorRate(ctx, ring, judge, func(c Candidate) { lowest = min(lowest, c.Simulated) })
		cancel()
		if !errors.Is(err, context.Canceled) || result == nil || result.Code == nil {
			t.Fatalf("after %d calls: got %v, %v", calls, result, err)
		}
		if w, _ := (modelJudge{}).Waterfall(t.Context(), result.Code, 0); calls > 1 && w.FER != lowest {
			t.Errorf("kept a code with the FER %g, and one had %g", w.FER, lowest)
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
	for cycles, want := range map[CycleCounts]bool{{Cycles8: 1_000_000}: false, {Cycles8: 2_000_000}: true, {Cycles4: 13, Cycles8: 900_000}: true} {
		if isCrowded(cycles, plain, 20_000) != want {
			t.Errorf("%+v is crowded: %t", cycles, !want)
		}
	}
	if isCrowded(CycleCounts{Cycles8: 500}, CycleCounts{}, 20_000) {
		t.Error("a few cycles rule a sparse code out")
	}
}
