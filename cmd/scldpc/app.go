package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// commands lists the commands in the order that help shows them.
func commands() []*cli.Command {
	return []*cli.Command{
		demoCommand(),

		// Making codes.
		designCommand(),
		gradeCommand(),
		thresholdCommand(),
		analyzeCommand(),

		// Measuring them.
		simulateCommand(),
		floorCommand(),
		replayCommand(),
		submitCommand(),
		mergeCommand(),
		plotCommand(),
		flashCommand(),

		// Using them.
		encodeCommand(),
		decodeCommand(),

		// Files and machines.
		convertCommand(),
		codesCommand(),
		devicesCommand(),
		completionCommand(),
		completeCommand(),
	}
}

func newApp() *cli.App {
	app := &cli.App{
		Name:  "scldpc",
		Usage: "design spatially-coupled LDPC codes and measure their error rates",
		Description: `Design a code, count what harms it, and measure it. Each command has its own --help.

   scldpc design --gamma 4 --kappa 29 --memory 19 --z 29 --replicas 20 -o mine.json
   scldpc analyze mine.json
   scldpc simulate mine.json gd-4-29 --at 2.4:0.1:2.7 --out rates.csv
   scldpc plot rates.csv -o rates.png`,
		Version:                   versionText(),
		Commands:                  commands(),
		Writer:                    os.Stdout,
		ErrWriter:                 os.Stderr,
		DisableSliceFlagSeparator: true,
		OnUsageError:              onUsageError,
		ExitErrHandler:            func(*cli.Context, error) {}, // run picks the exit status
		Action: func(c *cli.Context) error {
			if c.Args().Present() {
				return unknownCommand(c.App, c.Args().First())
			}
			return cli.ShowAppHelp(c)
		},
	}
	for _, command := range app.Commands {
		command.OnUsageError = onUsageError
		command.HideHelpCommand = true
	}
	return app
}

func onUsageError(c *cli.Context, err error, _ bool) error {
	return usageError{fmt.Errorf("%w; see %s --help", err, c.Command.HelpName)}
}

func unknownCommand(app *cli.App, name string) error {
	var names []string
	for _, command := range app.VisibleCommands() {
		names = append(names, command.Name)
	}
	return usageError{fmt.Errorf("unknown command %q; the commands are %s", name, strings.Join(names, ", "))}
}

// flagsFirst moves a command's flags ahead of its arguments, because the flag
// parser stops at the first argument.
func flagsFirst(app *cli.App, args []string) ([]string, error) {
	if len(args) < 2 {
		return args, nil
	}
	if name := strings.ToLower(args[1]); app.Command(name) != nil {
		args = slices.Concat(args[:1], []string{name}, args[2:])
	}
	command := app.Command(args[1])
	if command == nil || command.SkipFlagParsing || command.Name == "submit" { // their arguments are a command line
		return args, nil
	}
	flags, rest := slices.Clone(args[:2]), []string{"--"}
	for i := 2; i < len(args); i++ {
		switch arg := lowerFlag(command, args[i]); {
		case arg == "--":
			return slices.Concat(flags, rest, args[i+1:]), nil
		case arg == "--help" || arg == "-h": // which would take an argument for a topic
			return append(flags, arg), nil
		case len(arg) < 2 || arg[0] != '-':
			rest = append(rest, arg)
		case valueFlag(command, arg) == nil:
			flags = append(flags, arg)
		case i+1 == len(args):
			return nil, usageError{fmt.Errorf("%s needs a value; see scldpc %s --help", arg, command.Name)}
		default:
			flags = append(flags, arg, args[i+1])
			i++
		}
	}
	return append(flags, rest...), nil
}

// lowerFlag puts the name in a word such as --Z=24 in lower case, if that names a flag.
func lowerFlag(command *cli.Command, word string) string {
	given, _, _ := strings.Cut(word, "=")
	name, long := strings.CutPrefix(strings.ToLower(given), "--")
	if long && slices.ContainsFunc(command.Flags, func(flag cli.Flag) bool { return slices.Contains(flag.Names(), name) }) {
		return "--" + name + word[len(given):]
	}
	return word
}

// valueFlag returns the command's flag that a word names, if the next word is its value.
func valueFlag(command *cli.Command, word string) cli.DocGenerationFlag {
	name := strings.TrimLeft(word, "-")
	for _, flag := range command.Flags {
		if documented, ok := flag.(cli.DocGenerationFlag); ok && name != word && slices.Contains(flag.Names(), name) && documented.TakesValue() {
			return documented
		}
	}
	return nil
}
