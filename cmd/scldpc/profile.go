package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/scldpc/scldpc/host/profile"
)

// printProfile writes an error profile under its point's row of the table.
func printProfile(w io.Writer, p *profile.Profile) error {
	if p == nil || len(p.Failures) == 0 {
		return nil
	}
	var text strings.Builder
	for _, kind := range profile.Kinds() {
		var frames []uint64
		for _, failure := range p.Failures {
			if failure.Kind == kind {
				frames = append(frames, failure.Frame)
			}
		}
		if len(frames) > 0 {
			fmt.Fprintf(&text, "    %-13s %5d  frames %s\n", kind, len(frames), abridged(frames, 8))
		}
	}
	text.WriteString("    by weight:")
	for _, bin := range p.Weights {
		fmt.Fprintf(&text, "  %d", bin.From)
		if bin.To > bin.From {
			fmt.Fprintf(&text, "-%d", bin.To)
		}
		fmt.Fprintf(&text, ": %d", bin.Count)
	}
	_, err := fmt.Fprintln(w, text.String())
	return err
}
