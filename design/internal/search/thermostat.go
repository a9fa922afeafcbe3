package search

import (
	"math"
	"math/rand/v2"
)

// A thermostat steers the temperature by how often draws would go uphill.
type thermostat struct {
	temperature float64
	visits      int
	uphillSum   float64 // of those probabilities, since the temperature last changed
}

func newThermostat(p *Problem) thermostat {
	return thermostat{temperature: 4 * unitWeight * float64(p.Replicas)}
}

// steer counts a visit, and moves the temperature toward the one at which a draw goes uphill with
// the target probability.
func (t *thermostat) steer(target float64) {
	// The gain starts high to find the scale, and then only follows the target.
	const window, steadyGain = 8, 0.01
	const coldest, hottest = unitWeight / 32, 1e18
	t.visits++
	if t.visits%window == 0 {
		gain := max(steadyGain, 1/math.Sqrt(float64(t.visits)))
		t.temperature *= math.Exp(gain * max(1-t.uphillSum/window/target, -2))
		t.temperature, t.uphillSum = min(max(t.temperature, coldest), hottest), 0
	}
}

// accepts is the Metropolis test of a move that costs this many temperatures.
func accepts(r *rand.Rand, excess float64) bool {
	return excess <= 0 || excess < r.ExpFloat64()
}
