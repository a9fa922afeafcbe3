package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/plot"
	"github.com/scldpc/scldpc/host/threshold"
	"github.com/scldpc/scldpc/internal/basics/parallel"
)

func thresholdCommand() *cli.Command {
	const category = "Decoder:"
	return &cli.Command{
		Name:      "threshold",
		Usage:     "find the worst channel that long codes of a structure decode, by density evolution",
		ArgsUsage: "CODE...",
		Description: `A CODE may also be a file of edge counts: a protograph, or components that --replicas couples.
The BEC is exact. On AWGN and the BSC, the output says how densities are approximated.

   scldpc threshold gd-4-29 unf-4-29 --channel bec
   scldpc threshold mr-gd-4-20 --channel bec --iterations 50 --plot wave.png`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "channel", Value: string(threshold.Kinds()[0]), Usage: "the `CHANNEL`: " + alternatives(threshold.Kinds())},
			&cli.StringFlag{Name: "at", DefaultText: "for --plot, just inside the threshold", Usage: "also follow the decoding at this `POINT`"},
			&cli.StringFlag{Name: "plot", Usage: "draw the decoding wave in `FILE` (.png, .svg or .pdf)"},
			&cli.Float64Flag{Name: "target", DefaultText: "1e-6", Usage: "count this `BER` as decoded"},
			&cli.Float64Flag{Name: "effort", Value: 1, Usage: "allow `X` times the work, for a finer resolution on a long chain"},
			&cli.StringFlag{Category: category, Name: "decoder", Value: string(threshold.Rules()[0]), Usage: "the check `RULE`: " + alternatives(threshold.Rules())},
			&cli.StringFlag{Category: category, Name: "schedule", Value: string(decoder.Flooding), Usage: "the `SCHEDULE`: " + alternatives(decoder.Schedules())},
			&cli.Float64Flag{Category: category, Name: "scale", DefaultText: "1", Usage: "multiply min-sum's messages by `FACTOR`"},
			&cli.Float64Flag{Category: category, Name: "offset", Usage: "then lower them by this `LLR`"},
			&cli.IntFlag{Category: category, Name: "iterations", DefaultText: "no limit", Usage: "give up after `N` iterations"},
			&cli.IntFlag{Category: category, Name: "window", DefaultText: "the whole frame", Usage: "decode a chain `W` replicas at a time, with --iterations at each position"},
		}, codeFlags(), []cli.Flag{threadsFlag(), jsonFlag()}),
		Action: runThreshold,
	}
}

// A thresholdJob is what the flags ask of every code.
type thresholdJob struct {
	family  channel.Family
	options threshold.Options
	at      []float64 // no point, or one
}

func readThresholdJob(c *cli.Context) (job thresholdJob, err error) {
	if !c.Args().Present() {
		return job, usageError{errors.New("threshold needs a CODE: a file, or a name that scldpc codes lists")}
	}
	if c.IsSet("plot") && c.NArg() > 1 {
		return job, usageError{fmt.Errorf("--plot draws one code, and there are %d", c.NArg())}
	}
	kind, kindErr := choice(c, "channel", threshold.Kinds()...)
	rule, ruleErr := choice(c, "decoder", threshold.Rules()...)
	schedule, scheduleErr := choice(c, "schedule", decoder.Schedules()...)
	err = cmp.Or(kindErr, ruleErr, scheduleErr, checkPicture(c, "plot"),
		positive(c, "iterations", "window", "threads"), notZero(c, "scale", "target", "effort"))
	if err != nil {
		return job, err
	}
	job.options = threshold.Options{
		Rule: rule, Schedule: schedule, Scale: c.Float64("scale"), Offset: c.Float64("offset"),
		Iterations: c.Int("iterations"), Window: c.Int("window"), Target: c.Float64("target"), Effort: c.Float64("effort"),
	}
	if job.family, err = kind.Family(); err != nil {
		return job, err
	}
	if job.at, err = pointsOf(c, &job.family); err != nil || job.at == nil {
		return job, err
	}
	if len(job.at) > 1 {
		return job, usageError{fmt.Errorf("--at has %d points; threshold follows one", len(job.at))}
	}
	if err := (channel.Channel{Kind: kind, At: job.at[0]}).Check(); err != nil {
		return job, usageError{fmt.Errorf("--at: %w", err)}
	}
	return job, nil
}

func runThreshold(c *cli.Context) error {
	job, err := readThresholdJob(c)
	if err != nil {
		return err
	}
	subjects := make([]namedEnsemble, c.NArg())
	for k, arg := range c.Args().Slice() {
		if subjects[k], err = loadEnsemble(c, arg); err != nil {
			return err
		}
	}
	reports, errs := make([]thresholdReport, len(subjects)), make([]error, len(subjects))
	parallel.For(parallel.Threads(c.Int("threads")), len(subjects), func(_, k int) {
		reports[k], errs[k] = job.run(c, subjects[k])
	})
	for k, report := range reports {
		if errs[k] != nil {
			return asThresholdUsage(fmt.Errorf("%s: %w", subjects[k].name, errs[k]))
		}
		if k > 0 && !c.Bool("json") {
			if _, err := fmt.Fprintln(c.App.Writer); err != nil {
				return err
			}
		}
		if err := report.print(c, job.family); err != nil {
			return err
		}
	}
	return nil
}

func asThresholdUsage(err error) error {
	if _, ok := errors.AsType[threshold.OptionError](err); ok {
		return usageError{err}
	}
	return err
}

func (job thresholdJob) run(c *cli.Context, subject namedEnsemble) (thresholdReport, error) {
	result, err := threshold.Find(c.Context, subject.Ensemble, job.family.Kind, job.options)
	if err != nil {
		return thresholdReport{}, err
	}
	report := newThresholdReport(subject, job, result)
	if job.at == nil && !c.IsSet("plot") {
		return report, nil
	}
	on := channel.Channel{Kind: job.family.Kind, At: justInside(job.family, result.Threshold)}
	if job.at != nil {
		on.At = job.at[0]
	}
	wave, err := threshold.Evolve(c.Context, subject.Ensemble, on, job.options)
	if err != nil {
		return report, err
	}
	report.Wave = &waveReport{on.At, wave.Decoded, wave.End().Iterations, wave.End().BER, wave.Snapshots}
	if c.IsSet("plot") {
		err = plot.Wave(c.String("plot"), fmt.Sprintf("%s on %s at %s", subject.name, on.Kind, pointText(job.family, on.At)), wave)
	}
	return report, err
}

// justInside returns a point near enough to a threshold for a wave to form, and far enough for it to move.
func justInside(family channel.Family, at float64) float64 {
	const decibels, ratio = 0.05, 0.98
	if family.Decibels {
		return at + decibels
	}
	return at * ratio
}
