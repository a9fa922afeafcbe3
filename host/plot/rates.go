package plot

import (
	"cmp"
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/scldpc/scldpc/host/results"
)

// A Rate is what the vertical axis shows.
type Rate string

// The rates.
const (
	FER  Rate = "fer"
	BER  Rate = "ber"
	UBER Rate = "uber"
)

// Rates lists every rate.
func Rates() []Rate { return []Rate{FER, BER, UBER} }

// Options adjust a plot of error rates.
type Options struct {
	Rate  Rate // default FER
	Title string
}

// ErrorRates draws a curve for each code and decoder on a logarithmic axis, with
// 95% intervals as bars. A point with no errors is an arrow down from its bound, and
// an estimated one is hollow, on a dashed line.
func ErrorRates(path string, points []results.Point, o Options) error {
	rate := cmp.Or(o.Rate, FER)
	curves, err := newCurves(points, rate)
	if err != nil {
		return err
	}
	family, err := points[0].Family()
	if err != nil {
		return err
	}
	p := plot.New()
	p.Title.Text, p.X.Label.Text = o.Title, family.Axis
	p.Y.Label.Text = map[Rate]string{FER: "Frame error rate", BER: "Bit error rate", UBER: "Uncorrectable bit error rate"}[rate]
	p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, plot.TickerFunc(decades)
	// Curves fall to the right in dB and to the left in probability. The key goes under them.
	p.Legend.Left = family.Decibels
	p.Legend.TextStyle.Font.Size, p.Legend.Padding, p.Legend.YOffs = 10, 1, 6
	p.Legend.XOffs = -4
	if p.Legend.Left {
		p.Legend.XOffs = 4
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 225}, color.Gray{Y: 225}
	p.Add(grid)
	bounds := false
	for _, c := range curves {
		p.Add(c)
		p.Legend.Add(c.name, c)
		bounds = bounds || slices.ContainsFunc(c.marks, mark.isBound)
	}
	if slices.ContainsFunc(points, func(p results.Point) bool { return p.Estimated }) {
		p.Legend.Add("estimated, not counted", newCurve("", len(curveColours)-1))
	}
	if bounds {
		p.Legend.Add("no errors seen: upper bound", boundKey{})
	}
	p.Y.Min = math.Pow(10, math.Floor(math.Log10(p.Y.Min)))
	p.Y.Max = max(10*p.Y.Min, math.Pow(10, math.Ceil(math.Log10(p.Y.Max))))
	pad := cmp.Or((p.X.Max-p.X.Min)*0.04, math.Abs(p.X.Max)*0.1, 1)
	p.X.Min, p.X.Max, p.X.Tick.Marker = p.X.Min-pad, p.X.Max+pad, plot.TickerFunc(roundSteps)
	return save(p, 16*vg.Centimeter, 11*vg.Centimeter, path)
}

// roundSteps labels four to ten multiples of a step of 1, 2 or 5 times a power of ten, as
// operating points usually are.
func roundSteps(low, high float64) (ticks []plot.Tick) {
	least := (high - low) / 10
	step := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{2, 2.5, 2} {
		if step < least {
			step *= factor
		}
	}
	for k, first := 0.0, math.Ceil(low/step); k <= 10 && (first+k)*step <= high; k++ {
		value := (first + k) * step
		ticks = append(ticks, plot.Tick{Value: value, Label: fmt.Sprintf("%.12g", value)})
	}
	return ticks
}

// decades labels each power of ten, with small ticks between if there is room.
func decades(low, high float64) []plot.Tick {
	var ticks []plot.Tick
	for power := int(math.Round(math.Log10(low))); power <= int(math.Round(math.Log10(high))); power++ {
		label := fmt.Sprintf("1e%d", power)
		if power == 0 {
			label = "1"
		}
		ticks = append(ticks, plot.Tick{Value: min(max(math.Pow10(power), low), high), Label: label})
		for digit := 2.0; high/low < 5e8 && digit < 10 && digit*math.Pow10(power) < high; digit++ {
			ticks = append(ticks, plot.Tick{Value: digit * math.Pow10(power)})
		}
	}
	return ticks
}

func newCurves(points []results.Point, rate Rate) ([]*curve, error) {
	if len(points) == 0 {
		return nil, errors.New("there are no points to draw")
	}
	var curves []*curve
	for _, point := range points {
		if err := checkOneAxis(points[0], point); err != nil {
			return nil, err
		}
		m, err := newMark(point, rate)
		if err != nil {
			return nil, err
		}
		name := curveName(point, points)
		i := slices.IndexFunc(curves, func(c *curve) bool { return c.name == name })
		if i < 0 {
			i, curves = len(curves), append(curves, newCurve(name, len(curves)))
		}
		curves[i].marks = append(curves[i].marks, m)
	}
	for _, c := range curves {
		slices.SortStableFunc(c.marks, func(a, b mark) int { return cmp.Compare(a.at, b.at) })
	}
	return curves, nil
}

// checkOneAxis refuses points whose operating points measure different things.
func checkOneAxis(a, b results.Point) error {
	first, firstErr := a.Family()
	second, secondErr := b.Family()
	bothLinks := first.Link && second.Link
	switch err := cmp.Or(firstErr, secondErr); {
	case err != nil:
		return err
	case a.Channel != b.Channel && !bothLinks:
		return fmt.Errorf("the points are on two channels, %s and %s; draw each apart", a.Channel, b.Channel)
	case first.Axis != second.Axis:
		return fmt.Errorf("some points are at %s and some at %s; draw each apart", first.Heading, second.Heading)
	}
	return nil
}

// curveName is the code's name, and whatever else differs among the points.
func curveName(point results.Point, all []results.Point) string {
	name := point.Code
	if slices.ContainsFunc(all, func(p results.Point) bool { return p.Channel != point.Channel }) {
		name += ", " + string(point.Channel)
	}
	if point.Setup != "" && slices.ContainsFunc(all, func(p results.Point) bool { return p.Setup != point.Setup }) {
		name += ", " + point.Setup
	}
	if slices.ContainsFunc(all, func(p results.Point) bool { return p.Decoder != point.Decoder }) {
		name += ", " + point.Decoder
	}
	if slices.ContainsFunc(all, func(p results.Point) bool { return p.Count != point.Count }) {
		name += ", " + point.Count + " bits"
	}
	return name
}

func newMark(p results.Point, rate Rate) (mark, error) {
	m := mark{p.At, p.FER, p.FERLow, p.FERHigh, p.Estimated}
	switch rate {
	case FER:
	case BER:
		m = mark{p.At, p.BER, p.BERLow, p.BERHigh, p.Estimated}
	case UBER:
		if p.UBER == nil || p.UBERLow == nil || p.UBERHigh == nil {
			return m, fmt.Errorf("points on the %s have no UBER", p.Channel)
		}
		m = mark{p.At, *p.UBER, *p.UBERLow, *p.UBERHigh, p.Estimated}
	default:
		return m, fmt.Errorf("unknown rate %q; the choices are %v", rate, Rates())
	}
	inRange := m.high > 0 && m.high <= 1
	inOrder := m.low >= 0 && m.low <= m.rate && m.rate <= m.high
	sound := inRange && (m.isBound() || inOrder)
	if !sound {
		return m, fmt.Errorf("%s at %g has no interval for its %s", p.Code, p.At, rate)
	}
	if m.low == 0 {
		m.low = m.rate / 100 // off any scale that would show the rest
	}
	return m, nil
}

// boundKey is the legend's picture of an upper bound.
type boundKey struct{}

func (boundKey) Thumbnail(c *draw.Canvas) {
	drawBound(c, draw.LineStyle{Color: color.Black, Width: 1}, c.Center().Add(vg.Point{Y: boundLength / 2}))
}
