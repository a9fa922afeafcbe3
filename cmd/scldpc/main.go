// Command scldpc designs spatially-coupled LDPC codes and measures their error
// rates.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/scldpc/scldpc/design"
)

const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

func main() { os.Exit(run(os.Args)) }

func run(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// The first signal asks a command to wind up. A second one kills it.
	context.AfterFunc(ctx, stop)

	err := dispatch(ctx, args)
	if err != nil && !errors.Is(err, context.Canceled) {
		fmt.Fprintln(os.Stderr, "scldpc:", err)
	}
	var usage usageError
	switch {
	case ctx.Err() != nil:
		return exitInterrupted
	case errors.As(err, &usage):
		return exitUsage
	case err != nil:
		return exitFailure
	}
	return 0
}

// dispatch runs one command line.
func dispatch(ctx context.Context, args []string) error {
	app := newApp()
	args, err := flagsFirst(app, args)
	if err != nil {
		return err
	}
	return app.RunContext(ctx, args)
}

// A usageError is a fault in the command line rather than in a file or a run.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

// asUsage marks the faults in a design's options as faults in the command line.
func asUsage(err error) error {
	if _, ok := errors.AsType[design.OptionError](err); ok {
		return usageError{err}
	}
	return err
}
