//go:build !amd64 || purego

package simd

// FloatSets is [Sets] for work in float32 alone.
func FloatSets() map[string]*Set { return Sets() }
