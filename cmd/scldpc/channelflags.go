package main

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/channel"
)

// channelOptions lists the channels that have flags of their own.
var channelOptions = []struct {
	kinds []channel.Kind
	flags func() []cli.Flag
	read  func(*cli.Context, *channel.Channel) error
}{
	{[]channel.Kind{channel.AWGN, channel.Rayleigh}, linkFlags, func(c *cli.Context, to *channel.Channel) (err error) {
		to.Link, err = linkSettings(c)
		return err
	}},
	{[]channel.Kind{channel.Flash}, flashFlags, func(c *cli.Context, to *channel.Channel) (err error) {
		to.Flash, err = flashOptions(c)
		return err
	}},
	{[]channel.Kind{channel.MR}, recordingFlags, func(c *cli.Context, to *channel.Channel) (err error) {
		to.Recording, err = recordingSettings(c)
		return err
	}},
}

func channelFlags() []cli.Flag {
	const category = "Channel:"
	var points []string
	for _, kind := range channel.Kinds() {
		family, _ := kind.Family() // every listed kind has one
		points = append(points, fmt.Sprintf("%s on %s", family.Point, kind))
	}
	flags := []cli.Flag{
		&cli.StringFlag{Category: category, Name: "channel", Value: string(channel.AWGN), Usage: "the `CHANNEL`: " + alternatives(channel.Kinds())},
		&cli.StringFlag{Category: category, Name: "at", Usage: "operating `POINTS`, as FIRST:STEP:LAST or a comma list: " + strings.Join(points, ", ")},
	}
	for _, options := range channelOptions {
		flags = append(flags, options.flags()...)
	}
	return flags
}

// alternatives writes a list as "a, b or c".
func alternatives[T ~string](choices []T) string {
	words := make([]string, len(choices))
	for i, c := range choices {
		words[i] = string(c)
	}
	last := len(words) - 1
	if last == 0 {
		return words[0]
	}
	return strings.Join(words[:last], ", ") + " or " + words[last]
}

// channelFamily returns the channel that the flags name, but for its point.
func channelFamily(c *cli.Context) (family channel.Channel, err error) {
	if family.Kind, err = choice(c, "channel", channel.Kinds()...); err != nil {
		return family, err
	}
	for _, options := range channelOptions {
		if slices.Contains(options.kinds, family.Kind) {
			err = options.read(c, &family)
			continue
		}
		for _, flag := range options.flags() {
			if name := flag.Names()[0]; c.IsSet(name) {
				return family, usageError{fmt.Errorf("--%s belongs to --channel %s", name, alternatives(options.kinds))}
			}
		}
	}
	return family, err
}

// channels returns the operating points that the flags name.
func channels(c *cli.Context) ([]channel.Channel, error) {
	point, err := channelFamily(c)
	if err != nil {
		return nil, err
	}
	flag := "at"
	if c.IsSet("pe-cycles") {
		flag = "pe-cycles"
		if c.IsSet("at") {
			return nil, usageError{errors.New("give the wear by --at or by --pe-cycles, not both")}
		}
	}
	text := c.String(flag)
	cycles, isOnly := onlyWear(point.Flash)
	if isOnly && !c.IsSet(flag) {
		flag, text = "pe-cycles", fmt.Sprint(cycles)
	} else if err := require(c, flag); err != nil {
		return nil, err
	}
	family, err := point.Family()
	if err := cmp.Or(err, checkPercents(text)); err != nil {
		return nil, usageError{fmt.Errorf("--%s: %w", flag, err)}
	}
	if flag == "pe-cycles" && strings.Contains(text, "%") {
		return nil, usageError{errors.New("--pe-cycles is a count, and has no unit")}
	}
	var points []channel.Channel
	for item := range strings.SplitSeq(text, ",") {
		values, err := expandRange(item, &family)
		for i := 0; err == nil && i < len(values); i++ {
			point.At = values[i]
			if flag == "pe-cycles" {
				point.At, err = rberAfter(c, point.Flash, values[i])
			}
			points, err = append(points, point), cmp.Or(err, point.Check())
		}
		if err != nil {
			return nil, usageError{fmt.Errorf("--%s: %w", flag, err)}
		}
	}
	if setup := point.Setup(); setup != "" {
		note(c, fmt.Sprintf("%s: %s", point.Kind, setup))
	}
	if point.Kind == channel.Flash {
		creditProfile(c, point.Flash)
	}
	return points, nil
}

// expandRange reads a number, or FIRST:STEP:LAST. It steps in exact decimals, so a
// point is the same number, with the same noise, however it was written.
func expandRange(text string, family *channel.Family) ([]float64, error) {
	const maxPoints = 10_000
	var numbers []*big.Rat
	for word := range strings.SplitSeq(text, ":") {
		exact, err := parsePoint(word, family)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, exact)
	}
	if len(numbers) == 1 {
		numbers = append(numbers, big.NewRat(1, 1), numbers[0])
	}
	if len(numbers) != 3 {
		return nil, fmt.Errorf("%q is neither a number nor FIRST:STEP:LAST", text)
	}
	first, step, last := numbers[0], numbers[1], numbers[2]
	if step.Sign() == 0 || first.Cmp(last) == step.Sign() {
		return nil, fmt.Errorf("the step of %q never leads from FIRST to LAST; write FIRST:STEP:LAST, with a negative step to go down", text)
	}
	var values []float64
	for at := new(big.Rat).Set(first); at.Cmp(last) != step.Sign(); at.Add(at, step) {
		if len(values) == maxPoints {
			return nil, fmt.Errorf("%q has more than %d points", text, maxPoints)
		}
		value, _ := at.Float64()
		values = append(values, value)
	}
	return values, nil
}
