package flash

import "math"

// A Level is the law of the voltage μ + σZ + E₁/α − E₂/β, where Z is a standard normal
// and E₁ and E₂ are unit exponentials: Reed's normal-Laplace law.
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

func (l Level) density(v float64) float64 {
	z := (v - l.Mu) / l.Sigma
	return l.Alpha * l.Beta / (l.Alpha + l.Beta) * (tilted(l.Alpha*l.Sigma, z) + tilted(l.Beta*l.Sigma, -z))
}

// above returns P(V > v), which keeps its digits however small it is.
func (l Level) above(v float64) float64 {
	if math.IsInf(v, 0) {
		return normalTail(v)
	}
	z := (v - l.Mu) / l.Sigma
	return normalTail(z) + (l.Beta*tilted(l.Alpha*l.Sigma, z)-l.Alpha*tilted(l.Beta*l.Sigma, -z))/(l.Alpha+l.Beta)
}

// mass returns P(low < V < high). It subtracts within the nearer tail.
func (l Level) mass(low, high float64) float64 {
	if high < l.Mu {
		l, low, high = Level{-l.Mu, l.Sigma, l.Beta, l.Alpha}, -high, -low
	}
	return max(0, l.above(low)-l.above(high))
}
