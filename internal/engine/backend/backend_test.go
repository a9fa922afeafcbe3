package backend

import (
	"math"
	"testing"

	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

func TestEveryInputPastTheLimitIsRefused(t *testing.T) {
	const n = 19
	for _, limit := range []int{1, 12, 23, math.MaxInt8} {
		p := &plan.Plan{Graph: &plan.Graph{Z: 1, Columns: n}, Decoder: plan.Decoder{Settings: decoder.Settings{Precision: decoder.Int8}, InputLimit: int16(limit)}}
		for value := math.MinInt8; value <= math.MaxInt8; value++ {
			for at := range n {
				inputs := make([]int8, n)
				inputs[(at+1)%n], inputs[at] = int8(-limit), int8(value)
				_, err := CheckFrames(p, Frames{Int8: inputs}, Frames{})
				if refused, outside := err != nil, max(value, -value) > limit; refused != outside {
					t.Fatalf("with the limit %d, %d at %d gives %v", limit, value, at, err)
				}
			}
		}
	}
}
