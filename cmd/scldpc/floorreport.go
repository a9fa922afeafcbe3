package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/floor"
)

// arithmeticFloorAdvice names the flag that would show the code's own floor.
func arithmeticFloorAdvice(e floor.Estimate) string {
	cause, cure := "int8's own", "see the code's floor with --precision int16"
	switch {
	case strings.Contains(e.Decoder, "posterior bits"):
		cause, cure = "due to the narrow widths", "widen them, or see the code's floor with --precision int16 in their place"
	case strings.HasPrefix(e.Decoder, string(decoder.Int16)):
		cause, cure = "int16's own", "see the code's floor with --precision float32"
	}
	return fmt.Sprintf("at %g this floor is largely %s: float32 decodes %.0f%% of the same failures; %s", e.At, cause, 100*e.CuredByFloat32, cure)
}

// printEstimate writes a point's row, and under it the parts, the weightiest sets and the search.
func printEstimate(c *cli.Context, e floor.Estimate, first bool) error {
	for _, warning := range e.Warnings {
		note(c, fmt.Sprintf("warning at %g: %s", e.At, warning))
	}
	if e.CuredByFloat32 > 0.5 {
		note(c, arithmeticFloorAdvice(e))
	}
	if c.Bool("json") {
		return printJSON(c.App.Writer, e)
	}
	const row = "%-8v  %9s  %18s  %9s  %18s  %13s  %7s  %s\n"
	var text strings.Builder
	if first {
		fmt.Fprintf(&text, row, "at", "FER", "95% interval", "BER", "95% interval", "decodes", "seconds", "parts")
	}
	var parts []string
	for _, part := range e.Parts {
		if part.Method != floor.Missed || part.Share >= 0.005 {
			parts = append(parts, fmt.Sprintf("%s %.0f%%", part.Method, 100*part.Share))
		}
	}
	if len(e.Warnings) > 0 {
		parts = append(parts, "see warning")
	}
	fer, ber := rateText(e.FER, e.FERHigh, e.UpperBound), rateText(e.BER, e.BERHigh, e.UpperBound)
	fmt.Fprintf(&text, row, e.At, fer, fmt.Sprintf("%.2e..%.2e", e.FERLow, e.FERHigh), ber, fmt.Sprintf("%.2e..%.2e", e.BERLow, e.BERHigh),
		grouped(e.Decodes), fmt.Sprintf("%.1f", e.Seconds), strings.Join(parts, ", "))
	if e.UBER != nil {
		fmt.Fprintf(&text, "    UBER %s, 95%% interval %.2e..%.2e\n", rateText(*e.UBER, *e.UBERHigh, e.UpperBound), *e.UBERLow, *e.UBERHigh)
	}
	for i, class := range e.Classes {
		if i == 5 || class.Share < 0.01 {
			break
		}
		fmt.Fprintf(&text, "    %3.0f%%  %s\n", 100*class.Share, describeClass(class))
	}
	if s := e.Search; s != nil && s.LargestGrown > 0 {
		if s.LightestCodeword > 0 {
			fmt.Fprintf(&text, "    lightest codeword found: weight %d; maximum likelihood fails at %.2e or more\n", s.LightestCodeword, e.MLBound)
		}
		fmt.Fprintf(&text, "    searched: sets grown to %d nodes with a beam of %d, impulses and failures; %s found, %s sampled; %d ladders\n",
			s.LargestGrown, s.Beam, grouped(s.Sets), grouped(s.Sampled), e.Rounds)
		var found []string
		for _, f := range s.Absorbing[:min(8, len(s.Absorbing))] {
			found = append(found, fmt.Sprintf("%s (%d, %d)", grouped(f.Count), f.A, f.B))
		}
		if len(found) > 0 {
			fmt.Fprintf(&text, "    found, lowest b/a first: %s\n", strings.Join(found, "; "))
		}
	}
	_, err := fmt.Fprint(c.App.Writer, text.String())
	return err
}

func describeClass(class floor.Class) string {
	kind := "trapping sets"
	switch {
	case class.B == 0:
		kind = "codewords"
	case class.Absorbing:
		kind = "absorbing sets"
	}
	text := fmt.Sprintf("%s (%d, %d) %s, such as nodes %s", grouped(class.Count), class.A, class.B, kind, abridged(class.Nodes, 16))
	if len(class.Replicas) == 2 {
		text += fmt.Sprintf(" in replicas %d to %d", class.Replicas[0], class.Replicas[1])
	}
	return text
}
