// Package floor estimates error rates far below the reach of plain Monte Carlo.
//
// Where plain Monte Carlo is enough, it is all that runs. Otherwise failures are split
// in two by their noise, so that the parts add with no overlap:
//
//   - Small sets of variable nodes that trap the decoder are searched for, and noise is
//     drawn from a mixture q that pushes one of them towards failure. A failure belongs
//     to the sets if q makes its noise at least τ times likelier than the channel does.
//     Importance sampling counts these, with weights that are at most 1/τ.
//   - Every other failure is counted by ladders: populations of failing frames that are
//     carried, by sequential Monte Carlo, from a bad channel down to the real one.
//
// A preparation fixes the sets, τ and the ladders' steps. Numbered rounds follow, each
// an independent and unbiased estimate of both parts, and the intervals come from their
// spread. A cause of failure that is too rare on the bad channel for a ladder to meet,
// and that the search misses, is in neither part: the estimate can be too low.
package floor
