package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/plot"
	"github.com/scldpc/scldpc/host/results"
	"github.com/scldpc/scldpc/host/simulate"
)

func simulateCommand() *cli.Command {
	const stopping = "Each point stops at the first of:"
	errorLimit := fmt.Sprint(simulate.Defaults().Errors)
	return &cli.Command{
		Name:      "simulate",
		Usage:     "measure error rates by Monte Carlo",
		ArgsUsage: "CODE...",
		Description: `Measures each code at each point, with 95% intervals. A CODE is a file or a
built-in name. One seed gives the same counts on any hardware. Ctrl-C prints
what has been measured so far. With --out, the same command resumes the run, and
higher limits extend it.

   scldpc simulate gd-4-29 --at 2.4:0.1:2.7
   scldpc simulate gd-4-29 --at 2.8 --errors 1000 --out rates.csv
   scldpc simulate bsc-gd-4-24 bsc-unf-4-24 --channel bsc --at 0.017,0.015 --plot bsc.png
   scldpc simulate gd-4-29 --channel rayleigh --modulation 16qam --at 9:0.25:14 --until-fer 1e-3
   scldpc simulate code.alist --at 2 --decoder sum-product --frames 1e6 --json`,
		Flags: slices.Concat(channelFlags(), decoderFlags(), deviceFlags(), codeFlags(), campaignFlags(), []cli.Flag{
			&cli.StringFlag{Category: stopping, Name: "errors", Value: errorLimit, DefaultText: errorLimit, Usage: "`N` frame errors; 0 for no limit"},
			&cli.StringFlag{Category: stopping, Name: "frames", DefaultText: "no limit", Usage: "`N` frames, such as 1e9"},
			&cli.DurationFlag{Category: stopping, Name: "time", DefaultText: "no limit", Usage: "a `DURATION`, such as 90s"},
			untilFERFlag(), sectorFlag(),
			&cli.StringFlag{Name: "plot", Usage: "also draw the curves in `FILE` (.png, .svg or .pdf)"},
			&cli.BoolFlag{Name: "profile", DisableDefaultText: true, Usage: "sort the failures by weight and kind, and list their frames"},
			seedFlag(), jsonFlag(),
		}),
		Action: runSimulate,
	}
}

// simulateInputs reads and checks the command line, and runs nothing.
func simulateInputs(c *cli.Context) (codes []*code.Code, points []channel.Channel, o simulate.Options, err error) {
	if !c.Args().Present() {
		return nil, nil, o, usageError{errors.New("simulate needs a code: a file, or a name from scldpc codes")}
	}
	if points, err = channels(c); err != nil {
		return nil, nil, o, err
	}
	if o, err = simulateOptions(c, points); err != nil {
		return nil, nil, o, err
	}
	codes = make([]*code.Code, c.NArg())
	for i, arg := range c.Args().Slice() {
		if codes[i], err = loadCode(c, arg); err != nil {
			return nil, nil, o, err
		}
	}
	return codes, points, o, nil
}

func runSimulate(c *cli.Context) (err error) {
	codes, points, options, err := simulateInputs(c)
	if err != nil {
		return err
	}
	decoders, err := decoderOfEach(c, points[0].Kind, codes)
	if err != nil {
		return err
	}
	runs, err := openCampaign(c, codes)
	if err != nil {
		return err
	}
	devices, err := openDevices(c)
	if err != nil {
		return err
	}
	var measured []results.Point
	defer func() {
		if c.IsSet("plot") && len(measured) > 0 {
			err = errors.Join(err, plot.ErrorRates(c.String("plot"), measured, plot.Options{}))
		}
		err = cmp.Or(err, devices.Close())
	}()
	noteDecoders(c, codes, decoders, devices.Name())

	table := newRateTable(c)
	for _, subject := range codes {
		for _, ch := range points {
			table.makeRoom(subject.Name(), ch.At)
		}
	}
	for i, subject := range codes {
		options.Decoder = decoders[i]
		sweep := newSweep(c, points)
		for ch := range sweep.points {
			bar := newProgress()
			options.Progress = func(p results.Point) { bar.show(fractionDone(p, options), progressText(p)) }
			point, err := runs.Simulate(c.Context, devices, subject, ch, options)
			bar.clear()
			if point.Frames > 0 {
				measured = append(measured, point)
				err = errors.Join(err, table.print(point))
			}
			if err != nil {
				return fmt.Errorf("%s at %g: %w", subject.Name(), ch.At, err)
			}
			if point.Frames > 0 {
				sweep.measured(point)
			}
		}
	}
	if len(measured) == 0 {
		note(c, "no frames are left for this shard")
	}
	return nil
}

func simulateOptions(c *cli.Context, points []channel.Channel) (simulate.Options, error) {
	o := simulate.Options{Seed: c.Uint64("seed"), Time: c.Duration("time"), SectorBytes: c.Int("sector-bytes"), Profile: c.Bool("profile")}
	var decoderErr, errorsErr, framesErr error
	o.Decoder, o.InformationOnly, decoderErr = decoderSettings(c)
	o.Errors, errorsErr = bigCount(c, "errors")
	o.Frames, framesErr = bigCount(c, "frames")
	if err := cmp.Or(decoderErr, errorsErr, framesErr, positive(c, "sector-bytes"), checkUntilFER(c)); err != nil {
		return o, err
	}
	for _, ch := range points {
		if err := o.Check(ch); err != nil {
			return o, usageError{err}
		}
	}
	if err := checkPicture(c, "plot"); err != nil {
		return o, err
	}
	return o, nil
}

func fractionDone(p results.Point, o simulate.Options) float64 {
	done := 0.0
	for _, limit := range [][2]float64{{float64(p.FrameErrors), float64(o.Errors)}, {float64(p.Frames), float64(o.Frames)}, {p.Seconds, o.Time.Seconds()}} {
		if limit[1] > 0 {
			done = max(done, limit[0]/limit[1])
		}
	}
	return done
}

func progressText(p results.Point) string {
	return fmt.Sprintf("%s at %g: %s errors in %s frames", p.Code, p.At, grouped(p.FrameErrors), grouped(p.Frames))
}
