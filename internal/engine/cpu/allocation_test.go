package cpu_test

import (
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/conformance"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

// On a short code, one allocation a frame costs a tenth of the speed.
func TestFramesThatDecodeAllocateNothing(t *testing.T) {
	const frames = 2000
	for _, s := range []decoder.Settings{{}, {Precision: decoder.Int16}, {Rule: decoder.SumProduct}} {
		p, err := plan.New(plan.Task{Code: conformance.Unstructured(200), Channel: channel.Channel{Kind: channel.AWGN, At: 7}, Decoder: s})
		if err != nil {
			t.Fatal(err)
		}
		workers, err := open(t, "").Load(p)
		if err != nil {
			t.Fatal(err)
		}
		allocations := testing.AllocsPerRun(1, func() { _, err = workers[0].Run(t.Context(), 0, frames) })
		if err != nil || allocations > frames/100 {
			t.Errorf("%s: %d frames made %.0f allocations, and %v", s, frames, allocations, err)
		}
	}
}
