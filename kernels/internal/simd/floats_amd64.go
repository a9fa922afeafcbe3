//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// FloatSets is [Sets] for tests that call float32 kernels alone. Those need no VBMI, so more
// machines can run them.
func FloatSets() map[string]*Set {
	sets := Sets()
	if cpu.X86.HasAVX512BW && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL {
		sets["avx512"] = &avx512
	}
	return sets
}
