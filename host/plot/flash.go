package plot

import (
	"fmt"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"

	"github.com/scldpc/scldpc/host/flash"
)

// FlashCell draws the density of each level's voltage on a logarithmic axis, which shows
// the tails and the programming errors, and the thresholds as upright lines.
func FlashCell(path string, c *flash.Cell, title string) error {
	const samples, depth = 800, 1e-6
	first, last := c.Levels[0], c.Levels[len(c.Levels)-1]
	low, high := first.Mu-reach(first, first.Beta), last.Mu+reach(last, last.Alpha)
	curves := make([]plotter.XYs, len(c.Levels))
	peak := 0.0
	for i := range samples + 1 {
		voltage := low + (high-low)*float64(i)/samples
		for level, density := range c.Densities(voltage) {
			curves[level], peak = append(curves[level], plotter.XY{X: voltage, Y: max(density, 1e-300)}), max(peak, density)
		}
	}
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, "Threshold voltage", "Density"
	p.Y.Scale, p.Y.Tick.Marker, p.Legend.Top = plot.LogScale{}, plot.TickerFunc(decades), true
	for i, threshold := range c.Thresholds {
		line := &plotter.Line{XYs: plotter.XYs{{X: threshold, Y: peak * depth}, {X: threshold, Y: 2 * peak}}, LineStyle: plotter.DefaultLineStyle}
		line.Color, line.Dashes = color.Gray{Y: 110}, []vg.Length{3, 2}
		p.Add(line)
		if i == 0 {
			p.Legend.Add("reads", line)
		}
	}
	for level, curve := range curves {
		line := &plotter.Line{XYs: curve, LineStyle: plotter.DefaultLineStyle}
		line.Color, line.Width = plotutil.DarkColors[level%len(plotutil.DarkColors)], 1.5
		p.Add(line)
		p.Legend.Add(fmt.Sprintf("level %d (%s)", level, c.Label(level)), line)
	}
	keyRoom := 1.0 / 8
	if len(c.Levels) > flash.Levels {
		keyRoom = 1.0 / 3 // it then reaches down beside the last level
	}
	p.X.Max, p.Y.Min, p.Y.Max = high+(high-low)*keyRoom, peak*depth, 10*peak
	return save(p, 18*vg.Centimeter, 11*vg.Centimeter, path)
}

// reach returns how far to draw a level on the side whose tail has a rate, which is 0 if it has none.
func reach(l flash.Level, rate float64) float64 {
	const widths = 4
	switch {
	case rate > 0:
		return widths*l.Sigma + widths/rate
	case l.Sigma > 0:
		return widths * l.Sigma
	}
	return 1 / max(l.Alpha, l.Beta) // a margin beside a sharp edge
}
