package plot

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/scldpc/scldpc/host/threshold"
)

// Wave draws the error rate along a chain, with a curve for each of some iterations. With no
// chain, it draws the error rate against the iterations.
func Wave(path, title string, w threshold.Wave) error {
	if len(w.Snapshots) == 0 {
		return errors.New("the wave has no snapshots to draw")
	}
	p := plot.New()
	p.Title.Text, p.Y.Label.Text = title, "Bit error rate"
	draw := drawProfiles
	if len(w.End().Replicas) == 1 {
		draw = drawDescent
	}
	if err := draw(p, w); err != nil {
		return err
	}
	p.Y.Min = 0
	return save(p, 18*vg.Centimeter, 11*vg.Centimeter, path)
}

func drawDescent(p *plot.Plot, w threshold.Wave) error {
	var points plotter.XYs
	for _, s := range w.Snapshots {
		points = append(points, plotter.XY{X: float64(s.Iterations), Y: s.BER})
	}
	line, err := plotter.NewLine(points)
	if err != nil {
		return err
	}
	line.Color, line.Width = structureInk, 1.5
	p.Add(line)
	p.X.Label.Text, p.X.Tick.Marker = "Iteration", wholeTicks(w.End().Iterations, 10)
	return nil
}

func drawProfiles(p *plot.Plot, w threshold.Wave) error {
	const (
		mostCurves = 10
		lightest   = 0.8  // of the palette, which ends in white
		keyRoom    = 0.22 // beside the curves, as a part of their width
	)
	inks := moreland.ExtendedBlackBody()
	inks.SetMax(1)
	curves := min(mostCurves, len(w.Snapshots))
	for k := range curves {
		along := float64(k) / float64(max(curves-1, 1))
		s := w.Snapshots[int(math.Round(along*float64(len(w.Snapshots)-1)))]
		var points plotter.XYs
		for replica, rate := range s.Replicas {
			points = append(points, plotter.XY{X: float64(replica), Y: rate})
		}
		line, err := plotter.NewLine(points)
		if err != nil {
			return err
		}
		if line.Color, err = inks.At(lightest * along); err != nil {
			return err
		}
		line.Width = 1.5
		p.Add(line)
		p.Legend.Add(fmt.Sprint("iteration ", s.Iterations), line)
	}
	last := len(w.End().Replicas) - 1
	p.X.Label.Text, p.X.Tick.Marker, p.X.Max = "Replica", wholeTicks(last, 10), float64(last)*(1+keyRoom)
	p.Legend.Top, p.Legend.TextStyle.Font.Size = true, 10
	return nil
}
