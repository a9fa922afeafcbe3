package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/design"
	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/threshold"
	"github.com/scldpc/scldpc/internal/basics/parallel"
)

// spreadingThresholds are what grade --threshold adds.
type spreadingThresholds struct {
	Channel              channel.Kind `json:"channel"`
	Threshold            float64      `json:"threshold"`
	UniformThreshold     float64      `json:"uniform_threshold"`
	Resolution           float64      `json:"resolution"`
	Rate                 float64      `json:"rate"`
	UniformRate          float64      `json:"uniform_rate"`
	CapacityLimit        float64      `json:"capacity_limit"`
	UniformCapacityLimit float64      `json:"uniform_capacity_limit"`
	Exact                bool         `json:"exact"`
	Method               string       `json:"method"`

	rows [][]string // the same as a table
}

func checkGradeThreshold(c *cli.Context) error {
	if !c.IsSet("threshold") {
		return nil
	}
	if c.Bool("classes") {
		return usageError{errors.New("--classes finds no distribution, and so no --threshold")}
	}
	if c.IsSet("base") {
		return usageError{errors.New("--threshold spreads a base matrix of ones; for another, design the code and give it to scldpc threshold")}
	}
	_, err := choice(c, "threshold", threshold.Kinds()...)
	return cmp.Or(err, require(c, "gamma", "kappa", "replicas"))
}

// gradeThresholds returns the thresholds of a distribution and of the uniform one, or nil if they are not asked for.
func gradeThresholds(c *cli.Context, d design.Distribution) (*spreadingThresholds, error) {
	if !c.IsSet("threshold") {
		return nil, nil
	}
	kind, err := choice(c, "threshold", threshold.Kinds()...)
	if err != nil {
		return nil, err
	}
	shares := [2][]float64{d.Shares, slices.Repeat([]float64{1 / float64(len(d.Shares))}, len(d.Shares))}
	var (
		ensembles [2]*threshold.Ensemble
		results   [2]threshold.Result
		errs      [2]error
	)
	parallel.For(parallel.Threads(c.Int("threads")), len(shares), func(_, k int) {
		ensembles[k], errs[k] = threshold.OfSpreading(
			threshold.Spreading{Gamma: c.Int("gamma"), Kappa: c.Int("kappa"), Pattern: d.Pattern, Shares: shares[k]},
			threshold.Chain{Replicas: c.Int("replicas"), TailBiting: c.Bool("tail-biting")})
		if errs[k] == nil {
			results[k], errs[k] = threshold.Find(c.Context, ensembles[k], kind, threshold.Options{})
		}
	})
	if err := cmp.Or(errs[:]...); err != nil {
		return nil, err
	}
	own, uniform := results[0], results[1]
	t := &spreadingThresholds{
		Channel: kind, Threshold: own.Threshold, UniformThreshold: uniform.Threshold, Resolution: max(own.Resolution, uniform.Resolution),
		Rate: ensembles[0].Rate(), UniformRate: ensembles[1].Rate(), CapacityLimit: own.CapacityLimit, UniformCapacityLimit: uniform.CapacityLimit,
		Exact: own.Exact, Method: own.Method,
	}
	for k, heading := range []string{"threshold", "uniform threshold"} {
		r := results[k]
		t.rows = append(t.rows, []string{heading, fmt.Sprintf("%s, which is %.*f from capacity at rate %.4f",
			resolvedText(r.Threshold, r.Resolution), decimalsOf(r.Resolution), r.Gap, ensembles[k].Rate())})
	}
	t.rows = append(t.rows, []string{"method", fmt.Sprintf("sum-product on %s, by %s", kind, t.Method)})
	return t, nil
}
