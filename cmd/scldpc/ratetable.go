package main

import (
	"cmp"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/results"
)

// A rateTable prints points one by one as they are measured, so its columns have
// fixed widths.
type rateTable struct {
	out                io.Writer
	json               bool
	headings           string // the last that were printed
	nameWidth, atWidth int
}

func newRateTable(c *cli.Context) *rateTable {
	return &rateTable{out: c.App.Writer, json: c.Bool("json"), nameWidth: len("code"), atWidth: len("Eb/N0")}
}

// makeRoom widens the columns for a point that will be printed.
func (t *rateTable) makeRoom(name string, at float64) {
	t.nameWidth, t.atWidth = max(t.nameWidth, utf8.RuneCountInString(name)), max(t.atWidth, len(fmt.Sprint(at)))
}

func (t *rateTable) print(p results.Point) error {
	if t.json {
		return printJSON(t.out, p)
	}
	family, err := p.Family()
	if err != nil {
		return err
	}
	rate := func(value, high float64) string { return rateText(value, high, p.UpperBound) }
	type column struct {
		heading string
		width   int
		cell    string
	}
	columns := []column{
		{"code", -t.nameWidth, p.Code},
		{family.Heading, t.atWidth, fmt.Sprint(p.At)},
		{"frames", 13, grouped(p.Frames)},
		{"errors", 7, grouped(p.FrameErrors)},
		{"FER", 9, rate(p.FER, p.FERHigh)},
		{"95% interval", 18, fmt.Sprintf("%.2e..%.2e", p.FERLow, p.FERHigh)},
		{"BER", 9, rate(p.BER, p.BERHigh)},
	}
	if p.UBER != nil {
		columns = append(columns, column{"UBER", 9, rate(*p.UBER, *p.UBERHigh)})
	}
	if p.LatencyBits > 0 {
		columns = append(columns, column{"latency bits", 12, grouped(p.LatencyBits)})
	}
	columns = append(columns,
		column{"iterations", 10, fmt.Sprintf("%.2f", p.Iterations)},
		column{"seconds", 7, fmt.Sprintf("%.1f", p.Seconds)},
		column{"Mb/s", 7, fmt.Sprintf("%.1f", p.Mbps)})

	var headings, cells, gap string
	for _, c := range columns {
		headings += fmt.Sprintf("%s%*s", gap, c.width, c.heading)
		cells += fmt.Sprintf("%s%*s", gap, c.width, c.cell)
		gap = "  "
	}
	if headings != t.headings {
		cells, t.headings = headings+"\n"+cells, headings
	}
	_, err = fmt.Fprintln(t.out, cells)
	return cmp.Or(err, printProfile(t.out, p.Profile))
}
