package floor

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/device"
	"github.com/scldpc/scldpc/kernels"
)

func TestMinorsAreCodewords(t *testing.T) {
	random, words := rand.New(rand.NewPCG(1, 1)), 0
	for trial := range 300 {
		gamma, z := 2+trial%2, 1+random.IntN(12)
		s := code.Coupling{Z: z, Replicas: 3 + random.IntN(8), TailBiting: trial%3 == 1}
		blocks := make([][]code.Circulant, gamma)
		for i := range gamma {
			s.Partition, s.Lifting = append(s.Partition, make([]int, 5)), append(s.Lifting, make([]int, 5))
			for j := range 5 {
				s.Partition[i][j], s.Lifting[i][j] = random.IntN(4)-1, random.IntN(z)
				for _, shift := range random.Perm(z)[:min(z, random.IntN(3))] {
					blocks[i] = append(blocks[i], code.Circulant{Column: j, Shift: shift})
				}
			}
		}
		c, err := code.NewCoupled(s)
		if trial%3 == 2 {
			c, err = code.NewQuasiCyclic(z, 5, blocks)
		}
		if err != nil {
			continue // such as a column with no edges
		}
		b, _ := newBaseMatrix(c)
		word := b.codeword(random.Perm(5)[:gamma+1])
		for check := range c.M() {
			if met := slices.DeleteFunc(c.Row(check), func(v int) bool { return !slices.Contains(word, int32(v)) }); len(met)%2 == 1 {
				t.Fatalf("trial %d: %v leaves check %d unsatisfied", trial, word, check)
			}
		}
		words += min(len(word), 1)
	}
	if words < 200 {
		t.Errorf("only %d trials had a word", words)
	}
}

// No decoder beats maximum likelihood, and that takes a codeword of weight w for the sent one
// with probability Q(√(2·w·R·Eb/N0)). This code has girth 10, and nothing lighter to fail on.
func TestAFloorIsNoLowerThanItsCodewordsAllow(t *testing.T) {
	if len(kernels.InstructionSets()) == 1 {
		t.Skip("too slow in plain Go")
	}
	const ebN0, z, replicas = 4.0, 13, 20
	c, err := code.NewCoupled(code.Coupling{
		Partition: [][]int{{1, 1, 5, 2, 1, 5, 2}, {5, 2, 2, 5, 0, 3, 0}, {0, 5, 0, 3, 5, 0, 5}},
		Lifting:   [][]int{{7, 9, 3, 5, 10, 10, 12}, {12, 10, 1, 9, 6, 6, 2}, {4, 0, 12, 8, 10, 8, 9}},
		Z:         z, Replicas: replicas,
	})
	on, deviceErr := device.Open(t.Context(), device.Options{Backend: device.CPU})
	if err != nil || deviceErr != nil {
		t.Fatal(err, deviceErr)
	}
	o := Options{Decoder: decoder.Settings{Precision: decoder.Float32}, Effort: 0.01, Spread: 3}
	e, err := Run(t.Context(), on, c, channel.Channel{Kind: channel.AWGN, At: ebN0}, o)
	// 35 sets of four columns; a word spans at most three times the memory of 5.
	const words = 35 * z * (replicas - 15)
	least := words * math.Erfc(math.Sqrt(24*c.Rate()*math.Pow(10, ebN0/10))) / 2
	if t.Logf("%.3g, against at least %.3g", e.FER, least); err != nil || e.FER < least {
		t.Errorf("the estimate is %g (%v), and maximum likelihood fails at %g", e.FER, err, least)
	}
}
