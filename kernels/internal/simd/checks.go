package simd

// CheckKernels are FFT-QSPA over one small field, on one frame, with a check in each lane.
//
// A call takes some vectors of checks of one degree. costs and messages hold q vectors for each of
// their edges, by label × symbol. posteriors holds q floats for each node. For each edge, edges
// holds a vector of the nodes' offsets, and then a vector that spells their labels:
//
//   - Over GF(4), word 4p+j is about the lanes 4p+i. Bits 2i and 2i+1 hold j/label, and the
//     two bits that lie 8 higher hold j·label.
//   - Over larger fields, a lane's word holds two offsets into orders: of the label in its low
//     half, and of its inverse in the high half. For each label, orders holds j/label for each
//     j, with its bit 3 repeated as the sign.
//
// The three are called in turn. In between, the messages' place holds their unfinished work. stage
// is scratch space as long as costs.
type CheckKernels struct {
	// Gather stores as costs the posteriors less the messages, and as exponents what Convolve
	// needs of those. It returns the lanes in which, on some edge, another symbol costs less than
	// margin more than 0 does.
	Gather func(costs, exponents, messages, posteriors, stage []float32, edges, orders []uint32, margin float32) (doubtful uint64)
	// Convolve finds exponents in messages. It leaves each new message as 2·atanh(s) + octaves, with s
	// in messages. Meanwhile it prefetches as many messages again, and the edges from next on.
	Convolve func(messages, octaves, stage []float32, next []uint32, degree int, floor float32)
	// Scatter finishes the messages, and stores as posteriors their sums with the costs.
	Scatter func(costs, octaves, messages, posteriors, stage []float32, edges, orders []uint32, rounder float32)
}
