package grade

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	maxSteps  = 2000
	tolerance = 1e-7 // on the projected gradient of the logarithm of the sum
)

// An Optimum is a locally optimal distribution over a pattern.
type Optimum struct {
	Pattern      []int
	Distribution []float64
	Value        float64
}

// Uniform returns the uniform distribution on n components.
func Uniform(n int) []float64 { return slices.Repeat([]float64{1 / float64(n)}, n) }

// Minimize descends from the uniform distribution.
func (s *Sum) Minimize(ctx context.Context, pattern []int) (Optimum, error) {
	best := s.descend(ctx, pattern, Uniform(len(pattern)))
	// Descent keeps any symmetry of its start, so it can end on a saddle. A
	// lopsided nudge rolls off one, and returns to a true minimum.
	nudged := slices.Clone(best.Distribution)
	for k := range nudged {
		nudged[k] += 0.02 / float64(len(nudged)) * math.Sin(float64(1+k*k))
	}
	if other := s.descend(ctx, pattern, project(nudged)); other.Value < best.Value*(1-1e-9) {
		best = other
	}
	return best, ctx.Err()
}

// descend is projected gradient descent with Barzilai–Borwein steps, which it
// halves until the value falls as much as the gradient promises.
func (s *Sum) descend(ctx context.Context, pattern []int, p []float64) Optimum {
	value, gradient := s.Evaluate(pattern, p)
	along := func(step float64) []float64 {
		return project(floats.AddScaledTo(make([]float64, len(p)), p, -step/value, gradient))
	}
	step := 0.01
	for range maxSteps {
		if value <= 0 || floats.Distance(along(1), p, math.Inf(1)) < tolerance || ctx.Err() != nil {
			break
		}
		q := along(step)
		move := floats.SubTo(make([]float64, len(p)), q, p)
		promised := floats.Dot(gradient, move)
		if promised > -1e-15*value {
			break // lost in rounding
		}
		next, nextGradient := s.Evaluate(pattern, q)
		if next > value+1e-4*promised {
			step /= 2
			continue
		}
		if curvature := floats.Dot(nextGradient, move) - promised; curvature > 0 {
			step = next * floats.Dot(move, move) / curvature
		} else {
			step *= 2
		}
		p, value, gradient, step = q, next, nextGradient, min(step, 1e3)
	}
	return Optimum{pattern, p, value}
}

// project moves x to the nearest point of the probability simplex.
func project(x []float64) []float64 {
	sum, level := 0.0, 0.0
	for k, v := range slices.Backward(slices.Sorted(slices.Values(x))) {
		sum += v
		if candidate := (sum - 1) / float64(len(x)-k); v > candidate {
			level = candidate
		}
	}
	for k := range x {
		x[k] = max(x[k]-level, 0)
	}
	return x
}
