package simulate

import (
	"time"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/results"
	"github.com/scldpc/scldpc/internal/backend"
	"github.com/scldpc/scldpc/internal/interval"
	"github.com/scldpc/scldpc/internal/plan"
)

const maxProfiled = 10_000

// totals are the counts of a run.
type totals struct {
	frames, frameErrors, bitErrors, iterations uint64

	squares float64 // of each frame's bit errors, for BER's interval
	elapsed time.Duration
	failed  []uint64 // the first failing frames
}

func (t *totals) add(frames uint64, tally backend.Tally) {
	t.frames += frames
	t.iterations += tally.Iterations
	t.frameErrors += uint64(len(tally.Failures))
	for _, failure := range tally.Failures {
		if len(t.failed) < maxProfiled {
			t.failed = append(t.failed, failure.Frame)
		}
		t.bitErrors += uint64(failure.BitErrors)
		t.squares += float64(failure.BitErrors * failure.BitErrors)
	}
}

// point turns the counts into rates.
func (t totals) point(task plan.Task, countedBits, sectorBits int, backendName string) results.Point {
	p := results.Point{
		Code: task.Code.Name(), Channel: task.Channel.Kind, At: task.Channel.At,
		Frames: t.frames, FrameErrors: t.frameErrors, BitErrors: t.bitErrors, UpperBound: t.frameErrors == 0,
		Seconds: t.elapsed.Seconds(), Backend: backendName,
		Decoder: task.Decoder.String(), Count: "all", Seed: task.Seed,
	}
	if task.InformationOnly {
		p.Count = "info"
	}
	p.FERLow, p.FERHigh = interval.Binomial(t.frameErrors, t.frames)
	p.BERHigh = p.FERHigh
	if t.frames > 0 {
		frames := float64(t.frames)
		bits := frames * float64(countedBits)
		p.FER, p.BER, p.Iterations = float64(t.frameErrors)/frames, float64(t.bitErrors)/bits, float64(t.iterations)/frames
		p.Mbps = frames * float64(task.Code.Sent()) / 1e6 / max(p.Seconds, 1e-9)
		if t.frameErrors > 0 {
			low, high := interval.Clustered(float64(t.bitErrors), t.squares)
			p.BERLow, p.BERHigh = low/bits, min(high/bits, p.FERHigh)
		}
	}
	if task.Channel.Kind == channel.BSC {
		sector := float64(sectorBits)
		p.RBER, p.UBER, p.UBERLow, p.UBERHigh = new(p.At), new(p.FER/sector), new(p.FERLow/sector), new(p.FERHigh/sector)
	}
	return p
}
