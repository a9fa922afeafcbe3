package floor

import (
	"cmp"
	"context"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/device"
	"github.com/scldpc/scldpc/internal/engine/backend"
)

var weighingShares = [...]float64{0.08, 0.16, 0.6}

// A set fails most where its surroundings are noisy too, which few samples seldom meet. On (4, 24)
// chains, 3,000 samples gave a tenth of the FER and 12,000 gave half. So the FER of fewer than
// enoughWeighed is raised in proportion, up to a limit.
const enoughWeighed, mostShortfall = 30_000, 20

// WeighSets says quickly which small sets a decoder fails on. It searches once and samples as [Run] does
// while it prepares, but has no ladders and no rounds. So the FER that it returns may be out by
// several times, and counts only the sets in the classes' Orbits. It is for guiding a design, and is no
// error rate to report. On magnetic recording it finds none.
//
// The sampling is aimed at an FER of at least the one given, whatever its first look suggests.
func WeighSets(ctx context.Context, on *device.Set, c *code.Code, ch channel.Channel, o Options, least float64) (fer float64, _ []Class, err error) {
	j, workers, err := newJob((*backend.Group)(on), c, ch, o)
	if err != nil {
		return 0, nil, err
	}
	defer func() { err = cmp.Or(err, backend.CloseAll(workers)) }()
	if j.memoryless == nil {
		return 0, nil, nil
	}
	t, err := j.searchForSets(ctx)
	if err != nil {
		return 0, nil, err
	}
	if err := t.screen(ctx); err != nil {
		return 0, nil, err
	}
	// Each sampling moves the mixture's weight for the next, and the last has most of the budget.
	for k, share := range weighingShares {
		t.chosen, _ = t.choose(t.room, nil)
		if len(t.chosen) == 0 {
			return 0, nil, nil
		}
		count := afford(share*t.budget, t.last.SampleCost, leastTrial, largestTrial)
		result, failures, err := t.weigh(ctx, j.seed.For("weighing").At(k), t.sampler.newMixture(t.catalogue, t.chosen), count, least/trivialSets)
		if err != nil {
			return 0, nil, err
		}
		t.last, fer = result, 0
		if failures != nil {
			fer = result.FER * min(max(enoughWeighed/float64(count), 1), mostShortfall)
			t.credit(classesOf(t.chosen), result.Blames)
		}
	}
	return fer, t.describeClasses(c, 1), nil
}
