package flash

import (
	"encoding/json"
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// A Cell is the channel from the level that was meant to the bin that is read.
type Cell struct {
	Wear
	Page       Page      `json:"page"`
	RBER       float64   `json:"rber"`
	Thresholds []float64 `json:"thresholds"` // placed for the most mutual information
	// Table[bin][level] is the probability of a bin. Bin i lies below threshold i.
	Table [][]float64 `json:"-"`
	// Transition is Table for a cell of four levels, and nil for any other.
	Transition  [][Levels]float64 `json:"transition"`
	Information float64           `json:"information"` // between level and bin, in bits

	gray grayMap
}

// MarshalJSON writes the table as "transition", whatever the number of levels.
func (c Cell) MarshalJSON() ([]byte, error) {
	type fields Cell
	return json.Marshal(struct {
		fields
		Transition [][]float64 `json:"transition"`
	}{fields(c), c.Table})
}

// Bits returns the bits that a level stores in the cell's page, and how many they are.
func (c *Cell) Bits(level int) (value, count int) { return c.gray.bits(c.Page, level) }

// Label returns all the bits that a level stores, with the lower page's last.
func (c *Cell) Label(level int) string { return c.gray.label(level) }

// read returns the cell at some wear, for options that are resolved.
func (o Options) read(cycles float64, reads int) *Cell {
	w := o.Profile.at(cycles)
	levels := len(w.Levels)
	c := &Cell{Wear: w, Page: o.Page, Thresholds: w.bestThresholds(reads), Information: math.Log2(float64(levels))}
	c.gray, _ = o.Profile.grayMap() // the profile has been checked
	for ends := edges(c.Thresholds); len(ends) > 1; ends = ends[1:] {
		mass := w.mass(ends[0], ends[1])
		c.Table, c.Information = append(c.Table, mass), c.Information-doubt(mass)/float64(levels)/math.Ln2
		if levels == Levels {
			c.Transition = append(c.Transition, [Levels]float64(mass))
		}
	}
	if reads != o.hardReads() {
		c.RBER = o.read(cycles, o.hardReads()).RBER
		return c
	}
	for bin, mass := range c.Table {
		for level, probability := range mass {
			meant, count := c.Bits(level)
			got, _ := c.Bits(bin)
			c.RBER += probability * float64(bits.OnesCount(uint(meant^got))) / float64(count*levels)
		}
	}
	return c
}

// AtCycles returns the cell after so many P/E cycles.
func (o Options) AtCycles(cycles float64) (*Cell, error) {
	o, err := o.resolve()
	if err != nil {
		return nil, err
	}
	stages := o.Profile.Wear
	if first, last := stages[0].Cycles, stages[len(stages)-1].Cycles; !(cycles >= first && cycles <= last) {
		return nil, fmt.Errorf("the profile covers %g to %g P/E cycles, not %g", first, last, cycles)
	}
	return o.read(cycles, o.Reads), nil
}

// AtRBER returns the cell at the earliest wear that has the given raw bit error rate.
func (o Options) AtRBER(rber float64) (*Cell, error) {
	cycles, err := o.CyclesAt(rber)
	if err != nil {
		return nil, err
	}
	return o.AtCycles(cycles)
}

// CyclesAt returns the earliest wear that has the given raw bit error rate.
func (o Options) CyclesAt(rber float64) (float64, error) {
	o, err := o.resolve()
	if err != nil {
		return 0, err
	}
	// A rate that was printed to six digits still names the stage that it came from.
	const tolerance = 1e-5
	rate := func(cycles float64) float64 { return o.read(cycles, o.hardReads()).RBER }
	excess := func(rate float64) float64 { return math.Log(max(rate, 1e-300) / rber) }
	var rates []float64
	for i, w := range o.Profile.Wear {
		rates = append(rates, rate(w.Cycles))
		switch {
		case math.Abs(rates[i]-rber) <= tolerance*rber:
			return w.Cycles, nil
		case i > 0 && rber > min(rates[i-1], rates[i]) && rber < max(rates[i-1], rates[i]):
			f := func(cycles float64) float64 { return excess(rate(cycles)) }
			return root(f, o.Profile.Wear[i-1].Cycles, w.Cycles, excess(rates[i-1]), excess(rates[i])), nil
		}
	}
	if len(rates) == 1 {
		return 0, fmt.Errorf("the profile cannot reach an RBER of %g: its one stage, at %g P/E cycles, has %.6g", rber, o.Profile.Wear[0].Cycles, rates[0])
	}
	return 0, fmt.Errorf("the profile cannot reach an RBER of %g: over its %g to %g P/E cycles, RBER lies between %.6g and %.6g",
		rber, o.Profile.Wear[0].Cycles, o.Profile.Wear[len(rates)-1].Cycles, slices.Min(rates), slices.Max(rates))
}
