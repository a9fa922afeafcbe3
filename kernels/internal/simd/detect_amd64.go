//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// Sets returns, by name, the kernels that this machine and build can run.
func Sets() map[string]*Set {
	sets := map[string]*Set{}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		sets["avx2"] = &avx2
	}
	if sets["avx2"] != nil && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL {
		sets["avx512f"] = &avx512f
		if cpu.X86.HasAVX512VBMI {
			sets["avx512"] = &avx512
		}
	}
	return sets
}
