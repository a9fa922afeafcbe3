package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/floor"
	"github.com/scldpc/scldpc/host/plot"
	"github.com/scldpc/scldpc/host/results"
)

func floorCommand() *cli.Command {
	const work = "Work for each point:"
	return &cli.Command{
		Name:      "floor",
		Usage:     "estimate error rates down to 1e-12, and show their causes",
		ArgsUsage: "CODE",
		Description: `Uses plain Monte Carlo where that is enough. Below it, ladders of channels count
large failures, and importance sampling counts those on the small sets that a search
of the graph finds. The interval allows for what the search missed, and an estimate
that may be off by over 1.5 times has a warning. The points share one search, and each
takes from seconds to several minutes on two cores.

   scldpc floor gd-4-29 --at 2.6:0.1:3.1 --plot floor.png
   scldpc floor gd-4-29 --at 3.1 --rounds 200 --out rates.csv
   scldpc floor code.alist --channel bsc --at 0.004 --save-sets sets.txt`,
		Flags: slices.Concat(channelFlags(), decoderFlags(), deviceFlags(), codeFlags(), campaignFlags(), []cli.Flag{
			&cli.Float64Flag{Category: work, Name: "effort", DefaultText: "1, or less to fit --time", Usage: "multiply the search, the rounds and their budget by `FACTOR`"},
			&cli.Float64Flag{Category: work, Name: "spread", Value: 1.5, Usage: "stop once the interval spans no more than this `FACTOR`"},
			&cli.DurationFlag{Category: work, Name: "time", DefaultText: "none", Usage: "take this `DURATION` as the budget, such as 90s"},
			&cli.IntFlag{Category: work, Name: "rounds", DefaultText: "as needed", Usage: "run exactly `N` rounds"},
			&cli.BoolFlag{Name: "no-plain", DisableDefaultText: true, Usage: "use ladders and sets even where plain Monte Carlo would do"},
			&cli.BoolFlag{Name: "prepare-only", DisableDefaultText: true, Usage: "store the search and each point's preparation in --out, for shards to share, and run no round"},
			&cli.StringFlag{Name: "sets", Usage: "also sample around the sets in `FILE`, one a line"},
			&cli.StringFlag{Name: "save-sets", Usage: "write the sets that were sampled to `FILE`"},
			&cli.StringFlag{Name: "plot", Usage: "also draw the curve in `FILE` (.png, .svg or .pdf)"},
			untilFERFlag(), sectorFlag(), seedFlag(), jsonFlag(),
		}),
		Action: runFloor,
	}
}

// floorInputs reads and checks the command line, and runs nothing.
func floorInputs(c *cli.Context) (subject *code.Code, points []channel.Channel, o floor.Options, err error) {
	if c.NArg() != 1 {
		return nil, nil, o, usageError{errors.New("floor needs one code: a file, or a name from scldpc codes")}
	}
	if points, err = channels(c); err != nil {
		return nil, nil, o, err
	}
	if o, err = floorOptions(c, points); err != nil {
		return nil, nil, o, err
	}
	subject, err = loadCode(c, c.Args().First())
	if err == nil && c.IsSet("sets") {
		o.Sets, err = floor.ReadSets(c.String("sets"), subject.N())
	}
	return subject, points, o, err
}

func runFloor(c *cli.Context) (err error) {
	subject, points, options, err := floorInputs(c)
	if err != nil {
		return err
	}
	runs, err := openCampaign(c, []*code.Code{subject})
	if err != nil {
		return err
	}
	devices, err := openDevices(c)
	if err != nil {
		return err
	}
	var estimates []floor.Estimate
	defer func() { err = errors.Join(cmp.Or(err, devices.Close()), saveFloor(c, estimates)) }()
	note(c, fmt.Sprintf("%s; on %s", options.Decoder, devices.Name()))

	sweep := newSweep(c, points)
	for ch := range sweep.points {
		bar := newProgress()
		options.Progress = func(stage string, fraction float64) {
			bar.show(fraction, fmt.Sprintf("%s at %g: %s", subject.Name(), ch.At, stage))
		}
		estimate, err := runs.Floor(c.Context, devices, subject, ch, options)
		bar.clear()
		if estimate.Rounds > 0 {
			estimates = append(estimates, estimate)
			err = errors.Join(err, printEstimate(c, estimate, len(estimates) == 1))
		}
		if err != nil {
			return fmt.Errorf("%s at %g: %w", subject.Name(), ch.At, err)
		}
		if estimate.Rounds > 0 {
			sweep.measured(estimate.Point())
		}
	}
	return nil
}

func floorOptions(c *cli.Context, points []channel.Channel) (o floor.Options, err error) {
	o = floor.Options{
		Seed: c.Uint64("seed"), NoPlain: c.Bool("no-plain"), PrepareOnly: c.Bool("prepare-only"), SectorBytes: c.Int("sector-bytes"),
		Effort: c.Float64("effort"), Spread: c.Float64("spread"), Time: c.Duration("time"), Rounds: c.Int("rounds"),
	}
	o.Effort = cmp.Or(o.Effort, floor.EffortFor(o.Time))
	if o.PrepareOnly && !c.IsSet("out") {
		return o, usageError{errors.New("--prepare-only needs --out, to store what it prepares")}
	}
	if o.Decoder, o.InformationOnly, err = decoderSettings(c); err != nil {
		return o, err
	}
	for _, ch := range points {
		if err := o.Check(ch); err != nil {
			return o, usageError{err}
		}
	}
	return o, cmp.Or(positive(c, "sector-bytes"), checkPicture(c, "plot"), checkUntilFER(c))
}

// saveFloor writes the files that were asked for, from the points that were finished.
func saveFloor(c *cli.Context, estimates []floor.Estimate) (err error) {
	var classes []floor.Class
	var points []results.Point
	for _, e := range estimates {
		classes, points = append(classes, e.Classes...), append(points, e.Point())
	}
	if c.IsSet("save-sets") && len(estimates) > 0 {
		err = floor.WriteSets(c.String("save-sets"), classes)
	}
	if c.IsSet("plot") && len(estimates) > 0 {
		err = errors.Join(err, plot.ErrorRates(c.String("plot"), points, plot.Options{}))
	}
	return err
}
