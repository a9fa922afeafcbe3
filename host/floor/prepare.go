package floor

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Shares of a point's budget.
const (
	growthShare  = 0.05
	furtherShare = 0.25  // more growth, where sets matter
	pilotShare   = 0.025 // each of the samplings that tune the mixture
	roundShare   = 0.06
)

// minRounds is the fewest rounds whose spread says enough about their mean.
const minRounds = 8

// A preparation fixes all that the rounds do. It is a function of the task and the effort.
type preparation struct {
	*bench
	seed      seed
	catalogue *catalogue
	mixture   *mixture
	route     *route
	widest    int // the widest beam of the search

	particles, steps int // of a ladder
	samples          int // of the mixture, in a round
	guess            float64
}

// afford returns how many things of a cost fit in some work, within bounds.
func afford(work, cost float64, least, most int) int {
	return int(min(max(work/cost, float64(least)), float64(most)))
}

func (p *preparation) prepare(ctx context.Context, budget float64, report func(stage string)) (err error) {
	k, m := p.catalogue, p.mixture
	watched := afford(0.002*budget, p.failureCost()+p.frameCost*float64(p.plan.Decoder.Iterations), 8, 128)

	report("pilot ladder")
	p.particles = afford(0.0004*budget, p.failureCost(), 64, 512)
	p.route, err = p.findRoute(ctx, p.seed.at(0), p.particles, func(l *ladder) error { return p.harvestLadder(ctx, k, l, watched) })
	if err != nil {
		return err
	}
	report("growing sets")
	if p.widest, err = p.growAll(ctx, k, p.seed.at(1), 2, largestGrown(p.plan.Graph.ColumnWeight), growthShare*budget); err != nil {
		return err
	}
	report("error impulses")
	cost := (p.failureCost() + 3*p.frameCost) / 4 // a first guess at a sample's
	if err := p.strike(ctx, k, m, p.seed.at(2), afford(0.01*budget, cost, 256, 16*p.plan.Graph.Columns+1024), watched); err != nil {
		return err
	}
	report("weighing sets")
	fer, cost, err := p.tuneMixture(ctx, budget, cost, watched)
	if err != nil {
		return err
	}

	// The larger part gets most of a round's work.
	p.guess = max(fer, p.route.fer)
	forSets := min(max(fer/(fer+p.route.fer+math.SmallestNonzeroFloat64), 0.08), 0.6)
	rungs := len(p.route.rungs)
	p.steps = afford((1-forSets)*roundShare*budget, p.route.cost*float64(p.particles), rungs/2, 8*rungs)
	p.samples = afford(forSets*roundShare*budget, cost, 512, 1<<17)
	m.setTau(tauFor(p.guess, minRounds*p.samples))
	return nil
}

// tauFor lets no one of so many samples carry more than a tenth of the expected FER.
func tauFor(fer float64, samples int) float64 { return min(max(10/(fer*float64(samples)), 2), 1e280) }

// tuneMixture samples the mixture several times, each time moving its weight to where the
// failures are, and adding the sets to which its weightiest failures point. It returns the
// FER that the last sampling showed, and the work of a sample.
func (p *preparation) tuneMixture(ctx context.Context, budget, cost float64, watched int) (fer, sampleCost float64, err error) {
	const samplings = 4
	k, m := p.catalogue, p.mixture
	classes, err := m.screen(ctx, k, p.seed.at(3), afford(2*pilotShare*budget, cost, 2048, 2000*len(k.classes)))
	for _, c := range classes {
		fer = max(fer, floats.Sum(c.credit[:]))
	}
	for i := 0; i < samplings && len(classes) > 0 && err == nil; i++ {
		s, before := p.seed.at(4+i), p.spent()
		m.fill(k, classes)
		if i == 0 {
			cost += 4 * float64(len(m.sites))
		}
		count := afford(pilotShare*budget, cost, 1024, 1<<16)
		// The guess may be far too high for these sets, and then nothing would be learnt.
		m.setTau(tauFor(max(fer, 1e-3*p.route.fer), count))
		var hits []hit
		if hits, err = m.sample(ctx, s, count, fer/10); err != nil {
			break
		}
		cost = (p.spent() - before) / float64(count)
		fer = cmp.Or(m.learn(hits, count), fer/1000)
		if i == samplings-1 {
			break
		}
		slices.SortStableFunc(hits, func(a, b hit) int { return cmp.Compare(b.weight, a.weight) })
		var failures [][]outcome
		for _, h := range hits[:min(watched, len(hits))] {
			failures = append(failures, m.redraw(s, h))
		}
		old := k.sorted()
		if err = p.harvest(ctx, k, failures); err == nil && i == 0 && fer > 0.02*p.route.fer {
			err = p.growFurther(ctx, classes, fer, budget)
		}
		fresh := slices.DeleteFunc(k.sorted(), func(c *class) bool { return slices.Contains(old, c) })
		classes = append(m.strongest(classes), fresh...)
	}
	m.fill(k, classes)
	return fer, cost, err
}

// growFurther searches with wider beams, but only up to the size of the classes that matter.
func (p *preparation) growFurther(ctx context.Context, classes []*class, fer, budget float64) error {
	largest := 0
	for _, c := range classes {
		if c.Absorbing && !c.full && floats.Sum(c.credit[:]) > 0.05*fer && c.A <= largestGrown(p.plan.Graph.ColumnWeight) {
			largest = max(largest, c.A)
		}
	}
	if largest == 0 {
		return nil
	}
	_, err := p.growAll(ctx, p.catalogue, p.seed.at(-1), 4*p.widest, largest, furtherShare*budget)
	return err
}
