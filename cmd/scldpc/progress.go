package main

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// A progress bar is drawn on standard error, and only if that is a terminal.
// Failures to draw it are ignored: they must not fail the run.
type progress struct{ bar *progressbar.ProgressBar }

const progressSteps = 1000

func newProgress() progress {
	return progress{progressbar.NewOptions(progressSteps,
		progressbar.OptionSetWriter(os.Stderr),
		progressbar.OptionSetVisibility(term.IsTerminal(int(os.Stderr.Fd()))),
		progressbar.OptionSetWidth(16),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionShowDescriptionAtLineEnd(),
	)}
}

// show draws the bar at a fraction of its length, followed by text.
func (p progress) show(fraction float64, text string) {
	p.bar.Describe(text)
	_ = p.bar.Set(min(int(fraction*progressSteps), progressSteps-1))
}

// clear erases the bar, so that results can be printed in its place.
func (p progress) clear() {
	if term.IsTerminal(int(os.Stderr.Fd())) {
		_ = p.bar.Clear()
	}
}
