//go:build !(amd64 || arm64) || purego

package simd

// Sets returns, by name, the kernels that this machine and build can run.
func Sets() map[string]*Set { return nil }
