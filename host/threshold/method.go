package threshold

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scldpc/scldpc/host/channel"
)

// A method is a way to hold messages, with what it costs and what it can resolve.
type method struct {
	description string
	exact       bool
	// monotone is set if a better channel or better messages never make a message worse.
	// Then neither the schedule nor a start from a worse channel's end changes where decoding ends.
	monotone    bool
	leastTarget float64 // below which the error of the method would decide
	mostLinks   int     // which fill some hundreds of megabytes

	finest float64 // the relative width at which a search ends
	budget float64 // the updates of links after which it ends sooner

	newMessages func(*Ensemble) messages
}

// methodFor takes any one channel of a family.
func methodFor(llr channel.LLRDistribution, o Options) method {
	switch {
	case erasesOnly(llr): // where the two rules are one
		return method{
			description: "exact density evolution", exact: true, monotone: true,
			leastTarget: 1e-12, mostLinks: maxLinks, finest: 1e-6, budget: 8e7,
			newMessages: func(e *Ensemble) messages { return newErasures(e) },
		}
	case !o.isMinSum():
		return method{
			description: fmt.Sprintf("density evolution, with each density approximated by %d Fourier coefficients", frequencies),
			monotone:    true, leastTarget: 1e-8, mostLinks: 1 << 18, finest: 1e-4, budget: 1.5e7,
			newMessages: func(e *Ensemble) messages { return newDensities(e, theSumProduct()) },
		}
	case llr.Deviation > 0:
		return minSumMethod(gaussianLattice, "deviation", o)
	case o.Scale == 1 && o.Offset == 0:
		return minSumMethod(wholeLattice, "magnitude", o)
	}
	return minSumMethod(twoValuedLattice, "magnitude", o)
}

func minSumMethod(l lattice, unit string, o Options) method {
	perUnit := float64(l.levelsPerUnit)
	return method{
		description: fmt.Sprintf("density evolution, with messages approximated in steps of %.3g, up to %.3g, times the %s of the channel's LLR",
			1/perUnit, float64(l.levels)/perUnit, unit),
		leastTarget: 1e-8, mostLinks: (1 << 21) / l.levels, finest: 5e-4, budget: 2.5e8 / float64(l.levels),
		newMessages: func(e *Ensemble) messages {
			degree := 0
			for _, c := range e.columns {
				degree = max(degree, len(c.edges))
			}
			return newDensities(e, newMinSum(l, o.Scale, o.Offset, degree))
		},
	}
}

// newDecoding returns a decoding that has not started, and has not heard its channel yet.
func newDecoding(e *Ensemble, kind channel.Kind, o Options) (*decoding, error) {
	family, err := kind.Family()
	if err != nil || !slices.Contains(Kinds(), kind) {
		return nil, OptionError{fmt.Errorf("there is no density evolution for the channel %q; the choices are %v", kind, Kinds())}
	}
	o = o.withDefaults()
	_, worst := extremes(family)
	m := methodFor(family.LLR(worst, 1), o)
	if err := o.check(e, m); err != nil {
		return nil, OptionError{err}
	}
	if family.NeedsRate && e.rate <= 0 {
		return nil, errors.New("the rate is 0, at which Eb/N0 has no meaning")
	}
	if e.links > m.mostLinks {
		return nil, fmt.Errorf("the ensemble has %d types of edge; for %s on %s the limit is %d", e.links, o.Rule, kind, m.mostLinks)
	}
	return &decoding{
		Ensemble: e, Options: o, family: family, method: m, messages: m.newMessages(e), creep: m.finest, mostWork: math.Inf(1),
	}, nil
}
