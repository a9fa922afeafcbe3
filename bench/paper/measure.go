package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
)

// A depth is how much work the figures get. Both depths use one results file, so the full
// run goes on from the quick one's frames.
type depth struct {
	name      string
	errors    float64 // to count at a point
	work      float64 // multiplies a figure's frames and effort
	estimates bool
}

var (
	quick = depth{name: "quick", errors: 20, work: 1.0 / 16}
	full  = depth{name: "full", errors: 60, work: 1, estimates: true}
)

// times returns the depth with all its limits multiplied.
func (d depth) times(factor float64) depth {
	d.errors, d.work = d.errors*factor, d.work*factor
	return d
}

// A point is what scldpc simulate or floor prints, and scldpc plot reads.
type point struct {
	Code      string  `json:"code"`
	Channel   string  `json:"channel"`
	At        float64 `json:"at"`
	FER       float64 `json:"fer"`
	Low       float64 `json:"fer_low"`
	High      float64 `json:"fer_high"`
	Estimated bool    `json:"estimated"`

	// The BSC and Flash give these too.
	UBER     *float64 `json:"uber,omitempty"`
	UBERLow  *float64 `json:"uber_low,omitempty"`
	UBERHigh *float64 `json:"uber_high,omitempty"`

	// Only simulate gives these two, and only floor the rest.
	Frames      int64    `json:"frames"`
	FrameErrors int64    `json:"frame_errors"`
	Cured       float64  `json:"cured_by_float32"`
	Warnings    []string `json:"warnings"`
}

func (f figure) simulateCommand(code, at string, d depth) string {
	return fmt.Sprintf("simulate %s --at %s %s --errors %.0f --frames %.0f", code, at, f.flags, math.Ceil(d.errors), math.Ceil(f.frames*d.work))
}

func (f figure) floorCommand(code, at string, d depth) string {
	return fmt.Sprintf("floor %s --at %s %s --effort %.3g --rounds 8", code, at, f.flags, f.effort*d.work)
}

// measure returns the points of each curve.
func (f figure) measure(ctx context.Context, t *tool, d depth) ([][]point, error) {
	points := make([][]point, len(f.curves))
	for i, c := range f.curves {
		var commands []string
		for _, at := range c.counted {
			commands = append(commands, f.simulateCommand(c.code, fmt.Sprint(at), d))
		}
		if d.estimates {
			for _, at := range c.estimated {
				commands = append(commands, f.floorCommand(c.code, fmt.Sprint(at), d))
			}
		}
		for _, command := range commands {
			p, err := ask[point](ctx, t, command+" --out results.csv")
			if err != nil {
				return nil, err
			}
			points[i] = append(points[i], p)
		}
	}
	return points, nil
}

// draw plots these points alone, though the results file holds those of every figure.
func (f figure) draw(ctx context.Context, t *tool, d depth, points [][]point) error {
	var lines []byte
	for _, p := range slices.Concat(points...) {
		line, err := json.Marshal(p)
		if err != nil {
			return err
		}
		lines = fmt.Appendf(lines, "%s\n", line)
	}
	stem := filepath.Join(d.name, f.name)
	if err := os.WriteFile(t.path(stem+".json"), lines, 0o666); err != nil {
		return err
	}
	_, err := t.run(ctx, "plot", stem+".json", "-o", stem+".png", "--title", f.title, "--rate", cmp.Or(f.rate, "fer"))
	return err
}
