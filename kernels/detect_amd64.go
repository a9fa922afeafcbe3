//go:build !purego

package kernels

import "golang.org/x/sys/cpu"

func vectorSets() map[string]*kernelSet {
	sets := map[string]*kernelSet{}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		sets["avx2"] = &avx2
	}
	if cpu.X86.HasAVX512BW && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VBMI {
		sets["avx512"] = &avx512
	}
	return sets
}
