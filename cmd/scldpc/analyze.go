package main

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/design"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/plot"
)

func analyzeCommand() *cli.Command {
	return &cli.Command{
		Name:      "analyze",
		Usage:     "count a code's cycles, concatenated cycles and absorbing sets",
		ArgsUsage: "CODE…",
		Flags: slices.Concat([]cli.Flag{
			&cli.BoolFlag{Name: "objects", Usage: "count 2-1-2, 2-1-3, 2-2-2 and 3-1-3 objects too", DisableDefaultText: true},
			&cli.IntFlag{Name: "absorbing-sets", Usage: "count the connected absorbing sets of up to `A` variables", DefaultText: "none"},
			&cli.DurationFlag{Name: "time", Value: time.Minute, Usage: "end the search for absorbing sets after `TIME`; 0 for no limit"},
		}, pictureFlags(), codeFlags(), []cli.Flag{threadsFlag(), jsonFlag()}),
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

// positive reports the first of the named flags that is set to less than 1.
func positive(c *cli.Context, names ...string) error {
	for _, name := range names {
		if c.IsSet(name) && c.Int(name) < 1 {
			return usageError{fmt.Errorf("--%s is %d; it must be at least 1", name, c.Int(name))}
		}
	}
	return nil
}

// asUsage marks the faults in a design's options as faults in the command line.
func asUsage(err error) error {
	if _, ok := errors.AsType[design.OptionError](err); ok {
		return usageError{err}
	}
	return err
}

var pictures = []struct {
	flag, subject string
	draw          func(string, *code.Code) error
}{
	{"plot-distribution", "the partition's edge distribution", plot.Distribution},
	{"plot-matrix", "the parity-check matrix", plot.Matrix},
}

func pictureFlags() (flags []cli.Flag) {
	for _, picture := range pictures {
		flags = append(flags, &cli.StringFlag{Name: picture.flag, Usage: "draw " + picture.subject + " in `FILE` (.png, .svg or .pdf)"})
	}
	return flags
}

func checkPictures(c *cli.Context) error {
	for _, picture := range pictures {
		if !c.IsSet(picture.flag) {
			continue
		}
		if c.NArg() > 1 {
			return usageError{fmt.Errorf("--%s draws one code, and there are %d", picture.flag, c.NArg())}
		}
		if err := plot.CheckPath(c.String(picture.flag)); err != nil {
			return usageError{err}
		}
	}
	return nil
}

func drawPictures(c *cli.Context, subject *code.Code) error {
	for _, picture := range pictures {
		if c.IsSet(picture.flag) {
			if err := picture.draw(c.String(picture.flag), subject); err != nil {
				return err
			}
		}
	}
	return nil
}
