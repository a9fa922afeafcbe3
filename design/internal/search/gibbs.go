package search

import (
	"math"
	"math/rand/v2"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/scldpc/scldpc/design/internal/cost"
)

// horizon is the excess cost, in temperatures, past which a choice is never drawn.
const horizon = 16

// A conditional is the Gibbs distribution of one entry given the rest of its column.
type conditional struct {
	fresh      bool
	field      []float64
	choices    []int     // those within the horizon
	cumulative []float64 // of their probabilities, not normalised
}

// set computes the distribution over the choices first…stop−1 from the field.
func (c *conditional) set(first, stop int, temperature float64) {
	field := c.field[first:stop]
	lowest := field[0]
	for _, value := range field {
		if value < lowest {
			lowest = value
		}
	}
	c.fresh, c.choices, c.cumulative = true, c.choices[:0], c.cumulative[:0]
	sum, limit := 0.0, lowest+horizon*temperature
	for k, value := range field {
		if value <= limit {
			sum += math.Exp((lowest - value) / temperature)
			c.choices, c.cumulative = append(c.choices, first+k), append(c.cumulative, sum)
		}
	}
}

func (c *conditional) draw(r *rand.Rand) int {
	return c.choices[sort.SearchFloat64s(c.cumulative, r.Float64()*c.cumulative[len(c.cumulative)-1])]
}

// uphill returns the probability of drawing a choice that costs more than this one.
func (c *conditional) uphill(choice int) float64 {
	sum, previous := 0.0, 0.0
	for k, upTo := range c.cumulative {
		if c.field[c.choices[k]] > c.field[choice] {
			sum += upTo - previous
		}
		previous = upTo
	}
	return sum / previous
}

// A sampler draws entries of the open column by their cost in cycles.
type sampler struct {
	cycles       *cost.Cycles
	random       *rand.Rand
	spread       spread
	powersOnly   bool
	conditionals []conditional
	thermostat
}

func newSampler(p *Problem, start cost.Matrix, powersOnly bool, stream, threads int) *sampler {
	s := &sampler{
		cycles: cost.NewCycles(p.Shape, p.cycleWeights(), start), random: p.random(stream),
		powersOnly: powersOnly, conditionals: make([]conditional, p.Gamma),
		thermostat: newThermostat(p),
	}
	s.cycles.Threads = threads
	s.spread = newSpread(p)
	if p.ObjectWeights != nil {
		s.spread = s.spread.times(1.0 / objectDegree)
	}
	for i := range s.conditionals {
		s.conditionals[i].field = make([]float64, s.cycles.Choices())
	}
	return s
}

// open opens a column, and steers the temperature toward the one at which a draw
// goes uphill with the target probability.
func (s *sampler) open(j int, target float64) []cost.Entry {
	s.steer(target)
	column := s.cycles.Open(j)
	s.forget(-1)
	for i, e := range column {
		s.uphillSum += s.conditional(column, i).uphill(s.cycles.Choice(e)) / float64(len(column))
	}
	return column
}

// forget drops the distributions of all entries but one.
func (s *sampler) forget(except int) {
	for i := range s.conditionals {
		s.conditionals[i].fresh = i == except
	}
}

func (s *sampler) conditional(column []cost.Entry, i int) *conditional {
	c := &s.conditionals[i]
	if !c.fresh {
		s.cycles.Field(column, i, c.field)
		for k := 0; s.spread.weight != 0 && k < len(s.cycles.Pattern); k++ {
			reward := s.cycles.Total() * s.spread.gain(column, i, s.cycles.Pattern[k])
			floats.AddConst(-reward, c.field[k*s.cycles.Z:][:s.cycles.Z])
		}
		first, stop := 0, len(c.field)
		if s.powersOnly {
			first = s.cycles.Choice(cost.Entry{Component: column[i].Component})
			stop = first + s.cycles.Z
		}
		c.set(first, stop, s.temperature)
		s.cycles.Work += int64(stop - first + 12*len(c.choices))
	}
	return c
}

// draw returns a value for entry i, given the rest of the column.
func (s *sampler) draw(column []cost.Entry, i int) cost.Entry {
	s.cycles.Work += 15
	return s.cycles.Entry(s.conditional(column, i).draw(s.random))
}
