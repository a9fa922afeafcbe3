package main

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/urfave/cli/v2"
)

func analyzeCommand() *cli.Command {
	return &cli.Command{
		Name:      "analyze",
		Usage:     "count a code's cycles, absorbing sets and lightest codewords",
		ArgsUsage: "CODE...",
		Description: `Counts of cycles and sets are exact, for any matrix. Codewords are found by a random
search, which gives its chance of a miss. Over GF(q), sets and codewords follow the labels. It also prints the size, rank, rate and girth.

   scldpc analyze gd-4-29
   scldpc analyze mr-gd-4-20 --objects --absorbing-sets 6
   scldpc analyze code.alist --distance`,
		Flags: slices.Concat([]cli.Flag{
			&cli.BoolFlag{Name: "objects", Usage: "count 2-1-2, 2-1-3, 2-2-2 and 3-1-3 objects too", DisableDefaultText: true},
			&cli.IntFlag{Name: "absorbing-sets", Usage: "count the connected absorbing sets of up to `A` variables", DefaultText: "none"},
			&cli.BoolFlag{Name: "distance", Usage: "look for the lightest codewords, and count them", DisableDefaultText: true},
			&cli.DurationFlag{Name: "time", Value: time.Minute, Usage: "end each search for sets or codewords after `TIME`; 0 for no limit"},
		}, pictureFlags(), codeFlags(), []cli.Flag{threadsFlag(), seedFlag(), jsonFlag()}),
		Action: runAnalyze,
	}
}

func runAnalyze(c *cli.Context) error {
	if !c.Args().Present() {
		return usageError{errors.New("analyze needs a CODE: a file, or a name that scldpc codes lists")}
	}
	if err := positive(c, "absorbing-sets"); err != nil {
		return err
	}
	if c.Duration("time") < 0 || c.Int("threads") < 0 {
		return usageError{errors.New("--time and --threads cannot be negative")}
	}
	if err := checkPictures(c); err != nil {
		return err
	}
	for k, arg := range c.Args().Slice() {
		subject, err := loadCode(c, arg)
		if err != nil {
			return err
		}
		if err := drawPictures(c, subject); err != nil {
			return err
		}
		a, err := analyze(c.Context, c, subject, analysisPlan{c.Bool("objects"), c.Int("absorbing-sets"), c.Duration("time")})
		if err != nil {
			return err
		}
		if c.Bool("distance") {
			a.codewordCounts = countCodewords(c, subject, c.Duration("time"))
		}
		if k > 0 && !c.Bool("json") {
			if _, err := fmt.Fprintln(c.App.Writer); err != nil {
				return err
			}
		}
		if err := a.print(c); err != nil {
			return err
		}
	}
	return nil
}
