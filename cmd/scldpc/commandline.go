package main

import (
	"slices"

	"github.com/urfave/cli/v2"
)

// parseAs parses words as a command line of their own, and calls action in place of the command.
func parseAs(c *cli.Context, words []string, action cli.ActionFunc) error {
	app := newApp()
	app.Command(words[0]).Action = action
	args, err := flagsFirst(app, append([]string{app.Name}, words...))
	if err != nil {
		return err
	}
	return app.RunContext(c.Context, args)
}

// flagWords writes out again those of the flags that were set, leaving out the named ones.
func flagWords(c *cli.Context, flags []cli.Flag, except ...string) (words []string) {
	for _, flag := range flags {
		name := flag.Names()[0]
		if !c.IsSet(name) || slices.Contains(except, name) {
			continue
		}
		values := []string{c.String(name)}
		if _, repeats := flag.(*cli.StringSliceFlag); repeats {
			values = c.StringSlice(name)
		}
		for _, value := range values {
			words = append(words, "--"+name+"="+value)
		}
	}
	return words
}
