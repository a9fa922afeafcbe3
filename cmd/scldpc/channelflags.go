package main

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/channel"
)

func channelFlags() []cli.Flag {
	const category = "Channel:"
	return []cli.Flag{
		&cli.StringFlag{Category: category, Name: "channel", Value: string(channel.AWGN), Usage: "the `CHANNEL`: awgn, bsc or bec"},
		&cli.StringFlag{Category: category, Name: "at", Usage: "operating `POINTS`, as FIRST:STEP:LAST or a comma list: Eb/N0 in dB on awgn, else a probability"},
	}
}

// channels returns the operating points that the flags name.
func channels(c *cli.Context) ([]channel.Channel, error) {
	kind, err := choice(c, "channel", channel.Kinds()...)
	if err != nil {
		return nil, err
	}
	if err := require(c, "at"); err != nil {
		return nil, err
	}
	var points []channel.Channel
	for item := range strings.SplitSeq(c.String("at"), ",") {
		values, err := expandRange(item)
		if err != nil {
			return nil, usageError{fmt.Errorf("--at: %w", err)}
		}
		for _, at := range values {
			point := channel.Channel{Kind: kind, At: at}
			if err := point.Check(); err != nil {
				return nil, usageError{fmt.Errorf("--at: %w", err)}
			}
			points = append(points, point)
		}
	}
	return points, nil
}

// expandRange reads a number, or FIRST:STEP:LAST. It steps in exact decimals, so a
// point is the same number, with the same noise, however it was written.
func expandRange(text string) ([]float64, error) {
	const maxPoints = 10_000
	var numbers []*big.Rat
	for word := range strings.SplitSeq(text, ":") {
		value, err := strconv.ParseFloat(strings.TrimSpace(word), 64)
		exact, ok := new(big.Rat).SetString(strconv.FormatFloat(value, 'g', -1, 64))
		if err != nil || !ok {
			return nil, fmt.Errorf("%q is not a number", word)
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
