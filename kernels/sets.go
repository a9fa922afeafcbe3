package kernels

import (
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// InstructionSets lists the forms of the kernels that this machine and build can run, fastest
// first: "avx512", "avx512f" and "avx2" on x86; "neon" on arm64; and always "go".
func InstructionSets() []string { return append(simd.Fastest(), "go") }

// decodingSet returns the kernels that should decode a plan for a set, which is nil for plain Go.
func decodingSet(p *plan.Plan, set *simd.Set) *simd.Set {
	// A window is fastest with one frame in a vector, which shuffles of words cannot rotate in int8.
	if set != nil && set.ShuffleBytes > 1 && p.Stages != nil && p.Decoder.Precision == decoder.Int8 {
		return simd.Sets()["avx2"]
	}
	return set
}
