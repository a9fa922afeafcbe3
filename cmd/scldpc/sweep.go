package main

import (
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/results"
)

func untilFERFlag() cli.Flag {
	return &cli.Float64Flag{Name: "until-fer", DefaultText: "none", Usage: "once a code's FER is under `X`, leave out its points that have less noise"}
}

func checkUntilFER(c *cli.Context) error {
	goal := c.Float64("until-fer")
	if c.IsSet("until-fer") && !(goal > 0 && goal <= 1) {
		return usageError{fmt.Errorf("--until-fer is %g; it must be above 0, and at most 1", goal)}
	}
	return nil
}

// A sweep is the points of one code that are still to run.
type sweep struct {
	c    *cli.Context
	left []channel.Channel
}

func newSweep(c *cli.Context, points []channel.Channel) *sweep {
	return &sweep{c, slices.Clone(points)}
}

// points yields each point in turn, but for those that are dropped meanwhile.
func (s *sweep) points(yield func(channel.Channel) bool) {
	for len(s.left) > 0 {
		next := s.left[0]
		s.left = s.left[1:]
		if !yield(next) {
			return
		}
	}
}

// measured drops the points beyond one whose FER is under --until-fer.
func (s *sweep) measured(p results.Point) {
	goal := s.c.Float64("until-fer")
	if p.FER >= goal {
		return
	}
	family, _ := p.Channel.Family() // it has been run on
	before := len(s.left)
	s.left = slices.DeleteFunc(s.left, func(ch channel.Channel) bool {
		if family.Decibels {
			return ch.At > p.At
		}
		return ch.At < p.At
	})
	if len(s.left) == before {
		return
	}
	reason := fmt.Sprintf("a FER under %g", goal)
	if p.UpperBound {
		reason = "no errors"
	}
	note(s.c, fmt.Sprintf("%s has %s at %g, so its points with less noise are left out", p.Code, reason, p.At))
}
