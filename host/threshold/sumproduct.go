package threshold

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/scldpc/scldpc/host/channel"
)

// Sum-product's LLRs are symmetric: given its magnitude l, an LLR is negative with the chance
// 1/(1 + eˡ). So a distribution is known by the means of functions of l.
//
//   - The variable form is the means of cos(ωl)/cosh(l/2), for evenly spaced ω. That is the Fourier
//     transform of the density times e^(−l/2), and its first entry is the Bhattacharyya parameter.
//   - The check form is the means of tanh(l/2)ˢ, for even powers s that grow geometrically.
//
// Each function of one family is very nearly a linear combination of the other's, and least
// squares finds it. So a change of form is a product with a small matrix.
//
// With twice as many of each, thresholds move by under 0.001 dB.
const (
	frequencies   = 32
	frequencyStep = 0.15
	powers        = 24
	powerRatio    = 1.9
)

// sumProduct is the rule of that name. It never changes, so all decodings share one.
type sumProduct struct {
	checkForm    vectors // gives 1 − the check form from the variable form
	variableForm vectors // gives the variable form from 1 − the check form
	errors       []float64
}

var theSumProduct = sync.OnceValue(newSumProduct)

func newSumProduct() *sumProduct {
	const (
		step = 0.04 // between the magnitudes at which the functions are compared
		// The functions fall as 1/cosh(l/2). This power of it weighs them halfway to their relative errors.
		weighting = 0.5
	)
	exponents := []float64{2, 4, 6, 8}
	for len(exponents) < powers {
		exponents = append(exponents, 2*math.Floor(exponents[len(exponents)-1]*powerRatio/2))
	}
	// Beyond half their period, the cosines repeat themselves.
	samples := int(math.Floor(math.Pi / frequencyStep / step))
	waves, steps, wrong := mat.NewDense(samples, frequencies, nil), mat.NewDense(samples, powers, nil), mat.NewDense(samples, 1, nil)
	for i := range samples {
		l := (float64(i) + 0.5) * step
		weight := math.Pow(math.Cosh(l/2), weighting)
		for k := range frequencies {
			waves.Set(i, k, weight*wave(k, l))
		}
		for j, s := range exponents {
			steps.Set(i, j, -weight*math.Expm1(s*math.Log1p(-2/(1+math.Exp(l)))))
		}
		wrong.Set(i, 0, weight/(1+math.Exp(l)))
	}
	return &sumProduct{checkForm: fit(waves, steps), variableForm: fit(steps, waves), errors: fit(waves, wrong).at(0)}
}

// wave is the function of a magnitude whose mean is entry k of the variable form.
func wave(k int, l float64) float64 { return math.Cos(float64(k)*frequencyStep*l) / math.Cosh(l/2) }

// fit returns, for each column of targets, the combination of basis's columns that is nearest to it.
func fit(basis, targets *mat.Dense) vectors {
	const ridge = 1e-6 // keeps the coefficients small where the columns are nearly dependent
	_, terms := basis.Dims()
	_, count := targets.Dims()
	var damped, padded, solution mat.Dense
	damped.Stack(basis, mat.NewDiagDense(terms, slices.Repeat([]float64{ridge}, terms)))
	padded.Stack(targets, mat.NewDense(terms, count, nil))
	if err := solution.Solve(&damped, &padded); err != nil {
		panic(err) // the matrices are constants, and the ridge gives them full rank
	}
	return vectors{terms, mat.DenseCopyOf(solution.T()).RawMatrix().Data}
}

func (*sumProduct) widths() (variable, check int) { return frequencies, powers }

func (*sumProduct) listen(llr channel.LLRDistribution) []float64 {
	form := make([]float64, frequencies)
	for k := range form {
		if llr.Deviation > 0 {
			spread := float64(k) * frequencyStep * llr.Deviation
			form[k] = bhattacharyya(llr) * math.Exp(-spread*spread/2)
		} else {
			form[k] = wave(k, llr.Mean)
		}
	}
	return form
}

func (*sumProduct) ignorance() []float64 { return slices.Repeat([]float64{1}, frequencies) }

func (*sumProduct) multiply(product, a, b []float64) { multiplyEntries(product, a, b) }

func (r *sumProduct) toCheck(check, variable []float64) {
	r.checkForm.apply(check, variable)
	complement(check)
}

func (r *sumProduct) toVariable(variable, check []float64) {
	complement(check)
	r.variableForm.apply(variable, check)
}

func (r *sumProduct) errorRate(variable []float64) float64 { return floats.Dot(r.errors, variable) }

func complement(values []float64) {
	for i, value := range values {
		values[i] = 1 - value
	}
}

// apply multiplies x by the matrix whose rows these are. They come in fours, whose sums overlap in time.
func (v vectors) apply(product, x []float64) {
	for i := 0; i < len(product); i += 4 {
		a, b, c, d := v.at(i)[:len(x)], v.at(i + 1)[:len(x)], v.at(i + 2)[:len(x)], v.at(i + 3)[:len(x)]
		var sumA, sumB, sumC, sumD float64
		for k, value := range x {
			sumA += a[k] * value
			sumB += b[k] * value
			sumC += c[k] * value
			sumD += d[k] * value
		}
		product[i], product[i+1], product[i+2], product[i+3] = sumA, sumB, sumC, sumD
	}
}
