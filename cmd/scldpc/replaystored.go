package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/campaign"
	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/profile"
)

// storedRuns reads the first argument as a results file. A built-in name is none, nor is a
// pipe, which could not be read again as a code.
func storedRuns(c *cli.Context) ([]campaign.Run, error) {
	path := c.Args().First()
	if info, err := os.Stat(path); (err != nil || !info.Mode().IsRegular()) && !strings.HasSuffix(path, ".csv") {
		return nil, campaign.ErrNotResults
	}
	return campaign.Runs(path, noter(c))
}

// chosenRuns returns those of a results file's runs that agree with every flag given.
func chosenRuns(c *cli.Context, runs []campaign.Run) ([]campaign.Run, error) {
	if words := flagWords(c, decoderFlags()); len(words) > 0 {
		return nil, usageError{fmt.Errorf("a results file names its own decoder; choose a run with --key, or try another decoder with --with %q", strings.Join(words, " "))}
	}
	if c.NArg() > 2 {
		return nil, usageError{errors.New("replay takes one results file, and at most one code after it")}
	}
	at, err := pointsOf(c, nil)
	if err != nil {
		return nil, err
	}
	if len(runs) == 0 {
		return nil, fmt.Errorf("%s holds no results of simulate", c.Args().First())
	}
	runs = slices.DeleteFunc(runs, func(r campaign.Run) bool {
		otherPoint := at != nil && !slices.Contains(at, r.Channel.At)
		otherSeed := c.IsSet("seed") && r.Seed != c.Uint64("seed")
		otherChannel := c.IsSet("channel") && !strings.EqualFold(string(r.Channel.Kind), c.String("channel"))
		return !strings.HasPrefix(r.Key, c.String("key")) || otherPoint || otherSeed || otherChannel || isOtherLink(c, r.Channel)
	})
	if len(runs) == 0 {
		return nil, fmt.Errorf("no run in %s has those settings; leave out the flags to list its runs", c.Args().First())
	}
	return runs, nil
}

func listFailures(c *cli.Context, runs []campaign.Run) error {
	runs, err := chosenRuns(c, runs)
	if err != nil {
		return err
	}
	type line struct {
		Key     string       `json:"key"`
		Code    string       `json:"code"`
		Channel channel.Kind `json:"channel"`
		At      float64      `json:"at"`
		Setup   string       `json:"channel_setup,omitempty"`
		Decoder string       `json:"decoder"`
		Seed    uint64       `json:"seed"`
		Failed  []uint64     `json:"failed_frames"`
	}
	rows := [][]string{{"key", "code", "channel", "at", "decoder", "seed", "failing frames"}}
	for _, r := range runs {
		if c.Bool("json") {
			err = cmp.Or(err, printJSON(c.App.Writer, line{r.Key, r.Code, r.Channel.Kind, r.Channel.At, r.Channel.Setup(), r.Decoder.String(), r.Seed, append([]uint64{}, r.Failed...)}))
		}
		rows = append(rows, []string{shortKey(r), r.Code, channelName(r.Channel), fmt.Sprint(r.Channel.At), r.Decoder.String(), fmt.Sprint(r.Seed), abridged(r.Failed, 8)})
	}
	if c.Bool("json") {
		return err
	}
	return printTable(c.App.Writer, rows)
}

func shortKey(r campaign.Run) string { return r.Key[:min(len(r.Key), 8)] }

// storedRun rebuilds the run that is meant: the only one, or the only one in which the frame is known to fail.
func storedRun(c *cli.Context, runs []campaign.Run) (profile.Run, error) {
	runs, err := chosenRuns(c, runs)
	if err != nil {
		return profile.Run{}, err
	}
	var given *code.Code
	if c.NArg() == 2 {
		if given, err = loadCode(c, c.Args().Get(1)); err != nil {
			return profile.Run{}, err
		}
		misfit := runs[0].Check(given)
		runs = slices.DeleteFunc(runs, func(r campaign.Run) bool { return r.Check(given) != nil })
		if len(runs) == 0 {
			return profile.Run{}, misfit
		}
	}
	if failing := slices.DeleteFunc(slices.Clone(runs), func(r campaign.Run) bool { return !slices.Contains(r.Failed, c.Uint64("frame")) }); len(failing) > 0 {
		runs = failing
	}
	if len(runs) > 1 {
		var names []string
		for _, r := range runs[:min(len(runs), 4)] {
			names = append(names, fmt.Sprintf("%s (%s at %g)", shortKey(r), r.Code, r.Channel.At))
		}
		return profile.Run{}, usageError{fmt.Errorf("%d runs could be meant; choose one with --at, or with --key, as of %s", len(runs), strings.Join(names, ", "))}
	}
	r := runs[0]
	if given == nil {
		if given, err = storedCode(c, r); err != nil {
			return profile.Run{}, fmt.Errorf("%w\nname the code after the results file", err)
		}
	}
	note(c, fmt.Sprintf("%s on %s at %g, seed %d", r.Code, channelName(r.Channel), r.Channel.At, r.Seed))
	return profile.Run{Code: given, Channel: r.Channel, Decoder: r.Decoder, Seed: r.Seed}, nil
}

// storedCode loads a run's code as its command did. A file is also looked for beside the results.
func storedCode(c *cli.Context, r campaign.Run) (subject *code.Code, err error) {
	if len(r.Source) == 0 {
		return nil, fmt.Errorf("the results do not say where %s came from", r.Code)
	}
	path := r.Source[0]
	if _, err := os.Stat(path); err != nil {
		beside := filepath.Join(filepath.Dir(c.Args().First()), filepath.Base(path))
		if _, err := os.Stat(beside); err == nil {
			path = beside
		}
	}
	err = parseAs(c, slices.Concat([]string{"replay"}, r.Source[1:], []string{"--", path}), func(inner *cli.Context) (err error) {
		subject, err = loadCode(inner, path)
		return err
	})
	if err != nil || subject == nil {
		return nil, cmp.Or(err, fmt.Errorf("%q names no code", r.Source))
	}
	return subject, r.Check(subject)
}
