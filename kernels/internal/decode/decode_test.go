package decode

import (
	"slices"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/conformance"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

func runsTwin[T plan.Soft](p *plan.Plan, set *simd.Set) bool {
	_, newLanes := Compile[T](p, set)
	_, isTwin := newLanes().(*plainLanes[T])
	return isTwin
}

func TestOnlyASetThatLacksARuleRunsItsTwin(t *testing.T) {
	runsTwin := map[decoder.Precision]func(*plan.Plan, *simd.Set) bool{
		decoder.Int8: runsTwin[int8], decoder.Int16: runsTwin[int16], decoder.Float32: runsTwin[float32],
	}
	for _, settings := range slices.Concat(conformance.Decoders(), conformance.FixedPointDecoders()) {
		p := newPlan(t, plan.Task{Code: conformance.Irregular(4), Channel: channel.Channel{Kind: channel.AWGN, At: 2}, Decoder: settings})
		if !runsTwin[p.Decoder.Precision](p, &simd.Set{VectorBytes: 16}) {
			t.Errorf("%s does not run its twin on a set with no kernels", settings)
		}
		for name, set := range simd.Sets() {
			if runsTwin[p.Decoder.Precision](p, set) {
				t.Errorf("%s has no kernel for %s", name, settings)
			}
		}
	}
}
