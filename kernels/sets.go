package kernels

import "github.com/scldpc/scldpc/kernels/internal/simd"

// mixedSet is for a processor that has AVX-512 but not VBMI, which only the kernels on bytes
// need. It decodes and detects in float32 with AVX-512, and does all else with AVX2.
const mixedSet = "avx512f"

// InstructionSets lists the forms of the kernels that this machine and build can run, fastest
// first: "avx512" or "avx512f", and "avx2", on x86; "neon" on arm64; and always "go".
func InstructionSets() []string {
	names := append(simd.Fastest(), "go")
	if len(simd.FloatSets()) > len(simd.Sets()) {
		return append([]string{mixedSet}, names...)
	}
	return names
}

// setsOf returns the kernels of one of the [InstructionSets]: those for all work, and those for
// work in float32 alone. Both are nil for plain Go.
func setsOf(name string) (general, floats *simd.Set) {
	if name == mixedSet {
		return simd.Sets()["avx2"], simd.FloatSets()["avx512"]
	}
	return simd.Sets()[name], simd.Sets()[name]
}
