package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/flash"
	"github.com/scldpc/scldpc/host/plot"
)

func flashCommand() *cli.Command {
	return &cli.Command{
		Name:  "flash",
		Usage: "show a Flash cell's levels, thresholds and table at one wear",
		Description: `The default profile is illustrative: it was measured on no device. The profiles
parnell (four levels) and cai-tlc (eight) come from published measurements.

   scldpc flash --at 0.0235 --reads 6 -o cell.png
   scldpc flash --flash-profile parnell --pe-cycles 27000
   scldpc flash --template > chip.json
   scldpc flash --flash-profile chip.json --pe-cycles 10000`,
		Flags: append(flashFlags(),
			&cli.StringFlag{Name: "at", Usage: "the wear that gives this `RBER`", DefaultText: "none"},
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "draw the levels and thresholds in `FILE` (.png, .svg or .pdf)"},
			&cli.BoolFlag{Name: "template", DisableDefaultText: true, Usage: "print the profile as a file, as a start for your own"},
			jsonFlag()),
		Action: runFlash,
	}
}

func runFlash(c *cli.Context) error {
	if err := noArguments(c); err != nil {
		return err
	}
	if err := checkPicture(c, "output"); err != nil {
		return err
	}
	o, err := flashOptions(c)
	if err != nil {
		return err
	}
	if c.Bool("template") {
		text, err := o.Template()
		if err == nil {
			_, err = io.WriteString(c.App.Writer, text)
		}
		return err
	}
	cell, err := flashCell(c, o)
	if err != nil {
		return usageError{err}
	}
	creditProfile(c, o)
	title := fmt.Sprintf("%s: %.0f P/E cycles, RBER %.4g", o, cell.Cycles, cell.RBER)
	if c.IsSet("output") {
		if err := plot.FlashCell(c.String("output"), cell, title); err != nil {
			return err
		}
	}
	if c.Bool("json") {
		return printJSON(c.App.Writer, cell)
	}
	if _, err := fmt.Fprintf(c.App.Writer, "%s, %.4f bits a cell\n", title, cell.Information); err != nil {
		return err
	}
	rows := [][]string{{"read"}}
	for level := range cell.Levels {
		rows[0] = append(rows[0], fmt.Sprint("level ", level))
	}
	for bin, masses := range cell.Table {
		row := []string{"above"}
		if bin < len(cell.Thresholds) {
			row[0] = fmt.Sprintf("up to %.4g", cell.Thresholds[bin])
		}
		for _, mass := range masses {
			row = append(row, fmt.Sprintf("%.3e", mass))
		}
		rows = append(rows, row)
	}
	return printTable(c.App.Writer, rows)
}

func flashCell(c *cli.Context, o flash.Options) (*flash.Cell, error) {
	cycles, err := list[float64](c, "pe-cycles")
	rbers, atErr := pointsOf(c, &channel.Family{Kind: "flash", Point: "the RBER"})
	only, isOnly := onlyWear(o)
	switch err := cmp.Or(err, atErr); {
	case err != nil:
		return nil, err
	case len(cycles) == 1 && len(rbers) == 0:
		return o.AtCycles(cycles[0])
	case len(cycles) == 0 && len(rbers) == 1:
		return o.AtRBER(rbers[0])
	case len(cycles)+len(rbers) == 0 && isOnly:
		return o.AtCycles(only)
	}
	return nil, errors.New("flash needs one wear: --at RBER or --pe-cycles N")
}
