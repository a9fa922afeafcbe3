package floor

import (
	"context"
	"fmt"
	"math"

	"github.com/scldpc/scldpc/internal/measure/search"
)

// A preparation fixes all that a point's rounds do. It is a function of the task and the effort.
type preparation struct {
	*stage
	budget float64

	mover            *mover
	schedule         schedule
	pilots           []pilotResult
	particles, steps int // of a round's ladder

	sets    *setTuning // nil on magnetic recording
	samples int        // of the mixture, in a round

	roundSeconds float64 // that each of the last rounds took
}

// A pilotResult is what one ladder of the preparation showed.
type pilotResult struct {
	Schedule schedule `json:",omitzero"` // of the first
	FER      float64
	Large    float64 // the part of it from failures too large for any loose set
	Ancestry float64
	Steps    int
	Finds    []search.Find
}

// prepare returns nil if no noise can be found that fails.
func (j *job) prepare(ctx context.Context) (*preparation, error) {
	p := &preparation{stage: &j.stage, budget: j.budget}
	top, err := p.chooseTop(ctx)
	if err != nil || top.FER == 0 {
		return nil, err
	}
	if p.memoryless != nil {
		if p.sets, err = j.searchForSets(ctx); err != nil {
			return nil, err
		}
	}
	p.mover = p.newMover(p.seed.For("moves"))
	if err := p.addPilot(ctx, top); err != nil {
		return nil, err
	}
	if p.sets != nil {
		if err := p.sets.screen(ctx); err != nil {
			return nil, err
		}
	}
	// One ladder's particles descend from few ancestors, so it shows only a few of the small failures.
	// If it shows any, or if its ancestry is poor, each search gets a ladder. So it does where one
	// ladder is too rough to say whether large failures or sets need the work.
	first := p.pilots[0]
	isClose := first.Large < pilotError*p.setsFER() && pilotError*first.Large > notablePart*p.setsFER()
	wantsMore := len(first.Finds) > 0 || first.Ancestry > mixedAncestry || isClose
	for wantsMore && p.sets != nil && !p.laddersAreTrivial() && len(p.pilots) < search.Searches {
		if err := p.addPilot(ctx, top); err != nil {
			return nil, err
		}
	}
	if p.sets != nil {
		if err := p.sets.tune(ctx, p.ladderFER()); err != nil {
			return nil, err
		}
	}
	p.sizeRounds()
	if p.sets != nil {
		err = p.sets.finish(ctx, j.task, tauFor(p.expectedFER(), minRounds*p.samples))
	}
	return p, err
}

// chooseTop returns the bad channel at which the ladders start. On a track it first settles what they tilt.
func (p *preparation) chooseTop(ctx context.Context) (start, error) {
	find := func(name string, aim float64) (start, error) {
		return step(ctx, p.stage, name, func(from seed) (start, error) { return p.findTop(ctx, from, aim) })
	}
	top, err := find("finding a bad channel", topFER)
	if err != nil || top.FER == 0 || p.memoryless != nil {
		return top, err
	}
	weights, err := step(ctx, p.stage, "weighing the track's noise", func(from seed) (trackTerms, error) { return p.fitTrack(ctx, from, top) })
	if err != nil {
		return top, err
	}
	if weights != (trackTerms{}) {
		p.setTrackSurprise(weights)
	}
	return find("finding a bad track", p.trackTopAim(p.budget))
}

// addPilot runs one more pilot ladder. The first finds the schedule.
func (p *preparation) addPilot(ctx context.Context, top start) error {
	number := len(p.pilots)
	result, err := step(ctx, p.stage, fmt.Sprint("pilot ladder ", number+1), func(from seed) (pilotResult, error) {
		return p.runPilot(ctx, from, number, top)
	})
	if err != nil {
		return err
	}
	p.pilots = append(p.pilots, result)
	p.schedule = p.pilots[0].Schedule
	if p.sets != nil {
		p.sets.putOnTrial(result.Finds)
	}
	return nil
}

func (p *preparation) laddersAreTrivial() bool { return p.ladderFER() < trivialLadders*p.setsFER() }

func (p *preparation) runPilot(ctx context.Context, from seed, number int, top start) (r pilotResult, err error) {
	harvest := func(l *ladder, share int) error {
		if p.sets == nil {
			return nil
		}
		finds, err := p.harvest(ctx, p.sets.catalogue, l.sightings(max(p.sets.watched/share, 1), 1<<number))
		r.Finds = append(r.Finds, finds...)
		return err
	}
	var bottom *ladder
	if number == 0 {
		const midwayShare = 8
		r.Schedule, bottom, err = p.findSchedule(ctx, p.mover, from, pilotParticles, top, func(l *ladder) error { return harvest(l, midwayShare) })
	} else {
		steps := afford(trialShare*p.budget, p.schedule.MoveCost*pilotParticles, p.schedule.fewestSteps(), p.schedule.stepsFor(pilotTurnover))
		var ladders []*ladder
		ladders, err = p.follow(ctx, p.mover, p.schedule, []seed{from}, pilotParticles, steps)
		bottom = ladders[0]
	}
	if err != nil {
		return r, err
	}
	r.FER, r.Ancestry, r.Steps = math.Exp(bottom.logFER), bottom.ancestry(), bottom.steps
	for _, particle := range bottom.particles {
		if particle.bitErrors > largestLoose {
			r.Large += r.FER * particle.weight
		}
	}
	return r, harvest(bottom, 1)
}

// ladderFER returns the pilots' mean estimate.
func (p *preparation) ladderFER() (fer float64) {
	for _, pilot := range p.pilots {
		fer += pilot.FER / float64(len(p.pilots))
	}
	return fer
}

// ladderShare returns the share of the FER for which the ladders are sized. Pilots hurry, and so
// mostly err low. A ladder sized for too small a share would hurry too, and confirm them.
func (p *preparation) ladderShare() float64 {
	large := 0.0
	for _, pilot := range p.pilots {
		large += pilotShortfall * pilot.Large / float64(len(p.pilots))
	}
	beyondSets := (p.ladderFER() - p.setsFER()/2) / p.expectedFER()
	// Even where the sets seem to explain everything, the ladders must be able to say otherwise.
	return min(max(beyondSets, large/max(large+p.setsFER(), math.SmallestNonzeroFloat64), leastLadderShare), 1)
}

func (p *preparation) setsFER() float64 {
	if p.sets == nil {
		return 0
	}
	return p.sets.last.FER
}

// expectedFER returns a guess at the estimate. The pilots count failures on the sets too, if they meet them.
func (p *preparation) expectedFER() float64 {
	return max(p.setsFER(), p.ladderFER(), math.SmallestNonzeroFloat64)
}

// sizeRounds gives each part of a round the work that its variance calls for, as far as the budget allows.
func (p *preparation) sizeRounds() {
	setsShare := p.setsFER() / p.expectedFER()
	forSets := 0.0
	if p.sets != nil {
		wanted := p.sets.last.Variance * setsShare * setsShare / (minRounds * setsError * setsError)
		least := leastSamples
		if setsShare > minorSets {
			least = usualSamples
		}
		affordable := afford(max(setsShare, notablePart)*roundShare*p.budget, p.sets.last.SampleCost, leastSamples, mostSamples)
		p.samples = min(int(min(max(wanted, float64(least)), mostSamples)), affordable)
		forSets = float64(p.samples) * p.sets.last.SampleCost
	}

	p.sizeLadders(forSets)
}

// sizeLadders gives a ladder steps first, and then particles. One that hurries has no time to find
// the failures that the real channel favours, and errs low however many particles it has.
func (p *preparation) sizeLadders(forSets float64) {
	allowed := max(roundShare*p.budget-forSets, roundShare*p.budget/3)
	s := p.schedule
	p.particles, p.steps = leastParticles, s.fewestSteps()
	if p.laddersAreTrivial() {
		return
	}
	share := p.ladderShare()
	steps := s.stepsFor(turnover * math.Sqrt(share))
	// A ladder's log variance falls as its moves rise.
	moves := 0.0
	for _, pilot := range p.pilots {
		moves += ancestryVariance(pilot.Ancestry) * float64(pilotParticles*pilot.Steps) / float64(len(p.pilots))
	}
	moves = max(moves*share*share/ladderVariance, float64(leastParticles*steps), forSets/s.MoveCost/2)
	if share > largestMissed {
		allowed = min(max(allowed, moves*s.MoveCost/2), allowed+(largestRound-roundShare)*p.budget)
	}
	moves = min(moves, allowed/s.MoveCost)
	p.particles = afford(moves, 2*(float64(steps)+1/s.Top.FER), leastParticles, mostParticles)
	p.steps = max(int(moves)/p.particles, p.steps)
}
