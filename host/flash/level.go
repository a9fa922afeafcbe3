package flash

import "math"

// A Level is the law of the voltage μ + σZ + E₁/α − E₂/β, where Z is a standard normal
// and E₁ and E₂ are unit exponentials: Reed's normal-Laplace law. A term whose parameter is 0 is
// absent, and at least one of the three must be there.
type Level struct {
	Mu    float64 `json:"mu"`
	Sigma float64 `json:"sigma"`
	Alpha float64 `json:"alpha"` // the rate of the upper tail
	Beta  float64 `json:"beta"`  // the rate of the lower tail
}

func normalTail(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

// tilted returns φ(z)·R(a − z), where R is Mills' ratio. Far out, its factors would
// overflow and underflow, so a continued fraction takes over.
func tilted(a, z float64) float64 {
	x := a - z
	if x < 20 {
		return math.Exp(a*(a/2-z)) * normalTail(x)
	}
	fraction := x
	for k := 10.0; k > 0; k-- {
		fraction = x + k/fraction
	}
	return math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) / fraction
}

// parts returns the chance that μ + σZ is above a voltage, and what each exponential term would
// alone add to that chance, and take from it.
func (l Level) parts(v float64) (normal, upper, lower float64) {
	switch z := (v - l.Mu) / l.Sigma; {
	case l.Sigma > 0:
		return normalTail(z), tilted(l.Alpha*l.Sigma, z), tilted(l.Beta*l.Sigma, -z)
	case v < l.Mu:
		return 1, 0, math.Exp(l.Beta * (v - l.Mu))
	}
	return 0, math.Exp(l.Alpha * (l.Mu - v)), 0
}

func (l Level) density(v float64) float64 {
	if l.Alpha == 0 && l.Beta == 0 {
		z := (v - l.Mu) / l.Sigma
		return math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) / l.Sigma
	}
	_, upper, lower := l.parts(v)
	switch {
	case l.Beta == 0:
		return l.Alpha * upper
	case l.Alpha == 0:
		return l.Beta * lower
	}
	return l.Alpha * l.Beta / (l.Alpha + l.Beta) * (upper + lower)
}

// above returns P(V > v), which keeps its digits however small it is.
func (l Level) above(v float64) float64 {
	switch {
	case math.IsInf(v, 0):
		return normalTail(v)
	case l.Alpha == 0 && l.Beta == 0:
		return normalTail((v - l.Mu) / l.Sigma)
	}
	normal, upper, lower := l.parts(v)
	switch {
	case l.Beta == 0:
		return normal + upper
	case l.Alpha == 0:
		return normal - lower
	}
	return normal + (l.Beta*upper-l.Alpha*lower)/(l.Alpha+l.Beta)
}

// mass returns P(low < V < high). It subtracts within the nearer tail.
func (l Level) mass(low, high float64) float64 {
	if high < l.Mu {
		l, low, high = Level{-l.Mu, l.Sigma, l.Beta, l.Alpha}, -high, -low
	}
	return max(0, l.above(low)-l.above(high))
}
