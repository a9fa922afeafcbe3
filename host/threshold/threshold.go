package threshold

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/decoder"
)

// A Result is a threshold. Its points are in the unit of [channel.Channel.At], at the ensemble's rate.
type Result struct {
	Threshold float64
	// Resolution is about how far the search may have ended from the threshold.
	Resolution    float64
	CapacityLimit float64 // the point at which the channel's capacity is the rate
	Gap           float64 // by how much the threshold is the better channel of the two
	Sigma         float64 // on AWGN, the noise's standard deviation at the threshold
	// Exact is false if densities were approximated. Method says how.
	Exact  bool
	Method string
}

// ErrNeverDecodes is the fault of an ensemble that has no threshold.
var ErrNeverDecodes = errors.New("decoding fails however good the channel is, so there is no threshold; some punctured bits are never recovered")

// Find returns the worst channel of a kind on which an ensemble decodes. Its work is
// counted, not timed, so a slow machine gets the same resolution as a fast one.
func Find(ctx context.Context, e *Ensemble, kind channel.Kind, o Options) (Result, error) {
	d, err := newDecoding(e, kind, o)
	if err != nil {
		return Result{}, err
	}
	toTheEnd := o.Iterations == 0 && o.Window == 0
	s := search{
		decoding: d, fresh: slices.Clone(d.messages.state()),
		mustDieOut: toTheEnd && o.Target == 0, mayResume: toTheEnd && d.method.monotone,
	}
	if o.Iterations == 0 && d.method.monotone {
		d.Schedule = decoder.Layered // which ends at the same place, and sooner
	}
	good, bad, err := s.bracket(ctx)
	if err != nil {
		return Result{}, err
	}
	r := Result{
		Threshold: (good + bad) / 2, Resolution: math.Abs(bad - good),
		CapacityLimit: capacityLimit(d.family, e.rate), Exact: d.method.exact, Method: d.method.description,
	}
	r.Gap = math.Copysign(1, bad-good) * (r.CapacityLimit - r.Threshold)
	llr := d.llr(r.Threshold)
	if llr.Deviation > 0 {
		r.Sigma = 2 / llr.Deviation
	}
	return r, nil
}
