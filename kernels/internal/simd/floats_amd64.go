//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// FloatSets is [Sets] for work that calls only the Gaussian sampler and the kernels in float32. Those
// need no VBMI, so more machines can run them.
func FloatSets() map[string]*Set {
	sets := Sets()
	if sets["avx2"] != nil && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL {
		sets["avx512"] = &avx512
	}
	return sets
}
