package judge

import (
	"context"
	"math"
	"time"

	"github.com/scldpc/scldpc/design"
	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/results"
	"github.com/scldpc/scldpc/host/simulate"
	"github.com/scldpc/scldpc/internal/basics/splitmix"
)

const (
	// The first code should make about so many errors in a simulation, at an FER of at most noisiest.
	wantedErrors, noisiest = 300, 0.05
	mostErrors             = 2000 // a simulation ends at so many
	reliableErrors         = 25
	leastFrames            = 200

	// The noisy point is sought in steps that grow to the largest, and then by halving. A step
	// is in dB, or else in the logarithm of the point.
	firstStep, largestStep, mostSteps, halvings = 0.1, 0.8, 100, 4
	probeErrors                                 = 12

	firstFrames, timingShare = 256, 0.002 // that are run to learn the cost of one; under a time limit, their time
	inputWork                = 12         // of drawing one value
)

// Waterfall simulates a code. The first call chooses the point: the operating one if that gives
// errors enough, and otherwise a noisier one. Every code meets the same noise there.
func (j *Judge) Waterfall(ctx context.Context, c *code.Code, share float64) (design.Waterfall, error) {
	if j.noisy == nil {
		noisy, err := j.findNoisyPoint(ctx, c, share)
		if err != nil {
			return design.Waterfall{}, err
		}
		j.noisy = &noisy
	}
	p, err := j.simulate(ctx, c, *j.noisy, simulate.Options{Frames: uint64(j.frames(share)), Errors: mostErrors})
	const noErrors = 0.5 // stands for none
	return design.Waterfall{
		FER:    max(float64(p.FrameErrors), noErrors) / float64(p.Frames),
		Direct: j.noisy.At == j.point.At && p.FrameErrors >= reliableErrors,
	}, err
}

// NoisyPoint returns the point at which waterfalls are simulated, once the first has been.
func (j *Judge) NoisyPoint() float64 { return j.noisy.At }

func (j *Judge) frames(share float64) float64 { return max(j.work(share)/j.frameWork, leastFrames) }

// simulate runs frames within some limits, and learns what they cost.
func (j *Judge) simulate(ctx context.Context, c *code.Code, at channel.Channel, o simulate.Options) (results.Point, error) {
	o.Decoder, o.InformationOnly = j.options.Decoder, j.options.InformationOnly
	o.Seed = uint64(splitmix.Seed(j.options.Seed).For("waterfall"))
	p, err := simulate.Run(ctx, j.on, c, at, o)
	if err != nil || p.Frames == 0 {
		return p, err
	}
	arithmetic, _ := o.Decoder.Arithmetic() // the settings are resolved
	swept := float64(o.Decoder.LatencyBits(c)) / float64(c.N()*c.SymbolBits())
	j.frameWork = arithmetic.Cost*p.Iterations*swept*float64(c.Edges()) + inputWork*float64(c.N())
	// A short run is mostly its start, so the best speed is the truest.
	j.speed = max(j.speed, j.frameWork*float64(p.Frames)/p.Seconds)
	return p, nil
}

func (j *Judge) findNoisyPoint(ctx context.Context, c *code.Code, share float64) (channel.Channel, error) {
	if _, err := j.simulate(ctx, c, j.point, simulate.Options{Frames: firstFrames}); err != nil {
		return j.point, err
	}
	if j.options.Time > 0 {
		limit := max(time.Duration(timingShare*float64(j.options.Time)), time.Millisecond)
		if _, err := j.simulate(ctx, c, j.point, simulate.Options{Time: limit}); err != nil {
			return j.point, err
		}
	}
	// failsEnough is also true beyond the channel's range, so that the search turns back.
	failsEnough := func(by float64) (bool, error) {
		at := j.noisier(by)
		if at.Check() != nil {
			return true, nil //nolint:nilerr // see above
		}
		aim := min(wantedErrors/j.frames(share), noisiest)
		p, err := j.simulate(ctx, c, at, simulate.Options{Errors: probeErrors, Frames: uint64(probeErrors / aim)})
		return p.FrameErrors >= probeErrors, err
	}
	quiet, loud := 0.0, 0.0
	for k := range mostSteps {
		enough, err := failsEnough(loud)
		if err != nil || enough && k == 0 {
			return j.point, err
		}
		if enough {
			break
		}
		quiet, loud = loud, loud+min(max(loud, firstStep), largestStep)
	}
	for range halvings {
		middle := (quiet + loud) / 2
		enough, err := failsEnough(middle)
		switch {
		case err != nil:
			return j.point, err
		case enough:
			loud = middle
		default:
			quiet = middle
		}
	}
	return j.noisier(quiet), nil
}

// noisier returns the operating point, made worse by some dB or some logarithm.
func (j *Judge) noisier(by float64) channel.Channel {
	at := j.point
	family, _ := at.Kind.Family() // New has checked it
	if family.Decibels {
		at.At -= by
	} else {
		at.At *= math.Exp(by)
	}
	return at
}
