package plan

import (
	"math"
	"slices"

	"github.com/scldpc/scldpc/host/flash"
)

// Cells give the decoder Width inputs for each symbol that the sampler draws.
//
// A Flash cell is not symmetric, so the all-zero word will not do. Instead the frame is
// the all-zero word plus a random one, which the reader knows and takes off again. A symbol
// is then a pair: the level that this coset put in a cell, and the bin that was read.
type Cells struct {
	Width  int
	Inputs []float32 // by symbol; whole numbers for an int8 decoder
}

// Sites returns the number of cells that hold a frame of so many inputs. Random bits fill up the last.
func (c *Cells) Sites(inputs int) int { return wholeGroups(inputs, c.Width) }

func (p *Plan) setCells(t Task, key [2]uint32) error {
	cell, err := t.Channel.Flash.AtRBER(t.Channel.At)
	if err != nil {
		return err
	}
	llrs := newCellDistribution(cell, p.Graph)
	p.Decoder = newDecoder(t.Decoder, llrs.likeGaussian(), p.Graph, llrs.digitBits)
	p.Sampler = llrs.sampler(p.Decoder, key)
	return nil
}

// A cellDistribution is the distribution of the LLRs that a cell gives.
type cellDistribution struct {
	probability []float64
	llrs        [][]float64 // by symbol
	digitBits   int
}

// newCellDistribution takes the longest digits that neither a cell nor a field's symbol cuts. If a
// digit is the whole cell, its LLRs lose nothing.
func newCellDistribution(c *flash.Cell, g *Graph) *cellDistribution {
	_, bits := c.Bits(0)
	l := &cellDistribution{digitBits: bits}
	for bits%l.digitBits != 0 || g.SymbolBits()%l.digitBits != 0 {
		l.digitBits--
	}
	mask := 1<<l.digitBits - 1
	for _, masses := range c.Table {
		// cost is −log P(bin | a digit's value), on a grid on which floats subtract exactly.
		cost := func(shift, value int) float64 {
			sum := 0.0
			for level, mass := range masses {
				if stored, _ := c.Bits(level); stored>>shift&mask == value {
					sum += mass
				}
			}
			return math.Round(4096*min(-math.Log(sum), certainLLR)) / 4096
		}
		for level, mass := range masses {
			coset, _ := c.Bits(level)
			var llrs []float64
			for shift := 0; shift < bits; shift += l.digitBits {
				for value, own := 1, coset>>shift&mask; value <= mask; value++ {
					llrs = append(llrs, cost(shift, own^value)-cost(shift, own))
				}
			}
			// Rounding hides the last bits of exp and erfc, in which machines differ.
			l.probability, l.llrs = append(l.probability, float64(float32(mass/float64(len(masses))))), append(l.llrs, llrs)
		}
	}
	return l
}

// likeGaussian returns the Gaussian distribution by which an int8 decoder chooses its steps. It
// has the same mean, but for LLRs so large that they would be clipped anyway.
func (l *cellDistribution) likeGaussian() llrDistribution {
	mean := 0.0
	for symbol, llrs := range l.llrs {
		for _, llr := range llrs {
			mean += l.probability[symbol] * clip(llr, largestUsefulLLR) / float64(len(llrs))
		}
	}
	return gaussianLLRs(max(mean, 1e-3))
}

// MostCellInputs is the largest Width of [Cells].
const MostCellInputs = 3

func (l *cellDistribution) sampler(d Decoder, key [2]uint32) Sampler {
	var inputs []float32
	for _, llr := range slices.Concat(l.llrs...) {
		if d.Quantised() {
			llr = d.Input(llr)
		}
		inputs = append(inputs, float32(llr))
	}
	width := len(l.llrs[0])
	if len(l.llrs) > Symbols || width > MostCellInputs {
		return Sampler{Key: key, Table: newTable(l.probability, inputs, nil)}
	}
	var probability [Symbols]float64
	cells := &Cells{Width: width, Inputs: make([]float32, Symbols*width)}
	copy(probability[:], l.probability)
	copy(cells.Inputs, inputs)
	return Sampler{Key: key, Alias: newAlias(probability), Cells: cells}
}
