//go:build !amd64 || purego

package simd

// FloatSets is [Sets] for tests that call float32 kernels alone.
func FloatSets() map[string]*Set { return Sets() }
