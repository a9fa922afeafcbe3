package floor

import (
	"context"
	"math"
	"time"

	"github.com/scldpc/scldpc/internal/basics/parallel"
)

// A Round is one independent piece of a point's work. Rounds of one task and effort, with
// distinct numbers, [Combine] into an estimate wherever they ran. A round holds either plain
// Monte Carlo or both the other parts.
type Round struct {
	Number  int     `json:"round"`
	Decodes uint64  `json:"decodes"`
	Seconds float64 `json:"seconds"`
	Work    float64 `json:"work"` // in updates of an int8 edge

	Frames uint64 `json:"frames,omitempty"` // of plain Monte Carlo
	Plain  Sums   `json:"plain,omitzero"`

	Samples uint64 `json:"samples,omitempty"` // of importance sampling
	Sets    Sums   `json:"sets,omitzero"`
	// Cured is the share of a fixed-point decoder's failures on the sets that float32 decodes.
	Cured float64 `json:"cured,omitempty"`
	// Stray is the samples that failed near the sets, but do not belong to them. They are the
	// ladders' to count, if the ladders meet such failures.
	Stray Sums `json:"stray,omitzero"`
	// MetOnce and MetTwice sum the weights of the failures that the sets of just one search, and
	// of just two, explain.
	MetOnce  float64 `json:"met_once,omitempty"`
	MetTwice float64 `json:"met_twice,omitempty"`
	// LeftOut is at most the FER on sets that were found, but had no room in the mixture or came too late.
	LeftOut float64 `json:"left_out,omitempty"`
	// Unmet is the FER on the sets that no search met, over that on the known sets, if all of a class are alike.
	Unmet float64 `json:"unmet,omitempty"`
	// MLBound is the FER that no decoder can beat, given the codewords that were found.
	MLBound float64 `json:"ml_bound,omitempty"`

	// A ladder's estimates: for the failures that do not belong to the sets, and for all.
	LadderFER   float64 `json:"ladder_fer,omitempty"`
	LadderBER   float64 `json:"ladder_ber,omitempty"`
	LadderWhole float64 `json:"ladder_whole,omitempty"`
	// Ancestry is the chance that two of the ladder's particles have the same ancestor.
	Ancestry float64 `json:"ancestry,omitempty"`
	// Unsearched is the ladder's estimate for large failures, where no sets were searched for.
	Unsearched float64 `json:"unsearched,omitempty"`

	// FirstRelease marks a round that the first release stored. It has none of the measures of
	// what was missed, so it is reported as that release did.
	FirstRelease bool `json:"-"`
}

// Sums adds up weighted failures.
type Sums struct {
	Failures uint64 `json:"failures"`
	// The sums of their weights, and of weight times share of bits wrong; and of their squares.
	Frame        float64 `json:"frame"`
	FrameSquares float64 `json:"frame_squares"`
	Bit          float64 `json:"bit"`
	BitSquares   float64 `json:"bit_squares"`
}

func failure(weight, bitShare float64) Sums {
	return Sums{1, weight, weight * weight, weight * bitShare, weight * bitShare * weight * bitShare}
}

func (s *Sums) add(t Sums) {
	*s = Sums{s.Failures + t.Failures, s.Frame + t.Frame, s.FrameSquares + t.FrameSquares, s.Bit + t.Bit, s.BitSquares + t.BitSquares}
}

// together returns how many rounds to run at once, which changes no result. More fill the hardware
// better. But beyond what fills it once, a kill should lose no more than a few seconds.
func (p *preparation) together() int {
	const (
		fillsPerStep = 8
		mostSites    = 1 << 27
		mostSeconds  = 5
	)
	rounds := p.width / p.particles
	if p.roundSeconds > 0 {
		rounds = max(rounds, min(fillsPerStep*p.width/p.particles, int(mostSeconds/p.roundSeconds)))
	}
	return max(1, min(rounds, mostSites/(p.particles*p.sites)))
}

func (p *preparation) ladderWork() float64 {
	return p.schedule.MoveCost * float64(p.particles*p.steps+p.schedule.Top.draws(p.particles))
}

// run does the rounds of the given numbers.
func (p *preparation) run(ctx context.Context, numbers []int) ([]Round, error) {
	began := time.Now()
	seeds, rounds := make([]seed, len(numbers)), make([]Round, len(numbers))
	for i, number := range numbers {
		seeds[i] = p.seed.For("round").At(number)
	}
	ladders, err := p.follow(ctx, p.mover, p.schedule, seeds, p.particles, p.steps)
	if err != nil {
		return nil, err
	}
	for i, l := range ladders {
		r := &rounds[i]
		r.Number, r.Work = numbers[i], p.ladderWork()
		r.Decodes = uint64(p.particles*p.steps + p.schedule.Top.draws(p.particles))
		p.addLadder(r, l)
		if p.sets == nil {
			continue
		}
		r.Cured, r.LeftOut, r.MLBound = p.sets.audit.Cured, p.sets.audit.LeftOut, p.sets.audit.Bound
		r.Unmet = p.sets.audit.Unmet
		if len(p.sets.mixture.members) == 0 {
			continue
		}
		before := p.spent()
		s, err := p.sets.mixture.sample(ctx, seeds[i].For("sets"), p.samples, max(p.sets.last.slight(), p.expectedFER()))
		if err != nil {
			return nil, err
		}
		s.addTo(r)
		r.Work += p.spent() - before
		r.Decodes += r.Samples
	}
	p.roundSeconds = time.Since(began).Seconds() / float64(len(rounds))
	for i := range rounds {
		rounds[i].Seconds = p.roundSeconds
	}
	return rounds, nil
}

// addLadder gives a round the failures of a ladder that do not belong to the sets.
func (p *preparation) addLadder(r *Round, l *ladder) {
	r.LadderWhole, r.Ancestry = math.Exp(l.logFER), l.ancestry()
	inside := make([]bool, len(l.particles))
	if p.sets != nil {
		m := p.sets.mixture
		parallel.For(p.threads, len(inside), func(_, i int) {
			inside[i] = m.ratio(&trial{base: l.particles[i].frame}, l.seed.Stream()).ratio >= m.tau
		})
	}
	for i, particle := range l.particles {
		if inside[i] {
			continue
		}
		fer := r.LadderWhole * particle.weight
		r.LadderFER += fer
		r.LadderBER += fer * float64(particle.bitErrors) / float64(p.plan.CountedBits())
		if p.sets == nil && particle.bitErrors > largestLoose {
			r.Unsearched += fer
		}
	}
}
