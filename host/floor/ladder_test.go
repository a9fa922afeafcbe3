package floor

import (
	"slices"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/conformance"
	"github.com/scldpc/scldpc/internal/engine/cpu"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/internal/measure/search"
	"github.com/scldpc/scldpc/kernels"
)

func loadEvaluator(t *testing.T, c *code.Code, p *plan.Plan, instructionSet string, threads int) *evaluator {
	t.Helper()
	cores, err := cpu.New(threads, instructionSet)
	if err != nil {
		t.Fatal(err)
	}
	workers, err := cores.Load(p)
	if err != nil {
		t.Fatal(err)
	}
	return newEvaluator(p, search.NewGraph(c), workers, false)
}

// Wider hardware runs more ladders at once, which with an odd number of particles moves each one's
// place in the batch from odd to even.
func TestALadderDependsOnNothingThatRunsBesideIt(t *testing.T) {
	c := conformance.Unstructured(60)
	p, err := plan.New(plan.Task{Code: c, Channel: channel.Channel{Kind: channel.AWGN, At: 7}, Decoder: decoder.Settings{Iterations: 3}})
	if err != nil {
		t.Fatal(err)
	}
	down := schedule{Top: start{Theta: 0.9, FER: 0.5}, Rungs: []rung{{0.9, byMove{0.2, 0.2}}, {0, byMove{0.1, 0.1}}}}
	run := func(instructionSet string, threads, particles int, seeds ...seed) (logFERs []float64) {
		e := loadEvaluator(t, c, p, instructionSet, threads)
		ladders, err := e.follow(t.Context(), e.newMover(1), down, seeds, particles, 10)
		if err != nil {
			t.Fatal(err)
		}
		for _, l := range ladders {
			if len(l.particles) != particles {
				t.Fatalf("a ladder has %d particles", len(l.particles))
			}
			logFERs = append(logFERs, l.logFER)
		}
		return logFERs
	}
	for _, particles := range []int{32, 33} {
		want := slices.Concat(run("go", 1, particles, 1), run("go", 1, particles, 2), run("go", 1, particles, 3))
		for _, set := range kernels.InstructionSets() {
			if got := run(set, 3, particles, 1, 2, 3); !slices.Equal(got, want) {
				t.Errorf("%s, %d particles: together they give %v, and alone %v", set, particles, got, want)
			}
		}
	}
}

// One pilot on bsc-tc-4-24 gave a tenth of the FER of its stalled waves, which are most of its failures.
func TestLaddersAreSizedForLargeFailuresThatAPilotUnderrates(t *testing.T) {
	p := preparation{sets: &setTuning{last: trialResult{FER: 7e-11}}, pilots: []pilotResult{{FER: 3.4e-11, Large: 3.4e-11}}}
	if share := p.ladderShare(); share < 2*leastLadderShare {
		t.Errorf("they are sized for %.2f of the FER", share)
	}
	p.pilots[0].Large = 0
	if share := p.ladderShare(); share != leastLadderShare {
		t.Errorf("with small failures alone, they are sized for %.2f of the FER", share)
	}
}
