package plot

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/scldpc/scldpc/host/code"
)

var structureInk = color.NRGBA{R: 0x00, G: 0x55, B: 0x99, A: 0xff}

// Distribution draws the share of a coupled code's edges that lies in each
// component, beside the uniform share.
func Distribution(path string, c *code.Code) error {
	s, ok := c.Chain()
	if !ok {
		return errors.New("only a coupled code has an edge distribution, and this matrix has no partition")
	}
	shares := componentShares(s)
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = c.Name(), "component", "share of the edges"
	bars := &plotter.Histogram{Width: 1, FillColor: structureInk}
	for component, share := range shares {
		x := float64(component)
		bars.Bins = append(bars.Bins, plotter.HistogramBin{Min: x - 0.4, Max: x + 0.4, Weight: share})
	}
	uniform := plotter.NewFunction(func(float64) float64 { return 1 / float64(len(shares)) })
	uniform.Dashes = []vg.Length{4, 3}
	p.Add(bars, uniform)
	p.Legend.Add("uniform", uniform)
	p.Legend.Top = true
	p.Y.Max = 1.15 * max(slices.Max(shares), 1/float64(len(shares))) // room for the legend
	p.X.Tick.Marker = wholeTicks(len(shares)-1, 20)
	return save(p, 14*vg.Centimeter, 9*vg.Centimeter, path)
}

func componentShares(s code.Coupling) []float64 {
	shares := make([]float64, s.Memory()+1)
	edges := s.Edges()
	for _, e := range edges {
		shares[e.Component] += 1 / float64(len(edges))
	}
	return shares
}

// wholeTicks marks 0…last at no more than so many round steps.
func wholeTicks(last, steps int) plot.ConstantTicks {
	step := 1
	for k := 0; last/step > steps; k++ {
		step = step * []int{4, 5, 4}[k%3] / 2 // 1, 2, 5, 10, …
	}
	var ticks plot.ConstantTicks
	for value := 0; value <= last; value += step {
		ticks = append(ticks, plot.Tick{Value: float64(value), Label: fmt.Sprint(value)})
	}
	return ticks
}

// Matrix draws a parity-check matrix, with a mark for each nonzero circulant.
func Matrix(path string, c *code.Code) error {
	rows, columns := float64(c.BlockRows()), float64(c.BlockColumns())
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = c.Name(), "column", "row"
	if c.Z() > 1 {
		p.X.Label.Text, p.Y.Label.Text = fmt.Sprintf("block column (z = %d)", c.Z()), "block row"
	}
	// The axis counts downward, as the rows of a matrix do.
	p.Add(plotter.NewImage(matrixImage(c), 0, -rows, columns, 0))
	down := wholeTicks(c.BlockRows(), 8)
	for k := range down {
		down[k].Value *= -1
	}
	p.X.Tick.Marker, p.Y.Tick.Marker = wholeTicks(c.BlockColumns(), 12), down
	const width = 22 * vg.Centimeter
	return save(p, width, width*vg.Length(min(max(rows/columns, 0.25), 1))+2*vg.Centimeter, path)
}

// matrixImage paints the circulants, each at least one pixel large.
func matrixImage(c *code.Code) *image.Paletted {
	const width = 1200
	rows, columns := c.BlockRows(), c.BlockColumns()
	height := min(max(width*rows/columns, width/4), width)
	picture := image.NewPaletted(image.Rect(0, 0, width, height), color.Palette{color.Gray{Y: 0xf6}, structureInk})
	extent := func(k, count, pixels int) (first, stop int) {
		first = k * pixels / count
		return first, max(first+1, (k+1)*pixels/count)
	}
	for i := range rows {
		top, bottom := extent(i, rows, height)
		for _, block := range c.BlockRow(i) {
			left, right := extent(block.Column, columns, width)
			for y := top; y < bottom; y++ {
				for x := left; x < right; x++ {
					picture.SetColorIndex(x, y, 1)
				}
			}
		}
	}
	return picture
}
