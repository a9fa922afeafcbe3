package threshold

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/decoder"
)

var errSpent = errors.New("the work is spent")

// A decoding runs a decoder's schedule on the messages of an ensemble.
type decoding struct {
	*Ensemble
	Options
	family   channel.Family
	method   method
	messages messages
	// creep says when a run has stalled. Near a threshold, messages change in an iteration by about
	// their relative distance from it, so a run may be given up that is within creep of it.
	creep float64
	// work counts the links that all runs have updated. A run ends with errSpent where it passes mostWork.
	work, mostWork float64
	// observe, if it is set, is called at the start and after each iteration.
	observe func()

	iterations int       // so far, at all positions of a window
	errors     []float64 // by replica: its part in the bit error rate
	bits       []float64 // by replica
	changes    []float64 // by position: the most that a message changed when it was last sent
	active     []int     // the positions of this iteration
}

func (d *decoding) llr(at float64) channel.LLRDistribution { return d.family.LLR(at, d.rate) }

// A stage is one position of a window. It works on the checks at the positions first…end−1,
// and then decides the replicas first…decided−1.
type stage struct{ first, end, decided int }

func (d *decoding) stages() []stage {
	var stages []stage
	first := 0
	for ; d.Window > 0 && first+d.Window < d.replicas; first++ {
		stages = append(stages, stage{first, first + d.Window, first + 1})
	}
	return append(stages, stage{first, len(d.rows), d.replicas})
}

// run decodes from the messages as they stand, and reports whether that meets the target.
// Unless it is observed, it stops as soon as it has failed.
func (d *decoding) run(ctx context.Context) (bool, error) {
	d.iterations = 0
	d.errors, d.changes = make([]float64, d.replicas), make([]float64, len(d.rows))
	d.bits = make([]float64, d.replicas)
	for _, c := range d.columns {
		d.bits[c.replica] += c.bits * (1 - c.shortened)
	}
	fill(d.changes, math.Inf(1))
	d.measure(stage{0, len(d.rows), d.replicas})
	if d.observe != nil {
		d.observe()
	}
	for _, s := range d.stages() {
		if err := d.runStage(ctx, s); err != nil {
			return false, err
		}
		if d.observe == nil && !d.meetsTarget(s) {
			return false, nil
		}
	}
	return floats.Sum(d.errors) <= d.Target, nil
}

func (d *decoding) meetsTarget(s stage) bool { return floats.Sum(d.errors[:s.decided]) <= d.Target }

// runStage iterates until the limit, until nothing moves, or until the whole frame meets the target.
func (d *decoding) runStage(ctx context.Context, s stage) error {
	const (
		// A position rests while all that is near it changes by less than this part of the least progress.
		resting = 0.01
		// Error rates cost as much as an iteration, so they are measured each time that
		// the iterations have grown by an eighth.
		measuring = 8
	)
	last := s.decided == d.replicas
	progress := d.leastProgress(d.measure(s))
	lowest := record{ber: math.Inf(1)}
	nextMeasure := 1
	for iteration := 1; ; iteration++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		if d.work > d.mostWork {
			return errSpent
		}
		change := d.iterate(s, resting*progress)
		d.iterations++
		due := iteration == nextMeasure || iteration == d.Iterations || d.observe != nil
		if change >= progress && !due {
			continue
		}
		nextMeasure = iteration + 1 + iteration/measuring
		progress = d.leastProgress(d.measure(s))
		if d.observe != nil {
			d.observe()
		}
		switch {
		case change < progress, iteration == d.Iterations, last && d.meetsTarget(s):
			return nil
		case d.Iterations == 0 && lowest.standsTooLong(floats.Sum(d.errors), iteration):
			return nil
		}
	}
}

// A record is the lowest error rate of a run. Min-sum may oscillate for ever, and then sets no new one.
type record struct {
	ber       float64
	iteration int
}

// standsTooLong takes note of an error rate, and reports whether the record is old enough to give up.
func (r *record) standsTooLong(ber float64, iteration int) bool {
	const leastGain, patience = 1e-9, 50
	if ber < r.ber*(1-leastGain) {
		*r = record{ber, iteration}
	}
	return iteration > 2*r.iteration+patience
}

// leastProgress returns the least change of a message that counts as progress. It shrinks with
// the error rate of the worst column, so that a run which is nearly done may end slowly.
func (d *decoding) leastProgress(worst float64) float64 {
	const (
		usualSlope = 0.25 // the change in an iteration over the relative distance from a threshold
		nearlyDone = 0.01
	)
	return d.creep * usualSlope * min(1, max(worst, d.Target)/nearlyDone)
}

// iterate updates the checks of a stage that are near a change of at least the given size.
// It returns the largest change.
func (d *decoding) iterate(s stage, least float64) float64 {
	reach := d.memory
	if d.ring {
		reach = len(d.rows)
	}
	d.active = d.active[:0]
	next := s.first
	for position := s.first; position < s.end; position++ {
		if d.changes[position] < least {
			continue
		}
		for next = max(next, position-reach); next <= position+reach && next < s.end; next++ {
			d.active = append(d.active, next)
		}
	}
	for _, position := range d.active {
		d.changes[position] = 0
	}

	d.work += float64(d.links) * float64(len(d.active)) / float64(len(d.rows))

	layers := len(d.rows[0])
	for layer := range layers {
		for _, position := range d.active {
			d.messages.send(d.checks[d.rows[position][layer]])
			if d.Schedule == decoder.Layered {
				d.deliver(position, layer)
			}
		}
	}
	most := 0.0
	for _, position := range d.active {
		for layer := 0; d.Schedule == decoder.Flooding && layer < layers; layer++ {
			d.deliver(position, layer)
		}
		most = max(most, d.changes[position])
	}
	return most
}

func (d *decoding) deliver(position, layer int) {
	d.changes[position] = max(d.changes[position], d.messages.deliver(d.checks[d.rows[position][layer]]))
}

// measure sets the errors of the replicas that a stage may change and has not decided. It
// returns the error rate of their worst column.
func (d *decoding) measure(s stage) (worst float64) {
	perReplica := len(d.columns) / d.replicas
	end := min(s.end, d.replicas)
	allBits := floats.Sum(d.bits)
	clear(d.errors[s.first:end])
	for j := s.first * perReplica; j < end*perReplica; j++ {
		rate := d.messages.errorRate(j)
		d.errors[d.columns[j].replica] += rate * d.columns[j].bits / allBits
		worst = max(worst, rate)
	}
	return worst
}
