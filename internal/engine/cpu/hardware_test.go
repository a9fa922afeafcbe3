package cpu_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/basics/tanner"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/conformance"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

// decodeGiven decodes frames of inputs, and returns their outcomes and posteriors.
func decodeGiven(t *testing.T, p *plan.Plan, inputs []float32) ([]backend.Outcome, []float32) {
	t.Helper()
	workers, err := open(t, "").Load(p)
	if err != nil {
		t.Fatal(err)
	}
	posteriors := backend.NewFrames(p, len(inputs)/p.Inputs())
	outcomes, err := workers[0].Decode(t.Context(), backend.FramesOf(p, inputs), posteriors)
	if err != nil {
		t.Fatal(err)
	}
	return outcomes, posteriors.Floats()
}

func onBSC(t *testing.T, c *code.Code, s decoder.Settings) *plan.Plan {
	t.Helper()
	p, err := plan.New(plan.Task{Code: c, Channel: channel.Channel{Kind: channel.BSC, At: 0.01}, Decoder: s})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Chilappagari, Sankaranarayanan and Vasić (2006): three errors defeat Gallager B on this code only
// within its 155 (5, 3) sets, one triple in each. So its FER tends to 155·p³.
func TestGallagerBFailsOn155TriplesOfTheTannerCode(t *testing.T) {
	const z, n = 31, 155
	rows := make([][]code.Circulant, 3)
	for i, first := range []int{1, 5, 25} {
		for j := range 5 {
			rows[i] = append(rows[i], code.Circulant{Column: j, Shift: first << j % z})
		}
	}
	c, err := code.NewQuasiCyclic(z, 5, rows)
	if err != nil {
		t.Fatal(err)
	}
	p := onBSC(t, c, decoder.Settings{Rule: decoder.GallagerB})
	clean := slices.Repeat([]float32{float32(p.Decoder.InputLimit)}, n)
	failures := 0
	// Each triple is met three times, as a cyclic shift that puts one of its bits first in a block.
	for a := 0; a < n; a += z {
		var inputs []float32
		for b := range n {
			for c := range b {
				if b != a && c != a {
					inputs = append(inputs, clean...)
					frame := inputs[len(inputs)-n:]
					frame[a], frame[b], frame[c] = -frame[a], -frame[b], -frame[c]
				}
			}
		}
		outcomes, _ := decodeGiven(t, p, inputs)
		for _, outcome := range outcomes {
			failures += min(outcome.BitErrors, 1)
		}
	}
	if triples := failures * z / 3; triples != 155 {
		t.Errorf("%d triples fail", triples)
	}
}

// A textbookDecoder runs so many iterations on inputs, and returns numbers with the signs of its decisions.
type textbookDecoder func(g *tanner.Graph, inputs []int, iterations int) []int

func sign(x int) int { return min(max(x, -1), 1) }

type edge struct{ check, bit int32 }

func textbookGallagerB(g *tanner.Graph, inputs []int, iterations int) []int {
	toBit := map[edge]int{}
	vote := func(bit, without int32) int {
		votes := sign(inputs[bit])
		for _, check := range g.Checks[bit] {
			if check != without {
				votes += toBit[edge{check, bit}]
			}
		}
		if votes == 0 {
			return sign(inputs[bit])
		}
		return sign(votes)
	}
	for range iterations {
		next := map[edge]int{}
		for check, bits := range g.Variables {
			product := 1
			for _, bit := range bits {
				product *= vote(bit, int32(check))
			}
			for _, bit := range bits {
				next[edge{int32(check), bit}] = product * vote(bit, int32(check))
			}
		}
		toBit = next
	}
	decisions := make([]int, len(inputs))
	for bit := range decisions {
		decisions[bit] = vote(int32(bit), -1)
	}
	return decisions
}

func textbookBitFlipping(g *tanner.Graph, inputs []int, iterations int) []int {
	word := slices.Clone(inputs)
	for range iterations {
		energies := make([]int, len(word))
		for _, bits := range g.Variables {
			product := 1
			for _, bit := range bits {
				product *= sign(word[bit])
			}
			for _, bit := range bits {
				energies[bit] += (1 - product) / 2
			}
		}
		if slices.Max(energies) == 0 {
			break
		}
		for bit := range word {
			energies[bit] += (1 - sign(word[bit]*inputs[bit])) / 2
		}
		highest := slices.Max(energies)
		for bit, energy := range energies {
			if energy == highest {
				word[bit] = -word[bit]
			}
		}
	}
	return word
}

// textbookMinSum is layered, with messages within ±7, an offset of 1 and posteriors within ±15.
func textbookMinSum(g *tanner.Graph, inputs []int, iterations int) []int {
	posteriors, toBit := slices.Clone(inputs), map[edge]int{}
	for range iterations {
		for check, bits := range g.Variables {
			toCheck := map[int32]int{}
			for _, bit := range bits {
				toCheck[bit] = posteriors[bit] - toBit[edge{int32(check), bit}]
			}
			for _, bit := range bits {
				least, product := 7, 1
				for other, message := range toCheck {
					if other != bit {
						least, product = min(least, max(message, -message)), product*sign(message)
					}
				}
				posteriors[bit] = min(max(toCheck[bit]+product*max(least-1, 0), -15), 15)
				toBit[edge{int32(check), bit}] = posteriors[bit] - toCheck[bit]
			}
		}
	}
	return posteriors
}

func TestHardwareDecodersAreThoseOfTheTextbooks(t *testing.T) {
	irregular, err := conformance.Irregular(5).WithPunctured(nil)
	if err != nil {
		t.Fatal(err)
	}
	narrow := decoder.Settings{ChannelBits: 3, MessageBits: 4, PosteriorBits: 5, Clip: 7, Offset: 1}
	inInt16 := narrow
	inInt16.Precision = decoder.Int16
	random := rand.New(rand.NewPCG(1, 1))
	for _, test := range []struct {
		settings decoder.Settings
		textbook textbookDecoder
	}{
		{decoder.Settings{Rule: decoder.GallagerB}, textbookGallagerB},
		{decoder.Settings{Rule: decoder.BitFlipping}, textbookBitFlipping},
		{narrow, textbookMinSum},
		{inInt16, textbookMinSum},
	} {
		for iterations := 1; iterations <= 40; iterations++ {
			test.settings.Iterations, test.settings.NoEarlyStop = iterations, true
			p := onBSC(t, irregular, test.settings)
			inputs, floats := make([]int, p.Inputs()), make([]float32, p.Inputs())
			for bit := range inputs {
				inputs[bit] = 3
				if random.IntN(10) == 0 {
					inputs[bit] = -3
				}
				floats[bit] = float32(inputs[bit])
			}
			_, got := decodeGiven(t, p, floats)
			for bit, want := range test.textbook(p.Graph.Tanner(), inputs, iterations) {
				differs := sign(int(got[bit])) != sign(want)
				if differs || (!p.Decoder.Hard && int(got[bit]) != want) {
					t.Fatalf("%s: bit %d ends at %g, not %d", test.settings, bit, got[bit], want)
				}
			}
		}
	}
}
