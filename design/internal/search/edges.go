package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/scldpc/scldpc/design/internal/cost"
)

// An edge gets one draw a visit, where a column of a cycleChain gets many, so its chain runs hotter.
const firstEdgeUphill, lastEdgeUphill = 0.3, 0.003

// An edgeChain minimises the cost of cycles on a base matrix of any form.
type edgeChain struct {
	cycles *cost.Edges
	random *rand.Rand
	spread spread
	thermostat
	conditional
}

func newEdgeChain(p *Problem, start cost.Matrix, stream int) *edgeChain {
	return &edgeChain{
		cycles: cost.NewEdges(p.Shape, p.cycleWeights(), start), random: p.random(stream), spread: newSpread(p),
		thermostat: newThermostat(p), conditional: conditional{field: make([]float64, p.Choices())},
	}
}

func (c *edgeChain) state() (cost.Matrix, float64, int64) {
	return c.cycles.Matrix(), c.cycles.Total() * c.spread.discount(c.cycles.Matrix()), c.cycles.Work
}

func (c *edgeChain) copyFrom(other *edgeChain) { c.cycles.CopyFrom(other.cycles) }

func (c *edgeChain) visit(j int, progress float64) {
	for i := range c.cycles.Degree(j) {
		c.steer(firstEdgeUphill * math.Pow(lastEdgeUphill/firstEdgeUphill, progress))
		c.redraw(i, j)
	}
}

// redraw proposes an entry by the cycles that would pass it once. A Metropolis test on the exact
// change then allows for those that pass it again, as they often do among parallel edges.
func (c *edgeChain) redraw(i, j int) {
	cycles := c.cycles
	column := cycles.Matrix()[j]
	old := column[i]
	reward := func(e cost.Entry) float64 { return cycles.Total() * c.spread.gain(column, i, e.Component) }
	oldChoice := slices.Index(cycles.Pattern, old.Component)*cycles.Z + old.Power

	cycles.Field(i, j, c.field)
	for choice := range c.field {
		e := cycles.Entry(choice)
		c.field[choice] -= reward(e)
		if !cycles.Allows(column, i, j, e) {
			c.field[choice] = math.Inf(1)
		}
	}
	c.set(0, len(c.field), c.temperature)
	cycles.Work += int64(len(c.field)*(8+4*len(column)) + 12*len(c.choices))
	c.uphillSum += c.uphill(oldChoice)

	choice := c.draw(c.random)
	if choice == oldChoice {
		return
	}
	e := cycles.Entry(choice)
	foreseen := c.field[choice] + reward(e) - c.field[oldChoice] - reward(old)
	before := cycles.Open(i, j)
	if !accepts(c.random, (cycles.Try(e)-before-foreseen)/c.temperature) {
		e = old
	}
	cycles.Close(e)
}

// startOnBase draws the components from the distribution, and the powers at random, as far as
// the shape allows them.
func (p *Problem) startOnBase(r *rand.Rand) cost.Matrix {
	m := make(cost.Matrix, p.Kappa)
	for j := range m {
		m[j] = slices.Repeat([]cost.Entry{{Component: -1}}, p.Degree(j))
		for i := range m[j] {
			// The least of exponential clocks is a draw by their rates.
			earliest := math.Inf(1)
			for choice := range p.Choices() {
				const leastShare = 1e-9 // parallel edges may need a component that has none
				clock := r.ExpFloat64() / max(p.Distribution[choice/p.Z], leastShare)
				if clock < earliest && p.Allows(m[j], i, j, p.Entry(choice)) {
					m[j][i], earliest = p.Entry(choice), clock
				}
			}
		}
	}
	return m
}
