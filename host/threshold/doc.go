// Package threshold finds decoding thresholds by density evolution.
//
// An [Ensemble] stands for ever longer codes of one structure: a protograph, a chain, an edge
// distribution or a code's degrees. Density evolution follows the distribution of the messages
// on each type of edge, as the decoder iterates on such a code with no cycles. [Find] returns the
// worst channel on which the bit error rate falls to a target, and [Evolve] follows one channel.
//
// On the erasure channel a distribution is one probability, and nothing is approximated.
// Elsewhere it is held as a short vector, in two forms: one in which a variable node multiplies
// its inputs entry by entry, and one in which a check does. No distribution is taken to be Gaussian.
//
// Cycles, and so error floors and the effects of a finite length, are beyond this method.
package threshold
