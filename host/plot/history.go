package plot

import (
	"fmt"
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/scldpc/scldpc/host/profile"
)

// History draws a frame's wrong nodes, of n in all, by position and iteration. Where
// several nodes share a column of the picture, more wrong ones make it darker.
func History(path string, h profile.History, n int) error {
	const zoom = 8 // so that no viewer blurs the cells
	columns := min(n, 240)
	cells := image.NewGray(image.Rect(0, 0, zoom*columns, zoom*len(h.Wrong)))
	counts, most := make([][]float64, len(h.Wrong)), 1.0
	for iteration, wrong := range h.Wrong {
		counts[iteration] = make([]float64, columns)
		for _, node := range wrong {
			count := &counts[iteration][int(node)*columns/n]
			*count++
			most = max(most, *count)
		}
	}
	for y := range cells.Rect.Dy() {
		for x := range cells.Rect.Dx() {
			count := counts[len(counts)-1-y/zoom][x/zoom]
			cells.SetGray(x, y, color.Gray{Y: uint8(255 * (1 - math.Sqrt(count/most)))})
		}
	}
	p := plot.New()
	p.Title.Text = fmt.Sprintf("Wrong nodes of frame %d: %s, (%d, %d)", h.Frame, h.Kind, h.A, h.B)
	p.X.Label.Text, p.Y.Label.Text = "Position", "Iteration"
	p.Add(plotter.NewImage(cells, 0, -0.5, float64(n), float64(len(h.Wrong))-0.5))
	return save(p, 16*vg.Centimeter, 11*vg.Centimeter, path)
}
