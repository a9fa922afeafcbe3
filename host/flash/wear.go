package flash

import (
	"fmt"
	"math"
	"slices"
)

// Levels is the number of levels in a cell of two bits, which the default profile has.
const Levels = 4

// A Wear is the state of a cell after so many P/E cycles.
type Wear struct {
	Cycles float64 `json:"cycles"`
	Levels []Level `json:"levels"` // 2, 4, 8 or 16, by rising voltage

	// The probabilities of the two commonest programming errors: that a cell meant for level 0 is
	// given the highest level, and that one meant for level 1 is given level 2.
	ErasedToHighest float64 `json:"erased_to_highest"`
	FirstToSecond   float64 `json:"first_to_second"`
	// ProgrammingErrors lists any others.
	ProgrammingErrors []ProgrammingError `json:"programming_errors,omitempty"`
}

// A ProgrammingError gives a cell that was meant for one level the voltage of another.
type ProgrammingError struct {
	From        int     `json:"from"`
	To          int     `json:"to"`
	Probability float64 `json:"probability"` // among the cells that are meant for From
}

func (e ProgrammingError) hasLevelsOf(other ProgrammingError) bool {
	return e.From == other.From && e.To == other.To
}

// allErrors lists the programming errors, with those that have fields of their own.
func (w Wear) allErrors() (all []ProgrammingError) {
	if w.ErasedToHighest != 0 {
		all = append(all, ProgrammingError{0, len(w.Levels) - 1, w.ErasedToHighest})
	}
	if w.FirstToSecond != 0 {
		all = append(all, ProgrammingError{1, 2, w.FirstToSecond})
	}
	return append(all, w.ProgrammingErrors...)
}

func (w Wear) check() error {
	if singlePages[len(w.Levels)] == nil {
		return fmt.Errorf("there are %d levels; a cell has 2, 4, 8 or 16", len(w.Levels))
	}
	for k, l := range w.Levels {
		for i, value := range []float64{l.Sigma, l.Alpha, l.Beta} {
			inRange := value >= 1e-12 && value <= 1e12
			if value != 0 && !inRange {
				return fmt.Errorf("level %d has %s = %g; it must be positive, from 1e-12 to 1e12, or be left out", k, []string{"sigma", "alpha", "beta"}[i], value)
			}
		}
		switch {
		case l == Level{Mu: l.Mu}:
			return fmt.Errorf(`level %d has no spread; it needs a "sigma", an "alpha" or a "beta"`, k)
		case !(math.Abs(l.Mu) <= 1e12):
			return fmt.Errorf("level %d has mu = %g; it must be within ±1e12", k, l.Mu)
		case k > 0 && l.Mu <= w.Levels[k-1].Mu:
			return fmt.Errorf("the levels are out of order: level %d has mu = %g, which is not above the %g of level %d", k, l.Mu, w.Levels[k-1].Mu, k-1)
		}
	}
	return w.checkErrors()
}

func (w Wear) checkErrors() error {
	for i, value := range []float64{w.ErasedToHighest, w.FirstToSecond} {
		if !(value >= 0 && value < 0.5) {
			return fmt.Errorf("%s is %g; it must be a probability below 0.5", []string{"erased_to_highest", "first_to_second"}[i], value)
		}
	}
	all, totals := w.allErrors(), make([]float64, len(w.Levels))
	for i, e := range all {
		name := fmt.Sprintf("the programming error from level %d to level %d", e.From, e.To)
		switch {
		case min(e.From, e.To) < 0 || max(e.From, e.To) >= len(w.Levels):
			return fmt.Errorf("%s is outside the cell, whose levels count from 0 to %d", name, len(w.Levels)-1)
		case e.From == e.To:
			return fmt.Errorf("%s is no error; leave it out", name)
		case slices.ContainsFunc(all[:i], e.hasLevelsOf):
			return fmt.Errorf("%s is given twice", name)
		case !(e.Probability >= 0):
			return fmt.Errorf("%s has the probability %g", name, e.Probability)
		}
		totals[e.From] += e.Probability
		if totals[e.From] >= 0.5 {
			return fmt.Errorf("the programming errors from level %d have the probability %g; it must be below 0.5", e.From, totals[e.From])
		}
	}
	return nil
}

// checkLike refuses a stage that cannot be interpolated with another. No rate lies between a tail's and none.
func (w Wear) checkLike(other Wear) error {
	if len(w.Levels) != len(other.Levels) {
		return fmt.Errorf("there are %d levels, and at %g cycles %d", len(w.Levels), other.Cycles, len(other.Levels))
	}
	for k, l := range w.Levels {
		o := other.Levels[k]
		for i, rates := range [][2]float64{{l.Alpha, o.Alpha}, {l.Beta, o.Beta}} {
			if (rates[0] == 0) != (rates[1] == 0) {
				return fmt.Errorf("level %d differs from the stage at %g cycles in having %q; give it at every stage, or at none", k, other.Cycles, []string{"alpha", "beta"}[i])
			}
		}
	}
	return nil
}

// towards returns the wear at some cycles between this stage and the next.
func (w Wear) towards(next Wear, cycles float64) Wear {
	between := func(x, y float64) float64 { return x + (y-x)*(cycles-w.Cycles)/(next.Cycles-w.Cycles) }
	mixed := Wear{Cycles: cycles, ErasedToHighest: between(w.ErasedToHighest, next.ErasedToHighest), FirstToSecond: between(w.FirstToSecond, next.FirstToSecond)}
	for k, x := range w.Levels {
		y := next.Levels[k]
		mixed.Levels = append(mixed.Levels, Level{between(x.Mu, y.Mu), between(x.Sigma, y.Sigma), between(x.Alpha, y.Alpha), between(x.Beta, y.Beta)})
	}
	for _, e := range slices.Concat(w.ProgrammingErrors, next.ProgrammingErrors) {
		if !slices.ContainsFunc(mixed.ProgrammingErrors, e.hasLevelsOf) {
			e.Probability = between(w.listed(e), next.listed(e))
			mixed.ProgrammingErrors = append(mixed.ProgrammingErrors, e)
		}
	}
	return mixed
}

// listed returns the probability that ProgrammingErrors gives to an error between the same levels.
func (w Wear) listed(e ProgrammingError) float64 {
	i := slices.IndexFunc(w.ProgrammingErrors, e.hasLevelsOf)
	if i < 0 {
		return 0
	}
	return w.ProgrammingErrors[i].Probability
}

// byLevel holds a number for each level that may have been meant.
type byLevel = []float64

// mix applies the programming errors to a quantity that is linear in a level's law.
func (w Wear) mix(of func(Level) float64) byLevel {
	n := len(w.Levels)
	own, lost, mixed := make(byLevel, n), make(byLevel, n), make(byLevel, n)
	for k, l := range w.Levels {
		own[k] = of(l)
	}
	for _, e := range w.allErrors() {
		lost[e.From] += e.Probability
		mixed[e.From] += e.Probability * own[e.To]
	}
	for k := range mixed {
		mixed[k] += (1 - lost[k]) * own[k]
	}
	return mixed
}

// Densities returns the density of a voltage, for each level that may have been meant.
func (w Wear) Densities(voltage float64) []float64 {
	return w.mix(func(l Level) float64 { return l.density(voltage) })
}

// Density is [Wear.Densities] for the first four levels.
func (w Wear) Density(voltage float64) [Levels]float64 {
	var first [Levels]float64
	copy(first[:], w.Densities(voltage))
	return first
}

func (w Wear) mass(low, high float64) byLevel {
	return w.mix(func(l Level) float64 { return l.mass(low, high) })
}
