package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// An aff3ct is one build of the peer's simulator.
type aff3ct struct {
	path    string
	version string // as it describes itself
	simd    string // by our name for it, or "other"
}

func findAFF3CT(ctx context.Context, path string) (aff3ct, error) {
	out, err := execute(ctx, path, "--version")
	if err != nil {
		return aff3ct{}, err
	}
	a := aff3ct{path: path, simd: "other"}
	a.version, _, _ = strings.Cut(strings.TrimSpace(string(out)), "\n")
	switch plain := strings.ReplaceAll(a.version, "-", ""); {
	case !strings.HasPrefix(plain, "aff3ct"):
		return a, fmt.Errorf("%s is not AFF3CT: it gives its version as %q", path, a.version)
	case strings.Contains(plain, "AVX512"):
		a.simd = "avx512"
	case strings.Contains(plain, "AVX2"):
		a.simd = "avx2"
	}
	return a, nil
}

// simulate gives AFF3CT every short cut that it has: the all-zero word, its fast noise
// and modem, and no progress display. It counts errors on all bits, as we do.
func (a aff3ct) simulate(ctx context.Context, p point, alist string, rate float64, seconds, seed int) (result, error) {
	// It takes the rate for 1 − m/n, which redundant checks make too low. Es/N0 needs no rate.
	noise, channel := p.at+10*math.Log10(rate), []string{"--sim-noise-type", "ESN0", "--mdm-implem", "FAST"}
	if p.bsc {
		noise, channel = p.at, []string{"--sim-noise-type", "EP", "--chn-type", "BSC", "--mdm-type", "OOK"}
	}
	decoder := p.decoder
	if !slices.Contains(decoder, "--dec-ite") {
		decoder = append([]string{"--dec-ite", "50"}, decoder...)
	}
	at := strconv.FormatFloat(noise, 'f', 4, 64)
	out, err := execute(ctx, a.path, slices.Concat([]string{
		"--sim-cde-type", "LDPC", "--dec-h-path", alist, "--dec-type", "BP_HORIZONTAL_LAYERED", "--dec-simd", "INTER",
		"--src-type", "AZCW", "--enc-type", "AZCW", "--chn-implem", "FAST", "--sim-coded", "--ter-freq", "0", "--sim-no-colors",
		"--sim-noise-min", at, "--sim-noise-max", at, "--sim-threads", strconv.Itoa(cmp.Or(p.threads, 1)),
		"--sim-stop-time", strconv.Itoa(seconds), "--mnt-max-fe", "2000000000", "--sim-seed", strconv.Itoa(1000 * seed),
	}, channel, decoder)...)
	if err != nil {
		return result{}, err
	}
	return readAFF3CT(string(out))
}

// readAFF3CT reads the first row of its table, by the headings of the columns.
func readAFF3CT(output string) (r result, err error) {
	var headings []string
	for line := range strings.Lines(output) {
		cells := strings.Fields(strings.NewReplacer("#", " ", "|", " ").Replace(line))
		switch comment := strings.HasPrefix(line, "#"); {
		case comment && slices.Contains(cells, "SIM_THR"):
			headings = cells
		case !comment && headings != nil && len(cells) >= len(headings):
			cell := func(heading string) string {
				if i := slices.Index(headings, heading); i >= 0 {
					return cells[i]
				}
				return "?"
			}
			if _, err := fmt.Sscan(cell("SIM_THR")+" "+cell("FRA")+" "+cell("FE"), &r.Mbps, &r.Frames, &r.FrameErrors); err != nil {
				return r, fmt.Errorf("reading AFF3CT's row %q: %w", strings.TrimSpace(line), err)
			}
			return r, nil
		}
	}
	return r, errors.New("AFF3CT printed no results; it needs to be version 3, built as C++17 with all precisions")
}
