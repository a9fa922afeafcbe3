package main

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"
)

func demoCommand() *cli.Command {
	return &cli.Command{
		Name:  "demo",
		Usage: "design a code, and measure it beside the paper's code of the same size",
		Description: `Runs design and then simulate, and prints each command so that you can change it.
It takes about 15 seconds on two cores.`,
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Value: "out", Usage: "write the code and the plot in `FOLDER`"},
			seedFlag(), threadsFlag(),
		},
		Action: runDemo,
	}
}

func runDemo(c *cli.Context) error {
	if err := noArguments(c); err != nil {
		return err
	}
	if err := os.MkdirAll(c.String("output"), 0o777); err != nil {
		return err
	}
	code, picture := filepath.Join(c.String("output"), "demo-4-29.json"), filepath.Join(c.String("output"), "demo-4-29.png")
	for _, args := range [][]string{
		append(strings.Fields("scldpc design --gamma 4 --kappa 29 --memory 19 --z 29 --replicas 20 --effort 0.5 -o"), code),
		append(strings.Fields("scldpc simulate --at 2.4:0.1:2.7 --time 6s --plot"), picture, code, "gd-4-29"),
	} {
		for _, name := range []string{"seed", "threads"} {
			if c.IsSet(name) {
				args = append(args, "--"+name, c.String(name))
			}
		}
		note(c, "$ "+strings.Join(args, " "))
		if err := dispatch(c.Context, args); err != nil {
			return err
		}
	}
	note(c, "The code is in "+code+", and the plot in "+picture+".")
	return nil
}
