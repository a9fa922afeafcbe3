package threshold

import (
	"context"
	"errors"
)

// A search tries one channel after another.
type search struct {
	*decoding
	mustDieOut bool // errors must not only reach the target
	mayResume  bool // a run may start where one on a channel no better has stalled

	fresh     []float64 // the messages before the first iteration
	stalled   []float64 // at the end of the last run that failed
	stalledOn float64   // the Bhattacharyya parameter of its channel
}

// bracket returns a point that decodes, and one just worse that does not.
//
// It steps from the last success towards worse channels, and halves the step at each failure. A run
// is given up sooner the longer the step is. So a success is certain but a failure is not, and where
// bisection would trust an old failure, this tries it again.
func (s *search) bracket(ctx context.Context) (good, bad float64, err error) {
	const (
		coarsest   = 0.02 // the relative width that is reached whatever it costs
		mostCreep  = 2e-3
		mostFailed = 48
		// A step costs about as much as all before it, and at times much more. None is begun after this part of the budget.
		lastStart = 0.4
	)
	best, worst := extremes(s.family)
	good, bad = best, worst
	badCreep := 0.0
	budget := s.method.budget * s.Effort
	step := (worst - best) / 2
	for failed := 0; failed < mostFailed; {
		next := good + step
		width := s.relativeWidth(good, next)
		s.creep = min(width/2, mostCreep)
		decoded := false
		if next != bad || s.creep < badCreep {
			decoded, err = s.decodes(ctx, next)
		}
		switch {
		case errors.Is(err, errSpent):
			// The last failure stands, unless it has decoded since.
			return good, good + step*max((bad-good)/step, 1), nil
		case err != nil:
			return 0, 0, err
		case decoded:
			good = next
			continue
		}
		bad, badCreep = next, s.creep
		if width <= s.method.finest || width <= coarsest && s.work > lastStart*budget {
			break
		}
		if width <= coarsest {
			s.mostWork = budget
		}
		step /= 2
		failed++
	}
	if good == best {
		return 0, 0, ErrNeverDecodes
	}
	return good, bad, nil
}

// relativeWidth returns how far apart two points are, on a scale that suits every channel and rate.
func (s *search) relativeWidth(good, bad float64) float64 {
	low, high := bhattacharyya(s.llr(good)), bhattacharyya(s.llr(bad))
	return (high - low) / min(low, 1-high)
}

func (s *search) decodes(ctx context.Context, at float64) (bool, error) {
	badness := bhattacharyya(s.llr(at))
	if s.mustDieOut && !s.stable(badness) {
		return false, nil
	}
	if s.stalled != nil && badness <= s.stalledOn {
		copy(s.messages.state(), s.stalled)
	} else {
		copy(s.messages.state(), s.fresh)
	}
	s.messages.listen(s.llr(at))
	decoded, err := s.run(ctx)
	if !decoded && s.mayResume {
		s.stalled, s.stalledOn = append(s.stalled[:0], s.messages.state()...), badness
	}
	return decoded, err
}
