package floor

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// tuneMixture samples the mixture several times. Each time it moves the weight to where the
// failures are, and looks for more sets like theirs. It returns the FER that the last sampling
// showed, and the work of a sample.
func (p *preparation) tuneMixture(ctx context.Context, budget, cost float64, watched int) (fer, sampleCost float64, err error) {
	const fewest, most = 4, 16
	k, m := p.catalogue, p.mixture
	classes, err := m.screen(ctx, k, p.seed.at(3), afford(2*pilotShare*budget, cost, 2048, 2000*len(k.classes)))
	if err != nil {
		return 0, 0, err
	}
	for _, c := range classes {
		fer = max(fer, floats.Sum(c.credit[:]))
	}
	k.forgetLoose(classes)
	limit, settled := p.spent()+tuningShare*budget, false
	for i := 0; len(classes) > 0; i++ {
		s, before := p.seed.at(4+i), p.spent()
		if m.fill(k, classes); i == 0 {
			cost += 4 * float64(len(m.sites))
		}
		count := afford(pilotShare*budget, cost, 512, 1<<15)
		// The ladder's FER may be far above that of these sets, and then nothing would be learnt.
		m.setTau(tauFor(max(fer, 1e-3*p.route.fer), count))
		hits, err := m.sample(ctx, s, count, fer/10)
		if err != nil {
			return 0, 0, err
		}
		cost = (p.spent() - before) / float64(count)
		fer = cmp.Or(m.learn(hits, count), fer/1000)
		classes = m.strongest(classes)
		k.forgetLoose(classes)
		if i+1 >= fewest && (settled || p.spent() > limit || i+1 == most) {
			p.typical = m.typicalFailures(s, hits)
			break
		}

		matter := fer > 0.02*p.route.fer
		gained, err := k.gains(func() error {
			if err := p.harvestHits(ctx, s, hits, 3*fer, watched); err != nil || !matter {
				return err
			}
			return m.strike(ctx, k, s.at(-5), m.besideKnownSets(k), count, watched)
		})
		if before = p.spent(); err == nil && matter && i == 0 {
			err = p.growFurther(ctx, classes, fer, budget)
		}
		if err != nil {
			return 0, 0, err
		}
		limit, settled = limit+p.spent()-before, len(gained) == 0
		classes = append(classes, slices.DeleteFunc(gained, func(c *class) bool { return slices.Contains(classes, c) || c.members > k.limit/4 })...)
	}
	m.fill(k, classes)
	return fer, cost, nil
}

// harvestHits harvests the weightiest hits, down to a least weight. A failure that its set
// explains well is likely under the mixture, and so weighs little.
func (p *preparation) harvestHits(ctx context.Context, s seed, hits []hit, least float64, count int) error {
	slices.SortStableFunc(hits, func(a, b hit) int { return cmp.Compare(b.weight, a.weight) })
	var failures [][]outcome
	pools := map[int][]outcome{}
	for _, h := range hits[:min(count, len(hits))] {
		if h.weight > least {
			failures = append(failures, p.mixture.redraw(s, h, pools))
		}
	}
	return p.harvest(ctx, p.catalogue, failures)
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
