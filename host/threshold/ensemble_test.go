package threshold

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
)

func onBEC(t *testing.T, e *Ensemble) float64 {
	t.Helper()
	return must(Find(t.Context(), e, channel.BEC, Options{})).Threshold
}

func lift(base [][]int, z int) *code.Code {
	random := rand.New(rand.NewPCG(1, 2))
	rows := make([][]code.Circulant, len(base))
	for i, counts := range base {
		for j, count := range counts {
			for _, shift := range random.Perm(z)[:count] {
				rows[i] = append(rows[i], code.Circulant{Column: j, Shift: shift})
			}
		}
	}
	return must(code.NewQuasiCyclic(z, len(base[0]), rows))
}

func span(first, end int) (bits []int) {
	for bit := first; bit < end; bit++ {
		bits = append(bits, bit)
	}
	return bits
}

func TestALiftHasItsProtographsThreshold(t *testing.T) {
	c := must(lift(ar4ja, 16).WithPunctured(span(64, 80)))
	e := must(OfCode(c, nil))
	near(t, "the threshold", onBEC(t, e), onBEC(t, block(ar4ja, 4)), 1e-6)
	near(t, "the rate", e.Rate(), c.Rate(), 0)
}

// On the BEC, a share of the bits that is punctured or shortened only changes the erasure probability.
func TestPartsOfColumns(t *testing.T) {
	const whole = 0.4294398
	c := lift([][]int{{3, 3}}, 20)
	quarter := append(span(0, 5), span(20, 25)...)
	near(t, "punctured", onBEC(t, must(OfCode(must(c.WithPunctured(quarter)), nil))), (whole-0.25)/0.75, 2e-6)
	short := must(OfCode(c, quarter))
	near(t, "shortened", onBEC(t, short), whole/0.75, 2e-6)
	near(t, "the shortened rate", short.Rate(), must(c.Shortened(quarter)).Rate(), 0)
}

func TestAShortenedColumnIsNoColumn(t *testing.T) {
	short := must(OfProtograph(code.Protograph{Components: [][][]int{{{3, 2, 3}}}}, Chain{}, []int{1}))
	near(t, "the rate", short.Rate(), 0.5, 0)
	near(t, "σ", must(Find(t.Context(), short, channel.AWGN, Options{})).Sigma, 0.8809, 1e-4)
}

func TestTheRateLeavesOutRedundantChecks(t *testing.T) {
	near(t, "a chain's", chainOf(10).Rate(), 0.4, 1e-12)
	// An empty check, and two that say the same of one column. The first check must yield that column.
	near(t, "the rate", block([][]int{{1, 1, 1, 1}, {0, 0, 0, 0}, {1, 0, 0, 0}, {1, 0, 0, 0}}).Rate(), 0.5, 0)
}

// The threshold of a pair of degree distributions is the least of x/λ(1 − ρ(1 − x)).
func TestAnUnstructuredCodeGoesByItsDegrees(t *testing.T) {
	const n = 70
	rows, degrees := make([][]int, n/2), make([]int, n)
	random := rand.New(rand.NewPCG(5, 6))
	for j := range degrees {
		degrees[j] = []int{2, 3, 3, 7}[j%4]
		for _, i := range random.Perm(len(rows))[:degrees[j]] {
			rows[i] = append(rows[i], j)
		}
	}
	c := must(code.NewSparse(n, rows))
	edges, want := float64(c.Edges()), 1.0
	for x := 0.001; x < 1; x += 0.001 {
		var rho, lambda float64
		for _, row := range rows {
			rho += float64(len(row)) / edges * math.Pow(1-x, float64(len(row)-1))
		}
		for _, degree := range degrees {
			lambda += float64(degree) / edges * math.Pow(1-rho, float64(degree-1))
		}
		want = min(want, x/lambda)
	}
	near(t, "the threshold", onBEC(t, must(OfCode(c, nil))), want, 1e-5)
}

func TestARandomSpreadingFollowsItsRecursion(t *testing.T) {
	const replicas, erased, iterations = 7, 0.5, 9
	s := Spreading{Gamma: 3, Kappa: 6, Pattern: []int{0, 1, 3}, Shares: []float64{0.5, 0.2, 0.3}}
	var heard [replicas]float64
	for replica := range heard {
		heard[replica] = 1
	}
	for range iterations {
		var arriving [replicas + 3]float64
		for replica, y := range heard {
			for k, component := range s.Pattern {
				arriving[replica+component] += s.Shares[k] * erased * y * y
			}
		}
		clear(heard[:])
		for replica := range heard {
			for k, component := range s.Pattern {
				heard[replica] += s.Shares[k] * (1 - math.Pow(1-arriving[replica+component], 5))
			}
		}
	}
	e := must(OfSpreading(s, Chain{Replicas: replicas}))
	wave := must(Evolve(t.Context(), e, channel.Channel{Kind: channel.BEC, At: erased}, Options{Iterations: iterations}))
	for replica, y := range heard {
		near(t, "a replica's BER", wave.End().Replicas[replica], erased*y*y*y, 1e-9)
	}
	empty := 2 * (math.Pow(0.3, 6) + math.Pow(0.5, 6) + math.Pow(0.7, 6))
	near(t, "the rate", e.Rate(), 1-(replicas+3-empty)/(2*replicas), 1e-12)

	ring := must(OfSpreading(s, Chain{Replicas: replicas, TailBiting: true}))
	near(t, "σ of the ring", must(Find(t.Context(), ring, channel.AWGN, Options{})).Sigma, 0.8809, 1e-4)
}

func TestFaultyProtographsAreRefused(t *testing.T) {
	one := func(base ...[]int) code.Protograph { return code.Protograph{Components: [][][]int{base}} }
	for want, p := range map[string]code.Protograph{
		"is empty":           {},
		"has 1 entries":      one([]int{1, 1}, []int{1}),
		"counts -1 edges":    one([]int{1, -1}),
		"no edges":           one([]int{0, 0}),
		"more than 1000":     one([]int{600, 1}, []int{600, 1}),
		"number of replicas": threeSixChain,
		"outside 0…1":        {Components: [][][]int{{{3, 3}}}, Punctured: []int{2}},
		"one must be sent":   {Components: [][][]int{{{3, 3}}}, Punctured: []int{0, 1}},
	} {
		if _, err := OfProtograph(p, Chain{}, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	if _, err := OfProtograph(threeSixChain, Chain{Replicas: 1 << 30}, nil); err == nil {
		t.Error("a billion replicas are taken")
	}
}
