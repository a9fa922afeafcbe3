package simd

// The kernels of [plan.Link]. Each takes a multiple of 32 symbols.

// A FadeKernel stores scale·√(x² + y²) for each symbol.
type FadeKernel func(spacings, x, y []float32, scale float32)

// A DemapKernel stores the inputs that one axis of some symbols gives: a plane as long as noise for each
// of its bits. The low bits of each of levels are the level that was sent. quantiser holds the link's
// Gain, Limit and Rounder. The rounder is left in, so that a whole input is in the float's low bits.
type DemapKernel func(inputs, noise, spacings []float32, levels []byte, quantiser *[3]float32)
