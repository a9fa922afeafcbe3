//go:build !purego

package simd

// Sets returns, by name, the kernels that this machine and build can run. Every processor
// that runs Go on arm64 has NEON.
func Sets() map[string]*Set { return map[string]*Set{"neon": &neon} }
