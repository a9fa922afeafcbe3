package decode

import (
	"cmp"
	"math"
	"slices"
	"unsafe"

	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// A shape says how frames are packed into vectors.
type shape struct {
	rotation simd.Rotation
	z        int // 1 when flat
	slots    int // frames side by side
	lanes    int // elements in a vector
	size     int // bytes in an element
	piece    int // bytes that a shuffle moves together
}

// block returns the number of elements in a block.
func (s shape) block() int { return s.z * s.slots }

// vectors returns the number of vectors that cover a block.
func (s shape) vectors() int { return (s.block() + s.lanes - 1) / s.lanes }

// width returns the number of vectors that a kernel takes for one entry of its tables.
func (s shape) width() int {
	if s.rotation == simd.Pair {
		return 2
	}
	return 1
}

// run returns the number of positions that lie in a row: all, or those of one vector of a pair.
func (s shape) run() int { return (s.z + s.width() - 1) / s.width() }

// place returns the element of a block that holds a position of a slot.
func (s shape) place(position, slot int) int {
	return position/s.run()*s.lanes + position%s.run()*s.slots + slot
}

// canRotate reports whether a turn by one position is a turn by whole pieces, if it needs to be.
func (s shape) canRotate() bool { return s.rotation != simd.Permute || s.slots*s.size%s.piece == 0 }

// shapes lists the ways that an instruction set can hold circulants of size z.
func shapes[T plan.Soft](z int, set *simd.Set) (all []shape) {
	size := int(unsafe.Sizeof(T(0)))
	lanes := set.VectorBytes / size
	add := func(rotation simd.Rotation, z, slots int) {
		all = append(all, shape{rotation, z, slots, lanes, size, max(1, set.ShuffleBytes)})
	}
	add(simd.Flat, 1, lanes)
	if z == 1 {
		return all
	}
	inOne, inTwo := 0, 0 // the frames that fit so many vectors, where each position must fill whole pieces
	if _, shuffles := simd.DecodeKernelsOf[T](set).Parity[simd.Permute]; shuffles && z <= lanes {
		together := max(1, set.ShuffleBytes/size)
		inOne, inTwo = lanes/z/together*together, lanes/((z+1)/2)/together*together
	}
	if inOne > 0 {
		add(simd.Permute, z, inOne)
	} else {
		add(simd.Window, z, max(1, lanes/z))
	}
	if inTwo > 0 && inTwo >= 2*inOne {
		add(simd.Pair, z, inTwo)
	}
	// More frames can fill the last vector of a block better. But they must be put
	// in place one value at a time, which only floats can afford.
	for slots := 2; simd.IsFloat[T]() && slots < lanes; slots *= 2 {
		if z*slots > lanes {
			add(simd.Window, z, slots)
		}
	}
	return all
}

// stagedShapes lists the ways to hold circulants under a window. Fewer slots wait less for each
// other, so a vector need not be full. Slots are set aside by their lanes, which must therefore be
// the same in every vector of a block's home.
func stagedShapes[T plan.Soft](z int, set *simd.Set) (all []shape) {
	for _, s := range shapes[T](z, set) {
		switch {
		case s.rotation == simd.Flat:
			if z == 1 {
				all = append(all, s)
			}
		case s.rotation == simd.Pair || s.vectors() > 1:
			all = append(all, s)
		default:
			for ; s.slots > 0; s.slots-- {
				if s.canRotate() && (s.rotation == simd.Permute || s.lanes%s.slots == 0) {
					all = append(all, s)
				}
			}
		}
	}
	return all
}

// waiting returns how many times longer a window takes with so many slots than with one. Each position
// lasts as long as its slowest frame, and the others must be set aside meanwhile.
func waiting(slots int) float64 {
	if slots == 1 {
		return 1
	}
	const aside, spread = 1.3, 0.6 // fitted to chains in their waterfalls
	return aside * math.Pow(float64(slots), spread)
}

// bestShape picks the shape that a rough model of time per frame prefers. The
// choice changes no result.
func bestShape[T plan.Soft](p *plan.Plan, set *simd.Set) shape {
	candidates, inUse := shapes[T](p.Graph.Z, set), 1.0 // inUse is the share of the graph that an iteration visits
	if p.Stages != nil {
		active := p.Stages[len(p.Stages)/2].Active
		candidates, inUse = stagedShapes[T](p.Graph.Z, set), float64(active.End-active.Start)/float64(p.Graph.N())
	}
	cost := func(s shape) float64 {
		scale := inUse * float64(p.Graph.Z/s.z*s.vectors())
		edges, blocks := scale*float64(len(p.Graph.Edges)), scale*float64(p.Graph.Columns)
		cycles := arithmeticOf[T](&p.Decoder).cycles
		switch {
		case s.rotation == simd.Window && s.vectors() > 1:
			cycles, blocks = cycles+1.5, 4*blocks // loads and stores straddle cache lines
		case s.rotation == simd.Window:
			blocks *= 2
		case s.rotation != simd.Flat && s.piece > 1:
			cycles += 0.5 * float64(s.width()) // shuffles of words take several steps
		}
		for _, cache := range []struct{ bytes, cycles float64 }{{1 << 20, 2}, {4 << 20, 1}, {24 << 20, 8}} {
			if (edges+blocks)*float64(set.VectorBytes) > cache.bytes {
				cycles += cache.cycles
			}
		}
		perFrame := edges * cycles / float64(s.slots)
		if p.Stages != nil {
			perFrame *= waiting(s.slots)
		}
		if s.rotation != simd.Flat {
			perFrame += blocks / 4 // starting a frame visits every block, once in some five iterations
		}
		return perFrame
	}
	return slices.MinFunc(candidates, func(a, b shape) int { return cmp.Compare(cost(a), cost(b)) })
}
