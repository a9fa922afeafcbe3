package floor

import (
	"context"
	"math"
	"slices"
)

// A schedule is the way down that a pilot ladder found. Later ladders follow it whatever
// they meet, which keeps them unbiased.
type schedule struct {
	Top      start
	Rungs    []rung
	MoveCost float64
}

func (s schedule) fewestSteps() int { return len(s.Rungs) / 2 }

// stepsFor returns the steps in which each site of a particle is redrawn about so many times, at the
// pace of the ladder's slower rungs.
func (s schedule) stepsFor(turnover float64) int {
	stepsPerTurnover := 0.0
	for _, r := range s.Rungs {
		stepsPerTurnover += moveKinds / (acceptance * (r.Sizes[scattered] + r.Sizes[local])) / float64(len(s.Rungs))
	}
	return max(int(turnover*stepsPerTurnover), len(s.Rungs))
}

// A start is the bad channel at the top of a ladder.
type start struct{ Theta, FER float64 }

// draws returns the number of frames of which about so many fail.
func (s start) draws(failures int) int { return int(float64(failures) / s.FER) }

type rung struct {
	Theta float64
	Sizes byMove
}

// trackTopAim returns the FER at which ladders should start on a track. There much of what is tilted
// has no bearing on a failure, so the steps are dear. It pays to start as low as plain draws can reach.
func (e *evaluator) trackTopAim(budget float64) float64 {
	return min(max(leastParticles*e.plainStartCost()/(topShare*budget), lowestTrackTop), topFER)
}

// findTop bisects for a tilt at which about some share of frames fail. Its FER is 0 if there is none.
func (e *evaluator) findTop(ctx context.Context, s seed, aim float64) (start, error) {
	const lastTries = topTries / 4 // in which any FER above the aim will do
	low, high := 0.0, math.Inf(1)
	theta := min(4/math.Sqrt(float64(len(e.live))), 0.25)
	frames := int(topFailures / aim)
	for try := 0; try < topTries && len(e.live) > 0; try++ {
		// Frames are drawn in batches, so that a tilt that is far too large costs little.
		channel, drawn, failed := e.tilted(theta), 0, 0
		for size := topFailures; drawn < frames && failed < 2*topFailures; size *= 2 {
			first, count := drawn, min(size, frames-drawn)
			batch, err := e.drawFailures(ctx, channel, count, func(i int) seed { return s.At(try).At(first + i) })
			if err != nil {
				return start{}, err
			}
			drawn, failed = drawn+count, failed+len(slices.DeleteFunc(batch, particle.decoded))
		}
		fer := float64(failed) / float64(drawn)
		// The real channel itself may be bad enough.
		willDo := fer > aim && (try >= topTries-lastTries || (low == 0 && theta < leastTheta))
		switch {
		case math.Abs(fer/aim-1) < topTolerance || willDo:
			return start{theta, fer}, nil
		case fer < aim:
			low = theta
		default:
			high = theta
		}
		theta = min(2*theta, (low+high)/2)
	}
	return start{}, nil
}

// findSchedule takes a pilot ladder down, in steps that each change its weights alike, and tunes
// the sizes of its moves. It shows visit the ladder now and then, and returns it at the bottom.
func (e *evaluator) findSchedule(ctx context.Context, m *mover, s seed, size int, top start, visit func(*ladder) error) (schedule, *ladder, error) {
	p, err := e.newPopulation(ctx, m, []seed{s}, size, top)
	if err != nil {
		return schedule{}, nil, err
	}
	l, sizes, work := p.ladders[0], byMove{firstMove, firstMove}, 0.0
	found := schedule{Top: top, Rungs: []rung{{top.Theta, sizes}}}
	for p.theta > 0 {
		step := min(max(pace/l.deviation(), top.Theta/mostRungs), top.Theta/leastRungs)
		theta, before := max(0, p.theta-step), e.spent()
		accepted, err := p.descend(ctx, theta, sizes)
		if err != nil {
			return found, nil, err
		}
		work += e.spent() - before + e.tableWork()
		found.Rungs = append(found.Rungs, rung{theta, sizes})
		sizes = m.steered(sizes, accepted)
		if l.steps%leastRungs == 0 && theta > 0 {
			if err := visit(l); err != nil {
				return found, nil, err
			}
		}
	}
	found.MoveCost = work / float64(l.steps*size)
	return found, l, nil
}

// follow takes a ladder for each seed down a schedule, in so many steps.
func (e *evaluator) follow(ctx context.Context, m *mover, s schedule, seeds []seed, size, steps int) ([]*ladder, error) {
	p, err := e.newPopulation(ctx, m, seeds, size, s.Top)
	for step := 1; step <= steps && err == nil; step++ {
		place := float64(step*(len(s.Rungs)-1)) / float64(steps)
		next := int(math.Ceil(place))
		above, below := s.Rungs[next-1], s.Rungs[next]
		_, err = p.descend(ctx, below.Theta+(float64(next)-place)*(above.Theta-below.Theta), below.Sizes)
	}
	return p.ladders, err
}
