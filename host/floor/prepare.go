package floor

import (
	"context"
	"math"

	"github.com/scldpc/scldpc/host/code"
)

// Shares of a point's budget.
const (
	growthShare  = 0.05
	harvestShare = 0.08
	tuningShare  = 0.25  // all of them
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
	widest    int         // the widest beam of the search
	typical   [][]outcome // failures on the sets
	cured     float64     // the share of those that float32 decodes

	particles, steps int // of a ladder
	samples          int // of the mixture, in a round
	guess            float64
}

// afford returns how many things of a cost fit in some work, within bounds.
func afford(work, cost float64, least, most int) int {
	return int(min(max(work/cost, float64(least)), float64(most)))
}

func (p *preparation) prepare(ctx context.Context, c *code.Code, budget float64, report func(stage string)) (err error) {
	k, m := p.catalogue, p.mixture
	watched := afford(0.002*budget, p.failureCost()+p.frameCost*float64(p.plan.Decoder.Iterations), 8, 512)

	report("pilot ladder")
	p.particles = afford(0.0004*budget, p.failureCost(), 64, 512)
	p.route, err = p.findRoute(ctx, p.seed.at(0), p.particles, firstMoves(k.graph), func(l *ladder) error { return p.harvestLadder(ctx, k, l, min(watched, 64)) })
	if err != nil {
		return err
	}
	if err := p.harvestMore(ctx, budget, 4*watched); err != nil {
		return err
	}
	report("growing sets")
	p.addMinors(c)
	if p.widest, err = p.growAll(ctx, k, p.seed.at(1), 2, largestGrown(p.plan.Graph.ColumnWeight), growthShare*budget); err != nil {
		return err
	}
	report("error impulses")
	cost := (p.failureCost() + 3*p.frameCost) / 4 // a first guess at a sample's
	if err := m.strike(ctx, k, p.seed.at(2), m.atEachColumn(k), afford(0.01*budget, cost, 256, 16*p.plan.Graph.Columns+1024), watched); err != nil {
		return err
	}
	report("weighing sets")
	fer, cost, err := p.tuneMixture(ctx, budget, cost, watched)
	if err != nil {
		return err
	}

	// The larger part gets most of a round's work.
	p.guess = max(fer, p.route.fer)
	setShare := fer / (fer + p.route.fer + math.SmallestNonzeroFloat64)
	forSets, rungs := min(max(setShare, 0.08), 0.6), len(p.route.rungs)
	p.steps = afford((1-forSets)*roundShare*budget, p.route.cost*float64(p.particles), rungs/2, int((8-6*setShare)*float64(rungs)))
	p.samples = afford(forSets*roundShare*budget, cost, 512, 1<<16)
	m.setTau(tauFor(p.guess, minRounds*p.samples))
	return nil
}

// harvestMore takes more ladders down while they keep ending on new sets. One ladder's
// particles descend from few ancestors, so it shows only a few of the small failures.
func (p *preparation) harvestMore(ctx context.Context, budget float64, watched int) error {
	limit, barren := p.spent()+harvestShare*budget, 0
	for i := 0; barren < 2 && len(p.catalogue.orbits) > 0 && p.spent() < limit; i++ {
		ladders, err := p.follow(ctx, p.route, []seed{p.seed.at(-2).at(i)}, p.particles, len(p.route.rungs)/2)
		if err != nil {
			return err
		}
		known := len(p.catalogue.orbits)
		if err := p.harvestLadder(ctx, p.catalogue, ladders[0], watched); err != nil {
			return err
		}
		if barren++; len(p.catalogue.orbits) > known {
			barren = 0
		}
	}
	return nil
}

// tauFor lets no one of so many samples carry more than a tenth of the expected FER.
func tauFor(fer float64, samples int) float64 { return min(max(10/(fer*float64(samples)), 2), 1e280) }
