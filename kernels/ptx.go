//go:build cuda

package kernels

import _ "embed" // for the PTX

//go:embed cuda/kernels.ptx
var ptx string

// PTX returns the CUDA kernels, which a driver compiles for its card.
func PTX() string { return ptx }
