package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/flash"
)

func flashFlags() []cli.Flag {
	const category = "Flash:"
	return []cli.Flag{
		&cli.StringFlag{Category: category, Name: "pe-cycles", Usage: "give the wear as `CYCLES` of programming and erasing, in place of --at"},
		&cli.StringFlag{Category: category, Name: "flash-profile", DefaultText: "an illustrative one", Usage: "read the device's levels from the JSON `FILE`"},
		&cli.IntFlag{Category: category, Name: "reads", Value: 3, Usage: "read each cell at `N` thresholds: 3, 6 or 9"},
		&cli.StringFlag{Category: category, Name: "page", Value: string(flash.Both), Usage: "the `PAGE` that holds the frame: both, lower or upper"},
	}
}

func flashOptions(c *cli.Context) (o flash.Options, err error) {
	_, readsErr := choice(c, "reads", "3", "6", "9")
	o.Reads = c.Int("reads")
	if o.Page, err = choice(c, "page", flash.Pages()...); cmp.Or(readsErr, err) != nil || !c.IsSet("flash-profile") {
		return o, cmp.Or(readsErr, err)
	}
	if o.Profile, err = flash.LoadProfile(c.String("flash-profile")); err == nil {
		o.Profile.Name = cmp.Or(o.Profile.Name, filepath.Base(c.String("flash-profile")))
	}
	return o, err
}

// rberAfter returns the point that so many cycles name, to six digits, so that --at can
// name it too.
func rberAfter(c *cli.Context, o flash.Options, cycles float64) (float64, error) {
	cell, err := o.AtCycles(cycles)
	if err != nil {
		return 0, err
	}
	text := strconv.FormatFloat(cell.RBER, 'g', 6, 64)
	note(c, fmt.Sprintf("%g P/E cycles give an RBER of %s.", cycles, text))
	return strconv.ParseFloat(text, 64)
}
