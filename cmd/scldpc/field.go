package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/design/labels"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/internal/basics/gf"
)

// checkField reports a --field that names no field.
func checkField(c *cli.Context) error {
	if err := gf.Check(c.Int("field")); c.IsSet("field") && err != nil {
		return usageError{fmt.Errorf("--field: %w", err)}
	}
	return nil
}

// withField labels a code over the field that --field names, unless it is over that one. It refines
// the labels in design, and elsewhere on request: that takes longer, and changes what a seed counts.
func withField(c *cli.Context, h *code.Code) (_ *code.Code, err error) {
	var classes []labels.Class
	if c.IsSet("field") && c.Int("field") != h.Field() {
		if h, classes, err = labels.Assign(h, c.Int("field")); err != nil {
			return nil, err
		}
	}
	switch {
	case c.Command.Name == "design" && h.Field() > 2:
		refined, err := refineLabels(c, h, c.Float64("effort"))
		if refined != nil {
			return refined, nil // after Ctrl-C, design keeps the best so far
		}
		return nil, err
	case c.Bool("refine-labels") && h.Field() == 2:
		return nil, usageError{errors.New("--refine-labels needs a code over GF(q); give --field")}
	case c.Bool("refine-labels"):
		return refineLabels(c, h.WithName(h.Name()+"-refined"), 1)
	}
	noteClasses(c, h.Field(), classes)
	return h, nil
}

func refineLabels(c *cli.Context, h *code.Code, effort float64) (*code.Code, error) {
	refined, r, err := labels.Refine(c.Context, h, labels.RefineOptions{Effort: effort, Threads: c.Int("threads")})
	if err != nil {
		return refined, err
	}
	outcome := "found none to change"
	if r.Changed > 0 {
		outcome = fmt.Sprintf("changed %s, and left about %.0f%% of those sets' harm", grouped(r.Changed), 100*r.HarmLeft)
	}
	note(c, fmt.Sprintf("Refining the labels over GF(%d) against %s weight consistency matrices %s.", h.Field(), grouped(r.Matrices), outcome))
	return refined, nil
}

func noteClasses(c *cli.Context, q int, classes []labels.Class) {
	var left []string
	for _, class := range classes {
		kind := fmt.Sprint("cycles-", class.CycleLength)
		if class.CycleLength == 0 {
			kind = fmt.Sprintf("elementary absorbing sets of up to %d variables", class.SetSize)
		}
		left = append(left, fmt.Sprintf("%s of %s %s", grouped(class.Left), grouped(class.Found), kind))
	}
	if len(left) > 0 {
		note(c, fmt.Sprintf("The labels over GF(%d) leave, up to the circulant shift, %s. --refine-labels removes other sets too.", q, strings.Join(left, "; ")))
	}
}
