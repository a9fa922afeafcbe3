package store

import (
	"slices"
	"strings"
	"time"

	"github.com/scldpc/scldpc/host/results"
	"github.com/scldpc/scldpc/internal/basics/interval"
)

// A Total sums up rows of one task.
type Total struct {
	Counts
	Elapsed  time.Duration
	backends []string
}

// Take adds a row to the total.
func (t *Total) Take(r Row) {
	t.Add(r.Counts)
	t.Elapsed += r.Elapsed
	if !slices.Contains(t.backends, r.Backend) {
		t.backends = append(t.backends, r.Backend)
	}
}

// Sum returns the total of rows.
func Sum(rows []Row) (t Total) {
	for _, r := range rows {
		t.Take(r)
	}
	return t
}

// Point turns the counts into rates.
func (t Total) Point(task Task) results.Point {
	p := results.Point{
		Code: task.Code, Channel: task.Channel.Kind, At: task.Channel.At,
		Frames: t.Frames, FrameErrors: t.FrameErrors, BitErrors: t.BitErrors, UpperBound: t.FrameErrors == 0,
		Seconds: t.Elapsed.Seconds(), Backend: strings.Join(t.backends, ", "),
		Decoder: task.Decoder.String(), Count: task.count(), Seed: task.Seed,
		Setup: task.Channel.Setup(), SNR: task.Channel.Link.SNR, Q: max(2, task.Field), LatencyBits: task.LatencyBits,
	}
	p.FERLow, p.FERHigh = interval.Binomial(t.FrameErrors, t.Frames)
	p.BERHigh = p.FERHigh
	if t.Frames > 0 {
		frames := float64(t.Frames)
		bits := frames * float64(task.CountedBits)
		p.FER, p.BER, p.Iterations = float64(t.FrameErrors)/frames, float64(t.BitErrors)/bits, float64(t.Iterations)/frames
		p.Mbps = frames * float64(task.SentBits) / 1e6 / max(p.Seconds, 1e-9)
		if t.FrameErrors > 0 {
			low, high := interval.Clustered(float64(t.BitErrors), t.Squares)
			p.BERLow, p.BERHigh = low/bits, min(high/bits, p.FERHigh)
		}
	}
	p.SectorRates = p.PerSector(task.Channel, task.SectorBytes)
	return p
}

func (t Task) count() string {
	if t.InformationOnly {
		return "info"
	}
	return "all"
}
