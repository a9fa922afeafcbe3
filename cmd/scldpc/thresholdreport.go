package main

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/threshold"
)

// A thresholdReport is what threshold prints of one code.
type thresholdReport struct {
	Code          string       `json:"code"`
	Ensemble      string       `json:"ensemble"`
	Channel       channel.Kind `json:"channel"`
	Decoder       string       `json:"decoder"`
	Target        float64      `json:"target"`
	Rate          float64      `json:"rate"`
	Threshold     float64      `json:"threshold"`
	Resolution    float64      `json:"resolution"`
	Sigma         float64      `json:"sigma,omitempty"`
	CapacityLimit float64      `json:"capacity_limit"`
	Gap           float64      `json:"gap"`
	Exact         bool         `json:"exact"`
	Method        string       `json:"method"`
	Wave          *waveReport  `json:"wave,omitempty"`
}

type waveReport struct {
	At         float64              `json:"at"`
	Decoded    bool                 `json:"decoded"`
	Iterations int                  `json:"iterations"`
	BER        float64              `json:"ber"`
	Snapshots  []threshold.Snapshot `json:"snapshots"`
}

func newThresholdReport(subject namedEnsemble, job thresholdJob, r threshold.Result) thresholdReport {
	report := thresholdReport{
		Code: subject.name, Ensemble: subject.String(), Channel: job.family.Kind, Decoder: job.options.String(),
		Target: cmp.Or(job.options.Target, threshold.DefaultTarget), Rate: subject.Rate(),
		Threshold: r.Threshold, Resolution: r.Resolution, Sigma: r.Sigma, CapacityLimit: r.CapacityLimit, Gap: r.Gap,
		Exact: r.Exact, Method: r.Method,
	}
	if subject.field > 2 {
		report.Exact = false
		report.Method += fmt.Sprintf(", of the binary code on this graph; over GF(%d) the threshold differs", subject.field)
	}
	return report
}

func (r thresholdReport) print(c *cli.Context, family channel.Family) error {
	if c.Bool("json") {
		return printJSON(c.App.Writer, r)
	}
	rows := [][]string{
		{"code", r.Code}, {"ensemble", r.Ensemble}, {"rate", fmt.Sprintf("%.4f", r.Rate)},
		{"channel", fmt.Sprintf("%s, whose point is %s", r.Channel, family.Point)},
		{"decoder", fmt.Sprintf("%s, to a BER of %g", r.Decoder, r.Target)},
		{"threshold", resolvedText(r.Threshold, r.Resolution)},
	}
	if r.Sigma != 0 {
		rows = append(rows, []string{"sigma", fmt.Sprintf("%.4f", r.Sigma)})
	}
	decimals := decimalsOf(r.Resolution)
	rows = append(rows,
		[]string{"capacity limit", strconv.FormatFloat(r.CapacityLimit, 'f', decimals, 64)},
		[]string{"gap", strconv.FormatFloat(r.Gap, 'f', decimals, 64)},
		[]string{"method", r.Method},
	)
	if w := r.Wave; w != nil {
		outcome := fmt.Sprintf("fails, with a BER of %.2e", w.BER)
		if w.Decoded {
			outcome = "decodes"
		}
		rows = append(rows, []string{"at " + pointText(family, w.At), fmt.Sprintf("%s after %s iterations", outcome, grouped(w.Iterations))})
	}
	return printTable(c.App.Writer, rows)
}

// decimalsOf returns the place of a resolution's first digit.
func decimalsOf(resolution float64) int {
	return max(0, -int(math.Floor(math.Log10(resolution))))
}

// resolvedText writes a value to the digits that its resolution supports.
func resolvedText(value, resolution float64) string {
	decimals := decimalsOf(resolution)
	unit := math.Pow10(-decimals)
	return fmt.Sprintf("%.*f ± %.*f", decimals, value, decimals, math.Ceil(resolution/unit)*unit)
}

func pointText(family channel.Family, at float64) string {
	if family.Decibels {
		return fmt.Sprintf("%.4g dB", at)
	}
	return fmt.Sprintf("%.4g", at)
}
