package plot

import (
	"bytes"
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/results"
)

var points = []results.Point{
	{Code: "a <b> & $c", Channel: channel.AWGN, At: 2, Rates: results.Rates{FER: 1e-2, FERLow: 8e-3, FERHigh: 2e-2}},
	{Code: "a <b> & $c", Channel: channel.AWGN, At: 3, Rates: results.Rates{FERHigh: 4e-13}},
	{Code: "other", Estimated: true, Channel: channel.AWGN, At: 2, Rates: results.Rates{FER: 1, FERLow: 0.9, FERHigh: 1}},
}

func draws(t *testing.T, name string, points []results.Point) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := ErrorRates(path, points, Options{}); err != nil {
		t.Fatal(err)
	}
	file, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestEachFormatIsWritten(t *testing.T) {
	for name, magic := range map[string]string{"p.png": "\x89PNG", "p.PDF": "%PDF", "p.svg": "<?xml"} {
		for _, some := range [][]results.Point{points, points[:1], points[1:2], points[2:]} {
			if !bytes.HasPrefix(draws(t, name, some), []byte(magic)) {
				t.Errorf("%s does not begin with %q", name, magic)
			}
		}
	}
}

func TestThePictureNamesCurvesDecadesAndBounds(t *testing.T) {
	texts := func(points []results.Point) string {
		var picture struct {
			Texts []string `xml:"g>text"`
		}
		if err := xml.Unmarshal(draws(t, "p.svg", points), &picture); err != nil {
			t.Fatal(err)
		}
		return strings.Join(picture.Texts, "|")
	}
	for _, want := range []string{"a <b> & $c", "other", "1e-13|", "1e-7|", "Eb/N0", "upper bound", "estimated"} {
		if got := texts(points); !strings.Contains(got, want) {
			t.Errorf("no %q in %s", want, got)
		}
	}
	if got := texts(points[:1]); strings.Contains(got, "upper bound") || strings.Contains(got, "estimated") {
		t.Errorf("a key with no such point: %s", got)
	}
}

func TestOperatingPointsGetRoundTicks(t *testing.T) {
	for want, ends := range map[string][2]float64{
		"0.011 0.012 0.013 0.014 0.015 0.016 0.017 0.018": {0.01072, 0.01828},
		"-0.4 -0.2 0 0.2 0.4 0.6 0.8 1":                   {-0.56, 1.06},
		"2e-09 4e-09 6e-09 8e-09 1e-08":                   {0.6e-9, 1.1e-8},
		"1.5 2 2.5 3 3.5 4":                               {1.4, 4.3},
	} {
		var labels []string
		for _, tick := range roundSteps(ends[0], ends[1]) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("from %g to %g: got %s, want %s", ends[0], ends[1], got, want)
		}
	}
}

func TestPointsThatCannotBeDrawn(t *testing.T) {
	path := filepath.Join(t.TempDir(), "p.png")
	for cause, err := range map[string]error{
		"no points":    ErrorRates(path, nil, Options{}),
		"two channels": ErrorRates(path, append(points[:1:1], results.Point{Channel: channel.BSC}), Options{}),
		"no UBER":      ErrorRates(path, points, Options{Rate: UBER}),
		"no interval":  ErrorRates(path, points, Options{Rate: BER}),
		".svg":         ErrorRates("p.gif", points, Options{}),
	} {
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("want an error with %q, got %v", cause, err)
		}
	}
}
