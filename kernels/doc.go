// Package kernels holds the hot loops: random bits, channel samples and decoding.
// It is a part of the backends, and of no use alone: to run a code, see package
// [github.com/scldpc/scldpc/host/simulate].
//
// Each job has a package under internal: sample, decode (binary codes), qspa (GF(q)), window
// and receiver (magnetic recording). They share floatmath, and simd, which holds the assembly.
//
// Each loop has a twin in plain Go, which is written to be read and defines the
// result. The vector forms, in the generated *_amd64.s and *_arm64.s files, match their twins
// bit for bit, floats included. For that, float code rounds after every operation:
// it fuses a multiply and an add only by calling floatmath.Fused, and wraps every other product in
// float32() so that the Go compiler cannot, as it otherwise would on arm64. Where an instruction
// set lacks a kernel, the twin runs.
package kernels

//go:generate go -C gen run . ../internal/simd
//go:generate go -C gen run ./neon ../internal/simd
