package judge

import (
	"context"
	"math"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/scldpc/scldpc/design"
	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/results"
	"github.com/scldpc/scldpc/host/simulate"
	"github.com/scldpc/scldpc/internal/basics/splitmix"
)

const (
	// The first code should make about so many errors in a simulation, at an FER of at most noisiest.
	wantedErrors, noisiest = 1000, 0.02
	loudFER                = 0.2    // at the louder point, which gives the slope
	leastFER               = 1e-200 // that is foreseen
	mostErrors             = 2000   // a simulation ends at so many
	fewErrors              = 0.12   // as a share of those, for which the point is chosen again
	reliableErrors         = 25
	leastFrames            = 200

	// The noisy point is sought in steps that grow to the largest, and then by halving. A step
	// is in dB, or else in the logarithm of the point.
	firstStep, largestStep, mostSteps, halvings = 0.1, 0.8, 100, 5
	probeErrors                                 = 20

	firstFrames, timingShare = 256, 0.002 // that are run to learn the cost of one; under a time limit, their time
	soundSeconds             = 0.5        // of a run whose speed is believed
	inputWork                = 12         // of drawing one value
)

// A fall is how far the FER drops from the noisy point to the operating point, by two laws.
//
// Down the waterfall of a long code, Q⁻¹(FER) is linear in the channel's parameter: that is the
// finite-length scaling law. A short code's FER falls faster, as a power of the noise.
type fall struct{ deviations, logarithm float64 }

func (f fall) from(fer float64) float64 {
	return min(distuv.UnitNormal.CDF(-deviations(fer)-f.deviations), fer*math.Exp(-f.logarithm))
}

// deviations returns Q⁻¹(fer).
func deviations(fer float64) float64 { return -distuv.UnitNormal.Quantile(fer) }

// Waterfall simulates a code, and extrapolates its FER to the operating point.
//
// The first call chooses where: at the operating point if that gives errors enough, and otherwise at a
// noisier one. It also measures the slope there. Later codes meet the same noise and get the same slope,
// until one is so much better that it makes too few errors. Then both are chosen again.
func (j *Judge) Waterfall(ctx context.Context, c *code.Code, share float64) (design.Waterfall, error) {
	if j.noisy != nil {
		p, err := j.count(ctx, c, *j.noisy, share)
		if err != nil || float64(p.FrameErrors) >= fewErrors*j.usualErrors {
			return j.extrapolate(p), err
		}
	}
	louder, louderFER, err := j.choosePoints(ctx, c, share)
	if err != nil {
		return design.Waterfall{}, err
	}
	p, err := j.count(ctx, c, *j.noisy, share)
	j.fall, j.usualErrors = fall{}, float64(p.FrameErrors)
	if fer := ferOf(p); louderFER > fer && louder.At != j.noisy.At {
		j.fall = fall{
			deviations: (deviations(fer) - deviations(louderFER)) * (j.point.At - j.noisy.At) / (j.noisy.At - louder.At),
			logarithm:  math.Log(louderFER/fer) * j.distance(*j.noisy) / (j.distance(louder) - j.distance(*j.noisy)),
		}
	}
	return j.extrapolate(p), err
}

func (j *Judge) count(ctx context.Context, c *code.Code, at channel.Channel, share float64) (results.Point, error) {
	limit := time.Duration(share * float64(j.options.Time))
	return j.simulate(ctx, c, at, simulate.Options{Frames: uint64(j.frames(share)), Errors: mostErrors, Time: limit})
}

func (j *Judge) extrapolate(p results.Point) design.Waterfall {
	return design.Waterfall{
		Counted: ferOf(p), FER: max(j.fall.from(ferOf(p)), leastFER),
		Direct: j.noisy.At == j.point.At && p.FrameErrors >= reliableErrors,
	}
}

// ferOf returns a counted FER that is neither 0 nor 1.
func ferOf(p results.Point) float64 {
	const half = 0.5
	frames := max(float64(p.Frames), 1)
	return min(max(float64(p.FrameErrors), half), frames-half) / frames
}

// NoisyPoint returns the point at which the last waterfall was simulated.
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
	// A short run is mostly its start, so it counts only if there has been none longer.
	if p.Seconds >= min(j.timed, soundSeconds) {
		j.speed, j.timed = j.frameWork*float64(p.Frames)/p.Seconds, p.Seconds
	}
	return p, nil
}

// choosePoints sets the noisy point. Unless that is the operating one, it also counts the FER at a louder one.
func (j *Judge) choosePoints(ctx context.Context, c *code.Code, share float64) (louder channel.Channel, fer float64, err error) {
	if _, err := j.simulate(ctx, c, j.point, simulate.Options{Frames: firstFrames}); err != nil {
		return louder, 0, err
	}
	if j.options.Time > 0 {
		limit := max(time.Duration(timingShare*float64(j.options.Time)), time.Millisecond)
		if _, err := j.simulate(ctx, c, j.point, simulate.Options{Time: limit}); err != nil {
			return louder, 0, err
		}
	}
	by, err := j.seek(ctx, c, 0, min(wantedErrors/j.frames(share), noisiest))
	if err != nil {
		return louder, 0, err
	}
	j.noisy = new(j.noisier(by))
	if by == 0 {
		return louder, 0, nil
	}
	if by, err = j.seek(ctx, c, by, loudFER); err != nil {
		return louder, 0, err
	}
	louder = j.noisier(by)
	p, err := j.count(ctx, c, louder, share)
	if err != nil {
		return louder, 0, err
	}
	_, err = j.simulate(ctx, c, *j.noisy, simulate.Options{Frames: firstFrames}) // for the cost of a frame there
	return louder, ferOf(p), err
}

// seek returns how much noisier than the operating point, and than a start, the FER is just under an aim.
func (j *Judge) seek(ctx context.Context, c *code.Code, start, aim float64) (float64, error) {
	// failsEnough is also true beyond the channel's range, so that the search turns back.
	failsEnough := func(by float64) (bool, error) {
		at := j.noisier(by)
		if at.Check() != nil {
			return true, nil //nolint:nilerr // see above
		}
		p, err := j.simulate(ctx, c, at, simulate.Options{Errors: probeErrors, Frames: uint64(probeErrors / aim)})
		return p.FrameErrors >= probeErrors, err
	}
	quiet, loud := start, start
	for k := range mostSteps {
		enough, err := failsEnough(loud)
		if err != nil || enough && k == 0 {
			return start, err
		}
		if enough {
			break
		}
		quiet, loud = loud, loud+min(max(loud-start, firstStep), largestStep)
	}
	for range halvings {
		middle := (quiet + loud) / 2
		enough, err := failsEnough(middle)
		switch {
		case err != nil:
			return start, err
		case enough:
			loud = middle
		default:
			quiet = middle
		}
	}
	return quiet, nil
}

// distance undoes noisier.
func (j *Judge) distance(at channel.Channel) float64 {
	family, _ := at.Kind.Family() // New has checked it
	if family.Decibels {
		return j.point.At - at.At
	}
	return math.Log(at.At / j.point.At)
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
