// Package recording models the read channel of perpendicular magnetic recording, and
// trains its equaliser and noise predictors.
//
// Bits are written as x = +1 for 0 and −1 for 1, and d[i] = (x[i+1] − x[i])/2 is a
// transition. A filter with taps f gives out[i] = Σ f[m]·in[i+m].
//
// Training is least squares on the model's exact moments. That is the limit of training on
// ever more data, and it has no noise of its own to move an error rate.
package recording

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/scldpc/scldpc/host/channel"
)

// The detector's trellis remembers the two bits of the target's memory, and one more for each
// of the two earlier samples from which it predicts noise.
const (
	States        = 16
	Patterns      = 2 * States // of a state and a new bit, which is the least significant
	patternBits   = 5
	Predictors    = 2
	EqualiserTaps = 21
)

// A Chain is the filters from written bits to equalised samples, and the detector's model of
// those. With standard normal a and w,
//
//	readback = w + Dibit⋆x + Slope⋆(a·d)
//	y = Equaliser⋆readback
type Chain struct {
	Dibit, Slope, Equaliser []float32
	Delay                   int // the newest bit in the target's output y[i] is x[i+Delay]
	// A pattern and its complement have the same branch, but for the sign of the mean.
	Branches [Patterns]Branch
}

// A Branch costs Weight·e² + Bias, where e = y[i] − Predictor·(y[i−1], y[i−2]) − Mean.
// That is −log of a normal density, less a constant that all branches share.
type Branch struct {
	Predictor          [Predictors]float32
	Mean, Weight, Bias float32
}

// A response is three filters, for the bits, for their jitter and for white noise.
type response struct{ signal, jitter, white []float64 }

// newReadback scales the readback so that its white noise has variance 1.
func newReadback(r channel.Recording, snr float64) response {
	rate := 0.954 / r.Density
	reach := int(math.Ceil(3.2 / rate)) // erf is within 10⁻⁵ of 1 from there on
	back := response{white: []float64{1}}
	for m := range 2*reach + 2 {
		t := float64(reach - m)
		back.signal = append(back.signal, (math.Erf(rate*(t+1))-math.Erf(rate*t))/2)
		if m <= 2*reach {
			back.jitter = append(back.jitter, math.Exp(-rate*rate*t*t))
		}
	}
	// Half of all places hold a transition.
	floats.Scale(math.Sqrt((1-r.Electronic)/r.Electronic/(floats.Dot(back.jitter, back.jitter)/2)), back.jitter)
	floats.Scale(math.Sqrt(math.Pow(10, snr/10)/r.Electronic), back.signal)
	return back
}

func tap(f []float64, m int) float64 {
	if m < 0 || m >= len(f) {
		return 0
	}
	return f[m]
}

// through returns the response at the output of one more filter.
func (r response) through(filter []float64) response {
	cascade := func(f []float64) []float64 {
		out := make([]float64, len(f)+len(filter)-1)
		for m, factor := range filter {
			floats.AddScaled(out[m:][:len(f)], factor, f)
		}
		return out
	}
	return response{cascade(r.signal), cascade(r.jitter), cascade(r.white)}
}

// known gives x[i] where it is known, and otherwise 0, which is its mean.
type known func(i int) float64

func nothingKnown(int) float64 { return 0 }

func (r response) mean(x known, at int) (sum float64) {
	for m, factor := range r.signal {
		sum += factor * x(at+m)
	}
	return sum
}

// covariance is that of the outputs at a and b. Unknown bits are noise like any other.
func (r response) covariance(x known, a, b int) (sum float64) {
	for i := a; i < a+len(r.signal); i++ {
		both := func(f []float64) float64 { return tap(f, i-a) * tap(f, i-b) }
		sum += both(r.signal)*(1-x(i)*x(i)) + both(r.jitter)*(1-x(i)*x(i+1))/2 + both(r.white)
	}
	return sum
}

var errSingular = errors.New("the equaliser and the detector cannot be trained at these settings; give the noise a larger electronic share")

// Train returns the chain at an SNR in dB, for resolved settings.
func Train(r channel.Recording, snr float64) (*Chain, error) {
	back := newReadback(r, snr)
	equaliser, delay, squareError, err := back.equaliser(r.Target)
	if err != nil {
		return nil, err
	}
	c := &Chain{Dibit: narrow(back.signal), Slope: narrow(back.jitter), Equaliser: narrow(equaliser), Delay: delay}
	equalised := back.through(equaliser)
	var variances [Patterns]float64
	for pattern := range c.Branches {
		x := func(i int) float64 {
			if age := delay - i; age >= 0 && age < patternBits {
				return float64(1 - 2*(pattern>>age&1))
			}
			return 0
		}
		if r.Detector == channel.Plain {
			c.Branches[pattern].Mean, variances[pattern] = float32(floats.Dot(r.Target[:], []float64{x(delay), x(delay - 1), x(delay - 2)})), squareError
		} else if c.Branches[pattern], variances[pattern], err = equalised.predictor(x); err != nil {
			return nil, err
		}
	}
	for pattern, variance := range variances {
		if !(variance > 0) {
			return nil, errSingular
		}
		c.Branches[pattern].Weight, c.Branches[pattern].Bias = float32(1/(2*variance)), float32(math.Log(variance/floats.Min(variances[:]))/2)
	}
	return c, nil
}

// equaliser returns the filter, and the delay, with the least mean square error from the target.
func (r response) equaliser(target [3]float64) (taps []float64, delay int, squareError float64, err error) {
	moments := mat.NewSymDense(EqualiserTaps, nil)
	for a := range EqualiserTaps {
		for b := range a + 1 {
			moments.SetSym(a, b, r.covariance(nothingKnown, a, b))
		}
	}
	var factors mat.Cholesky
	if !factors.Factorize(moments) {
		return nil, 0, 0, errSingular
	}
	squareError = math.Inf(1)
	for newest := range EqualiserTaps + len(r.signal) - 1 {
		cross, solution := mat.NewVecDense(EqualiserTaps, nil), mat.NewVecDense(EqualiserTaps, nil)
		for a := range EqualiserTaps {
			for age, factor := range target {
				cross.SetVec(a, cross.AtVec(a)+factor*tap(r.signal, newest-age-a))
			}
		}
		if factors.SolveVecTo(solution, cross) != nil {
			return nil, 0, 0, errSingular
		}
		// The margin settles a tie, as between mirror images, alike on every machine.
		if left := floats.Dot(target[:], target[:]) - mat.Dot(solution, cross); left < squareError*(1-1e-6) {
			taps, delay, squareError = solution.RawVector().Data, newest, left
		}
	}
	return taps, delay, squareError, nil
}

// predictor regresses output 0 on the outputs before it, where a pattern is known.
func (r response) predictor(x known) (b Branch, variance float64, err error) {
	moments, cross := mat.NewSymDense(Predictors, nil), mat.NewVecDense(Predictors, nil)
	for j := range Predictors {
		cross.SetVec(j, r.covariance(x, 0, -1-j))
		for k := range j + 1 {
			moments.SetSym(j, k, r.covariance(x, -1-j, -1-k))
		}
	}
	var taps mat.VecDense
	if taps.SolveVec(moments, cross) != nil {
		return b, 0, errSingular
	}
	mean := r.mean(x, 0)
	for j := range Predictors {
		b.Predictor[j], mean = float32(taps.AtVec(j)), mean-taps.AtVec(j)*r.mean(x, -1-j)
	}
	b.Mean = float32(mean)
	return b, r.covariance(x, 0, 0) - mat.Dot(&taps, cross), nil
}

func narrow(values []float64) []float32 {
	floats := make([]float32, len(values))
	for i, value := range values {
		floats[i] = float32(value)
	}
	return floats
}
