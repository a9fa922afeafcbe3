package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"
)

// Flags that mean the same in every command.

func jsonFlag() cli.Flag {
	return &cli.BoolFlag{Name: "json", Usage: "print one JSON object a line", DisableDefaultText: true}
}

func seedFlag() cli.Flag {
	return &cli.Uint64Flag{Name: "seed", Value: 1, Usage: "seed `N` of all randomness"}
}

func threadsFlag() cli.Flag {
	return &cli.IntFlag{Name: "threads", Usage: "use `N` threads", DefaultText: "all"}
}

// require reports the first of the named flags that is missing.
func require(c *cli.Context, names ...string) error {
	for _, name := range names {
		if !c.IsSet(name) {
			return usageError{fmt.Errorf("--%s is required; see %s --help", name, c.Command.HelpName)}
		}
	}
	return nil
}

// choice returns a flag's value, which must be one of the choices.
func choice[T ~string](c *cli.Context, name string, choices ...T) (T, error) {
	value := T(c.String(name))
	if slices.Contains(choices, value) {
		return value, nil
	}
	words := make([]string, len(choices))
	for i, word := range choices {
		words[i] = string(word)
	}
	return "", usageError{fmt.Errorf("unknown --%s %q; the choices are %s", name, value, strings.Join(words, ", "))}
}

// list returns a flag's comma-separated values, or nil if it is not set.
func list[T int | float64](c *cli.Context, name string) ([]T, error) {
	if !c.IsSet(name) {
		return nil, nil
	}
	var values []T
	for word := range strings.SplitSeq(c.String(name), ",") {
		number, err := strconv.ParseFloat(strings.TrimSpace(word), 64)
		if err != nil || number-number != 0 {
			return nil, usageError{fmt.Errorf("--%s: %q is not a number", name, word)}
		}
		if float64(T(number)) != number {
			return nil, usageError{fmt.Errorf("--%s: %q is not a whole number", name, word)}
		}
		values = append(values, T(number))
	}
	return values, nil
}

func noArguments(c *cli.Context) error {
	if c.Args().Present() {
		return usageError{fmt.Errorf("%s takes flags only, not %q; see %s --help", c.Command.Name, c.Args().First(), c.Command.HelpName)}
	}
	return nil
}
