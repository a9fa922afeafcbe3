package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/design"
	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/device"
	"github.com/scldpc/scldpc/host/floor"
	"github.com/scldpc/scldpc/host/judge"
	"github.com/scldpc/scldpc/internal/basics/tanner"
)

// winnerShare is the part of --time that is kept for measuring the winner.
const winnerShare = 0.25

// A target is what --for names, with the hardware that measures it.
type target struct {
	*judge.Judge
	devices *device.Set
}

// errorRate is the winner's FER, as design prints it.
type errorRate struct {
	Channel    channel.Kind `json:"channel"`
	At         float64      `json:"at"`
	Decoder    string       `json:"decoder"`
	FER        float64      `json:"fer"`
	FERLow     float64      `json:"fer_low"`
	FERHigh    float64      `json:"fer_high"`
	UpperBound bool         `json:"upper_bound"`
	Warnings   []string     `json:"warnings"`
}

// flagWord is a word of --for, parts of which may be in quotes.
var flagWord, quotedPart = regexp.MustCompile(`(?:'[^']*'|"[^"]*"|\S)+`), regexp.MustCompile(`'([^']*)'|"([^"]*)"`)

// openTarget reads --for. It takes from the options the time that the winner needs.
func openTarget(c *cli.Context, o *design.Options) (t *target, err error) {
	if c.Int("field") != 2 {
		return nil, usageError{errors.New("--for designs binary codes; label the result with convert --field")}
	}
	if !c.IsSet("objective") {
		o.Objective = ""
	}
	o.Time = time.Duration((1 - winnerShare) * float64(o.Time))
	// The default decoder depends on a code's degrees and rate, which a design has from its start.
	ended, end := context.WithCancel(c.Context)
	end()
	sample, err := design.New(ended, *o)
	if sample == nil {
		return nil, asUsage(err)
	}
	flags := &cli.Command{
		Name: "simulate", Flags: slices.Concat(channelFlags(), decoderFlags(), deviceFlags()), HideHelp: true,
		OnUsageError: func(_ *cli.Context, err error, _ bool) error {
			return usageError{fmt.Errorf("%w; it takes the channel, decoder and hardware flags of simulate", err)}
		},
		Action: func(inner *cli.Context) (err error) {
			if !inner.IsSet("threads") {
				err = inner.Set("threads", c.String("threads"))
			}
			if err == nil {
				t, err = newTarget(inner, *o, sample.Code)
			}
			return err
		},
	}
	app := newApp()
	app.Commands = []*cli.Command{flags}
	words := []string{app.Name, flags.Name}
	for _, word := range flagWord.FindAllString(c.String("for"), -1) {
		words = append(words, quotedPart.ReplaceAllString(word, "$1$2"))
	}
	if words, err = flagsFirst(app, words); err == nil {
		err = app.RunContext(c.Context, words)
	}
	if err != nil {
		return nil, fmt.Errorf("--for: %w", err)
	}
	return t, nil
}

func newTarget(c *cli.Context, o design.Options, sample *code.Code) (*target, error) {
	if c.Args().Present() {
		return nil, usageError{fmt.Errorf("it takes flags only, not %q", c.Args().First())}
	}
	points, err := channels(c)
	if err != nil {
		return nil, err
	}
	if len(points) != 1 {
		return nil, usageError{fmt.Errorf("a design is for one point, and --at names %d", len(points))}
	}
	options := judge.Options{Seed: o.Seed, Effort: o.Effort, Time: o.Time}
	if options.Decoder, options.InformationOnly, err = decoderSettingsFor(c, points[0].Kind, sample); err != nil {
		return nil, err
	}
	t := &target{}
	if t.devices, err = openDevices(c); err != nil {
		return nil, err
	}
	if t.Judge, err = judge.New(t.devices, points[0], options); err != nil {
		return nil, errors.Join(usageError{err}, t.devices.Close())
	}
	note(c, fmt.Sprintf("%s; on %s", options.Decoder, t.devices.Name()))
	return t, nil
}

// design runs the search, with a line for each candidate.
func (t *target) design(c *cli.Context, o design.Options, bar progress) (*design.Result, error) {
	result, err := design.ForErrorRate(c.Context, o, t.Judge, func(one design.Candidate) {
		bar.clear()
		made := fmt.Sprintf("spread %g", one.Spread)
		if one.Parent != 0 {
			made = fmt.Sprintf("%d with %d changes", one.Parent, one.Changes)
		}
		found := fmt.Sprintf("FER %.2e at %.4g; foresees %.1e in the waterfall, %.1e on sets", one.Simulated, t.NoisyPoint(), one.Large, one.Sets)
		if one.Crowded {
			found = "too many short cycles to trust"
		}
		note(c, fmt.Sprintf("candidate %d (%s): %s", one.Number, made, found))
	})
	if result != nil && result.Winner != nil {
		bar.clear()
		note(c, fmt.Sprintf("Chose candidate %d.", result.Winner.Number))
	}
	return result, err
}

func checkSaveSets(c *cli.Context) error {
	switch {
	case !c.IsSet("save-sets"):
		return nil
	case !c.IsSet("for"):
		return usageError{errors.New("--save-sets needs --for; floor --save-sets gives the sets of any code")}
	case filepath.Clean(c.String("save-sets")) == filepath.Clean(c.String("output")):
		return usageError{errors.New("--save-sets and --output name the same file")}
	}
	return checkWritable(c.String("save-sets"))
}

func saveSuspects(c *cli.Context, winner *code.Code, suspects [][]int) error {
	if !c.IsSet("save-sets") {
		return nil
	}
	graph := tanner.New(winner.N(), winner.M(), winner.Row)
	var classes []floor.Class
	for _, set := range suspects {
		unsatisfied := map[int32]bool{}
		for _, variable := range set {
			for _, check := range graph.Checks[variable] {
				unsatisfied[check] = !unsatisfied[check]
			}
		}
		maps.DeleteFunc(unsatisfied, func(_ int32, odd bool) bool { return !odd })
		classes = append(classes, floor.Class{A: len(set), B: len(unsatisfied), Orbits: [][]int{set}})
	}
	return floor.WriteSets(c.String("save-sets"), classes)
}

// measure returns the winner's FER, or nil if Ctrl-C came before there was one.
func (t *target) measure(c *cli.Context, winner *code.Code, suspects [][]int) (*errorRate, error) {
	var e floor.Estimate
	var err error
	if c.Err() == nil {
		bar := newProgress()
		e, err = t.Winner(c.Context, winner, suspects, winnerShare/(1-winnerShare), func(stage string, fraction float64) {
			bar.show(fraction, "measuring the winner: "+stage)
		})
		bar.clear()
	}
	if err != nil && !errors.Is(err, c.Err()) {
		return nil, err
	}
	if e.Rounds == 0 {
		note(c, "Its FER was not measured; scldpc floor does that.")
		return nil, nil
	}
	for _, warning := range e.Warnings {
		note(c, "warning: "+warning)
	}
	return &errorRate{e.Channel, e.At, e.Decoder, e.FER, e.FERLow, e.FERHigh, e.UpperBound, e.Warnings}, nil
}

// printDesign writes the analysis of a design, and its FER if it has one.
func printDesign(c *cli.Context, a analysis, rate *errorRate) error {
	if rate == nil {
		return a.print(c)
	}
	if c.Bool("json") {
		return printJSON(c.App.Writer, struct {
			analysis
			errorRate
		}{a, *rate})
	}
	return cmp.Or(a.print(c), rate.print(c.App.Writer))
}

func (r *errorRate) print(w io.Writer) error {
	_, err := fmt.Fprintf(w, "\nFER %s on %s at %g, with the 95%% interval %.2e..%.2e\n",
		strings.TrimSpace(rateText(r.FER, r.FERHigh, r.UpperBound)), r.Channel, r.At, r.FERLow, r.FERHigh)
	return err
}
