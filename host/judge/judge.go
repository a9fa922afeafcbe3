// Package judge measures the candidates of [design.ForErrorRate], and then its winner.
//
// Candidates meet noise from seeds of their own, so the winner's estimate is not flattered by its
// having been chosen. Unless a time is set, all results depend on the options alone.
package judge

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/scldpc/scldpc/design"
	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/device"
	"github.com/scldpc/scldpc/host/floor"
	"github.com/scldpc/scldpc/internal/basics/splitmix"
)

const (
	// unitWork is a design's budget at effort 1, in updates of an int8 edge. It is about that of one
	// point of package floor.
	unitWork = 1.2e12
	// Under a time limit, floor gets this part of the effort that the time seems to buy. It also searches,
	// and its ladders decode more slowly than a simulation.
	guidingCaution, winnerCaution = 0.5, 0.25
	leastEffort, mostEffort       = 1e-4, 1e4 // that floor takes
	// Sets are weighed down to the first part of the FER beside them. Under the second, the samples have
	// hardly met a failure, and say nothing.
	aimedPart, unseenPart = 0.01, 1e-6
	guidingRounds         = 4    // of floor, for a candidate
	leastBlame            = 0.01 // the share of the sets' FER under which a class is not passed on
)

// Options say what is measured, and with what budget.
type Options struct {
	Decoder         decoder.Settings
	InformationOnly bool // count errors on the information bits, rather than on all
	Seed            uint64
	// Effort, or else Time, is the design's own. The default is an effort of 1.
	Effort float64
	Time   time.Duration
}

// A Judge is a [design.Judge] for one design, and for one goroutine at a time.
type Judge struct {
	options Options
	on      *device.Set
	point   channel.Channel

	noisy       *channel.Channel // where waterfalls are simulated
	fall        fall             // from there to the operating point
	usualErrors float64          // of the code for which that was chosen
	frameWork   float64          // of a frame, as last seen
	speed       float64          // in work a second, as last seen
	timed       float64          // the seconds of the run that showed it
	floors      int              // begun so far, for candidates
}

// New returns a judge of codes at an operating point.
func New(on *device.Set, point channel.Channel, o Options) (*Judge, error) {
	if err := (floor.Options{Decoder: o.Decoder}).Check(point); err != nil {
		return nil, err
	}
	family, _ := point.Kind.Family() // it has been checked
	if family.NoiselessAtZero && point.At == 0 {
		return nil, errors.New("the channel is noiseless at 0, so every code is as good as another")
	}
	o.Effort = cmp.Or(o.Effort, 1)
	o.Decoder, _ = o.Decoder.Resolve() // likewise
	return &Judge{options: o, on: on, point: point}, nil
}

// work returns what a share of the budget buys.
func (j *Judge) work(share float64) float64 {
	if j.options.Time > 0 {
		return share * j.options.Time.Seconds() * j.speed
	}
	return share * j.options.Effort * unitWork
}

func (j *Judge) floorOptions(share, caution float64, seed uint64) floor.Options {
	effort := share * j.options.Effort
	if j.options.Time > 0 {
		effort = caution * j.work(share) / unitWork
	}
	return floor.Options{
		Decoder: j.options.Decoder, InformationOnly: j.options.InformationOnly,
		Seed: seed, Effort: min(max(effort, leastEffort), mostEffort),
	}
}

func (j *Judge) samplesSets() bool {
	family, _ := j.point.Kind.Family() // New has checked it
	return family.Model != channel.Track
}

// Sets has package floor weigh the suspects, and the sets that it finds itself.
func (j *Judge) Sets(ctx context.Context, c *code.Code, suspects [][]int, beside, share float64) (blamed []design.BlamedSets, err error) {
	if !j.samplesSets() {
		return nil, nil
	}
	o := j.guidingOptions(share)
	o.Sets = suspects
	fer, classes, err := floor.WeighSets(ctx, j.on, c, j.point, o, aimedPart*beside)
	if fer < unseenPart*beside {
		return nil, err
	}
	for _, class := range classes {
		if class.Share > leastBlame && len(class.Orbits) > 0 {
			blamed = append(blamed, design.BlamedSets{Sets: class.Orbits, Blames: class.Blames, B: class.B, FER: class.Share * fer})
		}
	}
	return blamed, err
}

// Large makes a short run of package floor, and returns what its ladders count.
func (j *Judge) Large(ctx context.Context, c *code.Code, share float64) (fer float64, _ error) {
	o := j.guidingOptions(share)
	o.NoPlain, o.Rounds = true, guidingRounds
	e, err := floor.Run(ctx, j.on, c, j.point, o)
	for _, part := range e.Parts {
		if part.Method == floor.MonteCarlo || part.Method == floor.Ladders {
			fer += part.FER
		}
	}
	return fer, err
}

// guidingOptions returns those for a candidate, with a seed that nothing else has.
func (j *Judge) guidingOptions(share float64) floor.Options {
	j.floors++
	return j.floorOptions(share, guidingCaution, uint64(splitmix.Seed(j.options.Seed).For("floor").At(j.floors)))
}

// Winner estimates a code's FER as [floor.Run] does, with the judge's own seed and effort, and
// told of the design's suspects. If the judge has a time, it takes about a further share of it.
// Progress may be nil.
func (j *Judge) Winner(ctx context.Context, c *code.Code, suspects [][]int, share float64, progress func(stage string, fraction float64)) (floor.Estimate, error) {
	o := j.floorOptions(1, winnerCaution, j.options.Seed)
	if j.options.Time > 0 {
		o = j.floorOptions(share, winnerCaution, j.options.Seed)
		o.Time = time.Duration(share * float64(j.options.Time))
	}
	o.Progress = progress
	if j.samplesSets() {
		o.Sets = suspects
	}
	return floor.Run(ctx, j.on, c, j.point, o)
}
