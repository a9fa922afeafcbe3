package sample

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// Drawn frames seldom have a radius at either end of its range, so this puts one in every place.
func TestGaussKernelsMatchTheirTwinAtTheExtremes(t *testing.T) {
	const pairs = 2 * pairRun
	s, random := &plan.Sampler{Mean: 3, Deviation: 2.5}, rand.New(rand.NewPCG(1, 1))
	for name, set := range simd.Sets() {
		for _, extreme := range []uint32{0, deepTail - 1, deepTail, 1 << 31, math.MaxUint32} {
			for place := range pairs {
				var radii, angles [pairs]uint32
				low, high, values := make([]uint64, pairs/2), make([]uint64, pairs/2), make([]float32, 2*pairs)
				for pair := range pairs {
					radii[pair], angles[pair] = random.Uint32()|deepTail, random.Uint32()
					if pair == place {
						radii[pair] = extreme
					}
					low[pair/2] |= uint64(radii[pair]) << (pair % 2 * 32)
					high[pair/2] |= uint64(angles[pair]) << (pair % 2 * 32)
				}
				deep := set.Gauss(values, low, high, s.Mean, s.Deviation) != 0
				if deep != (extreme < deepTail) {
					t.Fatalf("%s, radius word %d at pair %d: deep is %t", name, extreme, place, deep)
				}
				for pair, radius := range radii {
					x, y := drawPair(s, 0, pair, radius, angles[pair])
					got := [2]float32{values[firstBit(pair)], values[firstBit(pair)+pairRun]}
					if radius >= deepTail && got != [2]float32{x, y} {
						t.Fatalf("%s, radius word %d: got %v, want %v and %v", name, radius, got, x, y)
					}
				}
			}
		}
	}
}
