// Package code models LDPC codes as parity-check matrices that remember their
// structure.
//
// Every code is held as a matrix of z×z circulants. A matrix with no structure
// has z = 1, and a spatially-coupled code also keeps the [Coupling] it came
// from. Rows, columns and shifts count from 0. A circulant of shift s has the
// one of its row r in column (r + s) mod z.
//
// A code over GF(q) has a label on each circulant. An element of the field is the
// integer whose bit i is its coefficient of αⁱ. Such a code counts N, K, rank and
// puncturing in symbols, and encodes the bits of its [Code.BinaryImage].
//
// A [Code] never changes once made, so goroutines may share it.
package code
