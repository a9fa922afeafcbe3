//go:build !amd64 || purego

package kernels

func vectorSets() map[string]*kernelSet { return nil }
