// Package design makes spatially-coupled LDPC codes and counts what harms them.
//
// [New] designs a code. [Grade] finds the edge distribution that a design starts
// from. [CountCycles], [CountObjects] and [FindAbsorbingSets] analyse any code.
//
// A coupled code has a γ×κ base matrix. Its partition gives each entry a component
// in 0…m, where m is the memory, and its lifting gives each a circulant power in
// 0…z−1. The components in use are the coupling pattern, and the share of the
// entries in each is the edge distribution. An i-j-k object is two variables joined
// by three disjoint paths through i, j and k checks, which makes two concatenated
// cycles.
//
// The base matrix is all ones unless an [Ensemble] gives another, which may be irregular,
// with parallel edges and punctured columns.
//
// Counts are exact, and are those of the whole Tanner graph. Zero threads means all
// cores, and no result depends on the number of threads unless a time budget is
// set. Options that are wrong in themselves give an [OptionError].
//
// The theory is that of S. Yang, A. Hareedy, R. Calderbank and L. Dolecek,
// "Breaking the Computational Bottleneck: Design of Near-Optimal High-Memory
// Spatially-Coupled Codes", which comments here call the paper.
package design
