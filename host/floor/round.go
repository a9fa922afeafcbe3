package floor

import (
	"context"
	"math"
	"time"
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
	// Cured is the share of an int8 decoder's failures on the sets that float32 decodes.
	Cured float64 `json:"cured,omitempty"`
	// Stray is the samples that failed but do not belong to the sets. The ladders should
	// account for them, so they serve as a check.
	Stray Sums `json:"stray,omitzero"`

	// A ladder's estimates: for the failures that do not belong to the sets, and for all.
	LadderFER   float64 `json:"ladder_fer,omitempty"`
	LadderBER   float64 `json:"ladder_ber,omitempty"`
	LadderWhole float64 `json:"ladder_whole,omitempty"`

	blame map[*orbit]float64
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

// together returns how many rounds it takes to fill the hardware, within about a gigabyte.
func (p *preparation) together() int {
	return max(1, min(4*p.width()/p.particles, 1<<29/(p.particles*p.noise.Sites)))
}

// run does the rounds of the given numbers.
func (p *preparation) run(ctx context.Context, numbers []int) ([]Round, error) {
	began, bits := time.Now(), float64(p.plan.CountedBits())
	seeds, rounds := make([]seed, len(numbers)), make([]Round, len(numbers))
	for i, number := range numbers {
		seeds[i] = p.seed.at(100 + number)
	}
	ladders, err := p.follow(ctx, p.route, seeds, p.particles, p.steps)
	if err != nil {
		return nil, err
	}
	for i, l := range ladders {
		r := Round{Number: numbers[i], Cured: p.cured, LadderWhole: math.Exp(l.logFER), blame: map[*orbit]float64{}}
		for _, particle := range l.particles {
			if ratio, _ := p.mixture.ratio(particle.noise, 0); ratio < p.mixture.tau {
				r.LadderFER += r.LadderWhole * particle.weight
				r.LadderBER += r.LadderWhole * particle.weight * float64(particle.bitErrors) / bits
			}
		}
		before := p.spent()
		hits, err := p.mixture.sample(ctx, seeds[i].at(-4), p.samples, p.guess/3)
		if err != nil {
			return nil, err
		}
		for _, h := range hits {
			if h.inside {
				r.Sets.add(failure(h.weight, float64(h.bitErrors)/bits))
				r.blame[h.blamed.member.orbit] += h.weight
			} else {
				r.Stray.add(failure(h.weight, float64(h.bitErrors)/bits))
			}
		}
		if len(p.mixture.members) > 0 {
			r.Samples = uint64(p.samples)
		}
		moves := p.particles * p.steps
		r.Decodes = r.Samples + uint64(moves) + uint64(float64(p.particles)/p.route.topFER)
		r.Work = p.spent() - before + p.route.cost*float64(moves)
		rounds[i] = r
	}
	for i := range rounds {
		rounds[i].Seconds = time.Since(began).Seconds() / float64(len(rounds))
	}
	return rounds, nil
}
