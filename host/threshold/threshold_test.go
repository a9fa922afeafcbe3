package threshold

import (
	"context"
	"errors"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/host/decoder"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func block(base [][]int, punctured ...int) *Ensemble {
	return must(OfProtograph(code.Protograph{Components: [][][]int{base}, Punctured: punctured}, Chain{}, nil))
}

var (
	ar4ja         = [][]int{{0, 0, 1, 0, 2}, {1, 1, 0, 1, 3}, {1, 2, 0, 2, 1}} // its last column is punctured
	threeSixChain = code.Protograph{Components: [][][]int{{{1, 1}}, {{1, 1}}, {{1, 1}}}}
)

func chainOf(replicas int) *Ensemble {
	return must(OfProtograph(threeSixChain, Chain{Replicas: replicas}, nil))
}

func builtin(name string) *Ensemble { return must(OfCode(must(codefile.Builtin(name)), nil)) }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.7g; want %.7g ± %.2g", what, got, want, tolerance)
	}
}

func TestPublishedErasureThresholds(t *testing.T) {
	for _, c := range []struct {
		name            string
		e               *Ensemble
		want, lastDigit float64
	}{
		{"(3,6)", block([][]int{{3, 3}}), 0.42944, 1e-5},
		{"(4,8)", block([][]int{{4, 4}}), 0.3834, 1e-4},
		{"(2,4), by stability", block([][]int{{2, 2}}), 1.0 / 3, 1e-6},
		{"chain of 4", chainOf(4), 0.635, 1e-3},
		{"chain of 10", chainOf(10), 0.505, 1e-3},
		{"chain of 24", chainOf(24), 0.488, 1e-3},
		{"ring", must(OfProtograph(threeSixChain, Chain{Replicas: 2, TailBiting: true}, nil)), 0.42944, 1e-5},
		{"gd-4-29", builtin("gd-4-29"), 0.2034, 1e-4},
		{"unf-4-29", builtin("unf-4-29"), 0.1877, 1e-4},
		{"bsc-gd-4-24", builtin("bsc-gd-4-24"), 0.1641, 1e-4},
	} {
		r := must(Find(t.Context(), c.e, channel.BEC, Options{}))
		near(t, c.name, r.Threshold, c.want, c.lastDigit/2)
		near(t, c.name+": the gap", r.Gap, 1-c.e.Rate()-r.Threshold, 1e-12)
	}
}

func TestPublishedGaussianThresholds(t *testing.T) {
	for _, c := range []struct {
		name  string
		e     *Ensemble
		rule  decoder.Rule
		sigma float64
	}{
		{"(3,6)", block([][]int{{3, 3}}), decoder.SumProduct, 0.8809},
		{"(4,8)", block([][]int{{4, 4}}), decoder.SumProduct, 0.8376},
		{"(3,6), min-sum", block([][]int{{3, 3}}), decoder.MinSum, 0.8223},
		{"AR4JA", block(ar4ja, 4), decoder.SumProduct, math.Pow(10, -0.628/20)},
		{"(2,4), by stability", block([][]int{{2, 2}}), decoder.SumProduct, 1 / math.Sqrt(2*math.Log(3))},
	} {
		r := must(Find(t.Context(), c.e, channel.AWGN, Options{Rule: c.rule}))
		near(t, c.name, r.Sigma, c.sigma, 5e-4)
		near(t, c.name+": the limit at rate 1/2", r.CapacityLimit, 0.187, 5e-4)
		near(t, c.name+": the gap", r.Gap, r.Threshold-0.187, 5e-4)
	}
}

// Richardson and Urbanke give these, rounded down.
func TestPublishedBSCThresholds(t *testing.T) {
	for degree, want := range map[int]float64{3: 0.084, 4: 0.076, 5: 0.068} {
		r := must(Find(t.Context(), block([][]int{{degree, degree}}), channel.BSC, Options{}))
		near(t, "the threshold", r.Threshold, want+5e-4, 5e-4)
		near(t, "the limit at rate 1/2", r.CapacityLimit, 0.110028, 1e-6)
	}
}

func TestEachIterationAgreesWithHistograms(t *testing.T) {
	const iterations = 6
	same := func(l float64) float64 { return l }
	irregular := [][]int{{2, 1, 0, 1, 1}, {3, 1, 2, 0, 1}}
	for _, c := range []struct {
		name      string
		base      [][]int
		punctured []int
		on        channel.Channel
		o         Options
		pair      pairRule
		correct   func(float64) float64
	}{
		{"sum-product, AWGN", ar4ja, []int{4}, channel.Channel{Kind: channel.AWGN, At: 2}, Options{}, boxPlus, same},
		{"sum-product, BSC", irregular, nil, channel.Channel{Kind: channel.BSC, At: 0.04}, Options{}, boxPlus, same},
		{"min-sum, AWGN", ar4ja, []int{4}, channel.Channel{Kind: channel.AWGN, At: 2.5}, Options{Rule: decoder.MinSum}, leastOf, same},
		{"min-sum, BSC", [][]int{{3, 3}}, nil, channel.Channel{Kind: channel.BSC, At: 0.05}, Options{Rule: decoder.MinSum}, leastOf, same},
		{
			"corrected min-sum, AWGN", irregular, nil, channel.Channel{Kind: channel.AWGN, At: 2},
			Options{Rule: decoder.MinSum, Scale: 0.8, Offset: 0.25}, leastOf,
			func(l float64) float64 { return math.Copysign(max(0.8*math.Abs(l)-0.25, 0), l) },
		},
		{
			"scaled min-sum, BSC", [][]int{{3, 3}}, nil, channel.Channel{Kind: channel.BSC, At: 0.07},
			Options{Rule: decoder.MinSum, Scale: 0.75}, leastOf, func(l float64) float64 { return 0.75 * l },
		},
	} {
		e := block(c.base, c.punctured...)
		llr := must(c.on.Kind.Family()).LLR(c.on.At, e.Rate())
		step := 0.125
		if llr.Deviation == 0 {
			step = llr.Mean / 16
		}
		want := plainEvolution(c.base, c.punctured, llr, step, 112, c.pair, c.correct, iterations)
		c.o.Iterations = iterations
		wave := must(Evolve(t.Context(), e, c.on, c.o))
		for k, rate := range want {
			near(t, c.name, wave.Snapshots[k+1].BER, rate, 0.03*rate)
		}
	}
}

// erasuresLeft decodes the (3,6) chain by the definition of a window. Both columns of a replica are alike.
func erasuresLeft(erased float64, replicas, window, iterations int) (ber float64) {
	down := slices.Repeat([][3]float64{{1, 1, 1}}, replicas)
	up := func(replica, k int) float64 {
		if replica < 0 || replica >= replicas {
			return 0
		}
		return erased * down[replica][(k+1)%3] * down[replica][(k+2)%3]
	}
	for first := 0; first+window <= replicas; first++ {
		end, decided := first+window, first+1
		if end == replicas {
			end, decided = replicas+2, replicas
		}
		for range iterations {
			next := slices.Clone(down)
			for position := first; position < end; position++ {
				known := 1.0
				for k := range 3 {
					known *= math.Pow(1-up(position-k, k), 2)
				}
				for k := range 3 {
					if replica := position - k; replica >= 0 && replica < replicas {
						next[replica][k] = 1 - known/(1-up(replica, k))
					}
				}
			}
			down = next
		}
		for replica := first; replica < decided; replica++ {
			ber += up(replica, 0) * down[replica][0] / float64(replicas)
		}
	}
	return ber
}

func TestWindowsAndLimitsFollowTheirDefinition(t *testing.T) {
	const replicas = 16
	for _, o := range []Options{{Window: replicas, Iterations: 20}, {Window: 6, Iterations: 5}, {Window: 4, Target: 1e-3}, {Window: 7}} {
		r := must(Find(t.Context(), chainOf(replicas), channel.BEC, o))
		iterations, target := o.Iterations, o.withDefaults().Target
		if iterations == 0 {
			iterations = 3000
		}
		inside := erasuresLeft(r.Threshold-2e-4, replicas, o.Window, iterations)
		outside := erasuresLeft(r.Threshold+2e-4, replicas, o.Window, iterations)
		if inside > target || outside < target {
			t.Errorf("%v: around the threshold %g the BERs are %g and %g", o, r.Threshold, inside, outside)
		}
	}
}

func TestLayersAreRowsInTurn(t *testing.T) {
	const erased = 0.3
	down := [3]float64{1, 1, 1}
	for range 2 {
		for k := range down {
			down[k] = 1 - math.Pow(1-erased*down[(k+1)%3]*down[(k+2)%3], 5)
		}
	}
	e := block(slices.Repeat([][]int{{1, 1, 1, 1, 1, 1}}, 3))
	wave := must(Evolve(t.Context(), e, channel.Channel{Kind: channel.BEC, At: erased}, Options{Schedule: decoder.Layered, Iterations: 2}))
	near(t, "the BER", wave.End().BER, erased*down[0]*down[1]*down[2], 1e-12)
}

func TestTheWaveRunsInFromBothEnds(t *testing.T) {
	wave := must(Evolve(t.Context(), chainOf(40), channel.Channel{Kind: channel.BEC, At: 0.48}, Options{}))
	halfway := wave.Snapshots[len(wave.Snapshots)/2].Replicas
	if !wave.Decoded || wave.End().BER > DefaultTarget {
		t.Errorf("the wave ends at a BER of %g", wave.End().BER)
	}
	near(t, "the start", wave.Snapshots[0].BER, 0.48, 1e-12)
	near(t, "an end, halfway", halfway[2]+halfway[37], 0, 1e-6)
	// The middle waits at the block code's fixed point.
	down := 1.0
	for range 1000 {
		down = 1 - math.Pow(1-0.48*down*down, 5)
	}
	near(t, "the middle, halfway", halfway[20], 0.48*down*down*down, 1e-3)
}

// Min-sum's messages swing on the BSC, and a pause in the swing is no stall.
func TestASwingIsNoStall(t *testing.T) {
	e, o := block([][]int{{3, 3}}), Options{Rule: decoder.MinSum, Scale: 0.75}
	r := must(Find(t.Context(), e, channel.BSC, o))
	for factor, want := range map[float64]bool{0.995: true, 1.005: false} {
		o.Iterations = 400
		if wave := must(Evolve(t.Context(), e, channel.Channel{Kind: channel.BSC, At: factor * r.Threshold}, o)); wave.Decoded != want {
			t.Errorf("at %g of the threshold %g, the BER ends at %g", factor, r.Threshold, wave.End().BER)
		}
	}
}

func TestFaultsAreNamed(t *testing.T) {
	ring := must(OfProtograph(threeSixChain, Chain{Replicas: 9, TailBiting: true}, nil))
	for want, c := range map[string]struct {
		e    *Ensemble
		kind channel.Kind
		o    Options
	}{
		"never recovered": {block([][]int{{2, 1, 1}, {2, 1, 1}}, 0), channel.BEC, Options{}},
		"rate is 0":       {chainOf(2), channel.AWGN, Options{}},
		`channel "flash"`: {chainOf(4), channel.Flash, Options{}},
		`"fft-qspa"`:      {chainOf(4), channel.BEC, Options{Rule: decoder.FFTQSPA}},
		"takes neither":   {chainOf(4), channel.AWGN, Options{Scale: 0.5}},
		"at least 3":      {chainOf(9), channel.BEC, Options{Window: 2}},
		"tail-biting":     {ring, channel.BEC, Options{Window: 4}},
		"block code":      {block(ar4ja), channel.BEC, Options{Window: 4}},
		"target is 1e-10": {chainOf(4), channel.AWGN, Options{Target: 1e-10}},
	} {
		if _, err := Find(t.Context(), c.e, c.kind, c.o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Find(ctx, chainOf(4), channel.BEC, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled search gives %v", err)
	}
}

func TestDeepChainsOnAWGN(t *testing.T) {
	if os.Getenv("SCLDPC_DEEP") == "" {
		t.Skip("set SCLDPC_DEEP=1")
	}
	near(t, "σ of a long chain", must(Find(t.Context(), chainOf(50), channel.AWGN, Options{Effort: 0.2})).Sigma, 0.948, 1e-3)

	const replicas = 10
	base := make([][]int, replicas+2)
	for i := range base {
		base[i] = make([]int, 2*replicas)
		for j := max(0, 2*i-4); j < min(2*i+2, 2*replicas); j++ {
			base[i][j] = 1
		}
	}
	found := must(Find(t.Context(), chainOf(replicas), channel.AWGN, Options{})).Sigma
	for factor, want := range map[float64]bool{0.996: true, 1.004: false} {
		sigma := factor * found
		llr := channel.LLRDistribution{Mean: 2 / (sigma * sigma), Deviation: 2 / sigma}
		rates := plainEvolution(base, nil, llr, 0.25, 64, boxPlus, func(l float64) float64 { return l }, 150)
		if last := rates[len(rates)-1]; last < DefaultTarget != want {
			t.Errorf("at σ = %g, beside the threshold %g, histograms end at a BER of %g", sigma, found, last)
		}
	}
}
