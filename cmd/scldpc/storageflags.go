package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/flash"
)

func flashFlags() []cli.Flag {
	const category = "Flash:"
	return []cli.Flag{
		&cli.StringFlag{Category: category, Name: "pe-cycles", Usage: "give the wear as `CYCLES` of programming and erasing, in place of --at"},
		&cli.StringFlag{Category: category, Name: "flash-profile", DefaultText: "illustrative", Usage: "the device's levels: a JSON `FILE`, or one of " + alternatives(flash.Builtins())},
		&cli.IntFlag{Category: category, Name: "reads", DefaultText: "one between each two levels", Usage: "read each cell at `N` thresholds: 1, 2 or 3 for each gap between levels, such as 3, 6 or 9"},
		&cli.StringFlag{Category: category, Name: "page", Value: string(flash.Both), Usage: "the `PAGE` that holds the frame: both (or all), lower, upper, and in larger cells middle and top"},
	}
}

func flashOptions(c *cli.Context) (o flash.Options, err error) {
	if o, err = flashProfile(c); err != nil {
		return o, err
	}
	reads, pages, err := o.Choices()
	if err != nil {
		return o, err
	}
	o.Reads, o.Page = reads[0], flash.Both
	if c.IsSet("reads") {
		var words []string
		for _, count := range reads {
			words = append(words, strconv.Itoa(count))
		}
		o.Reads = c.Int("reads")
		if _, err := choice(c, "reads", words...); err != nil {
			return o, err
		}
	}
	if !strings.EqualFold(c.String("page"), "all") {
		o.Page, err = choice(c, "page", pages...)
	}
	return o, err
}

// flashProfile returns options that name only the profile. A built-in name comes before a file's.
func flashProfile(c *cli.Context) (o flash.Options, err error) {
	name := c.String("flash-profile")
	builtin := flash.Builtin(strings.ToLower(name))
	switch {
	case !c.IsSet("flash-profile") || builtin == flash.Illustrative:
		return o, nil // the default is left zero, so that its runs have one key
	case slices.Contains(flash.Builtins(), builtin):
		return flash.Options{Builtin: builtin}, nil
	}
	o.Profile, err = flash.LoadProfile(name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return o, fmt.Errorf("%w; --flash-profile takes a file, or one of %s", err, alternatives(flash.Builtins()))
	case err != nil:
		return o, err
	}
	o.Profile.Name = cmp.Or(o.Profile.Name, filepath.Base(name))
	return o, nil
}

// creditProfile says where a built-in profile's numbers come from.
func creditProfile(c *cli.Context, o flash.Options) {
	if o.Profile != nil {
		return
	}
	name := cmp.Or(o.Builtin, flash.Illustrative)
	text := fmt.Sprintf("the %s profile is %s", name, name.Source())
	if name == flash.Illustrative {
		text += fmt.Sprintf("; --flash-profile %s is a measured one", flash.Parnell)
	}
	note(c, text)
}

// onlyWear returns the cycles of a profile that has one stage, which then need not be given.
func onlyWear(o flash.Options) (cycles float64, isOnly bool) {
	first, last, err := o.Cycles()
	return first, err == nil && first == last
}

// rberAfter returns the point that so many cycles name, to six digits, so that --at can
// name it too.
func rberAfter(c *cli.Context, o flash.Options, cycles float64) (float64, error) {
	o.Reads = 0 // RBER needs no soft thresholds
	cell, err := o.AtCycles(cycles)
	if err != nil {
		return 0, err
	}
	text := strconv.FormatFloat(cell.RBER, 'g', 6, 64)
	note(c, fmt.Sprintf("%g P/E cycles give an RBER of %s.", cycles, text))
	rber, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, err
	}
	// Six digits of RBER fix the wear far more closely than this, unless RBER fails to rise with it.
	const tolerance = 0.01
	first, err := o.CyclesAt(rber)
	if err == nil && math.Abs(first-cycles) > tolerance*(cycles+1) {
		note(c, fmt.Sprintf("warning: the profile has that RBER at %.0f cycles too, and that earlier wear is what runs", first))
	}
	return rber, err
}

func recordingFlags() []cli.Flag {
	const category = "Magnetic recording:"
	usual, _ := channel.Recording{}.Resolve()
	return []cli.Flag{
		&cli.Float64Flag{Category: category, Name: "density", Value: usual.Density, Usage: "a transition's width T50, in `BITS`"},
		&cli.Float64Flag{Category: category, Name: "jitter", Value: 1 - usual.Electronic, Usage: "jitter's `SHARE` of the noise power; the rest is electronic"},
		&cli.StringFlag{Category: category, Name: "target", DefaultText: "8,14,2", Usage: "equalise to these three `TAPS`"},
		&cli.StringFlag{Category: category, Name: "detector", Value: string(usual.Detector), Usage: "the BCJR `DETECTOR`: pdnp, which predicts noise by pattern, or plain"},
		&cli.IntFlag{Category: category, Name: "detector-rounds", Value: usual.Rounds, Usage: "give up on a frame after `N` rounds of detector and decoder"},
	}
}

func recordingSettings(c *cli.Context) (channel.Recording, error) {
	// The share is rounded so that it is the number that one would type for it.
	r := channel.Recording{Density: c.Float64("density"), Electronic: math.Round((1-c.Float64("jitter"))*1e12) / 1e12, Rounds: c.Int("detector-rounds")}
	taps, tapsErr := list[float64](c, "target")
	detector, detectorErr := choice(c, "detector", channel.Detectors()...)
	r.Detector = detector
	copy(r.Target[:], taps)
	if err := cmp.Or(tapsErr, detectorErr, notZero(c, "density", "detector-rounds")); err != nil {
		return r, err
	}
	switch {
	case c.IsSet("target") && (len(taps) != len(r.Target) || r.Target == [3]float64{}):
		return r, usageError{errors.New("--target needs three taps, not all zero, as in 8,14,2 or 1,1,0")}
	case r.Electronic == 0:
		return r, usageError{errors.New("--jitter must be between 0 and 0.999")}
	}
	r, err := r.Resolve()
	if err != nil {
		return r, usageError{err}
	}
	return r, nil
}
