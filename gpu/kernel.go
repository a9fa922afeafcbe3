//go:build cuda

package gpu

import (
	"fmt"
	"slices"

	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

// An arithmetic is the host's view of one in kernels/cuda; see check.cuh there.
type arithmetic struct {
	name string
	// The bytes that one frame needs for a posterior, for a check as a whole, and for a chunk.
	valueBytes, summaryBytes, chunkBytes int
	// alone says that a block takes one frame, in shared memory if that holds it, and else by stages.
	alone bool
}

var (
	int8MinSum    = arithmetic{name: "int8", valueBytes: 1, summaryBytes: 2, chunkBytes: 1}
	clampedMinSum = arithmetic{name: "clamped", valueBytes: 1, chunkBytes: chunkEdges}
	int16MinSum   = arithmetic{name: "minsum16", valueBytes: 2, chunkBytes: 2 * chunkEdges, alone: true}
	int8Jacobian  = arithmetic{name: "jacobian8", valueBytes: 1, chunkBytes: chunkEdges, alone: true}
	int16Jacobian = arithmetic{name: "jacobian16", valueBytes: 2, chunkBytes: 2 * chunkEdges, alone: true}
	bitFlipping   = arithmetic{name: "flipping", valueBytes: 1}
	floatMinSum   = arithmetic{name: "minsum", valueBytes: 4, summaryBytes: 8, chunkBytes: 1}
	sumProduct    = arithmetic{name: "sumproduct", valueBytes: 4, chunkBytes: 4 * chunkEdges}
	fftQSPA       = arithmetic{name: "qspa", valueBytes: 4}
)

// isStaged says whether a plan runs by stages, with one frame to a block.
func isStaged(p *plan.Plan) bool {
	rule, _ := p.Decoder.Rule.Traits() // a plan has a rule
	return p.Stages != nil || p.Decoder.Spectral != nil || p.Recording != nil || rule.Flips
}

// arithmeticOf is the one place that maps a rule to its kernels.
func arithmeticOf(p *plan.Plan) (arithmetic, error) {
	d := &p.Decoder
	is := func(rule decoder.Rule, precision decoder.Precision) bool {
		return d.Rule == rule && d.Precision == precision
	}
	switch {
	case is(decoder.MinSum, decoder.Int8), is(decoder.GallagerB, decoder.Int8):
		if d.Clamps() || isStaged(p) {
			return clampedMinSum, nil
		}
		return int8MinSum, nil
	case is(decoder.MinSum, decoder.Int16):
		return int16MinSum, nil
	case is(decoder.SumProduct, decoder.Int8):
		return int8Jacobian, nil
	case is(decoder.SumProduct, decoder.Int16):
		return int16Jacobian, nil
	case is(decoder.BitFlipping, decoder.Int8):
		return bitFlipping, nil
	case is(decoder.MinSum, decoder.Float32):
		return floatMinSum, nil
	case is(decoder.SumProduct, decoder.Float32):
		return sumProduct, nil
	case is(decoder.FFTQSPA, decoder.Float32):
		return fftQSPA, nil
	}
	return arithmetic{}, fmt.Errorf("the CUDA backend has no kernel for %s in %s; use --backend cpu", d.Rule, d.Precision)
}

// A placement says where a block keeps its posteriors, and how wide each is. A float
// takes four bytes, and so do four frames of int8.
type placement struct {
	shared bool
	bytes  int
}

// placements are in order of preference. The last fits any code.
var placements = []placement{{true, 4}, {true, 2}, {false, 4}}

// precedes reports whether p is preferred to q.
func (p placement) precedes(q placement) bool {
	if p.shared != q.shared {
		return p.shared
	}
	return p.bytes > q.bytes
}

func (p placement) memory() string {
	if p.shared {
		return "shared"
	}
	return "global"
}

func (p placement) String() string {
	return fmt.Sprintf("%d bytes a bit in %s memory", p.bytes, p.memory())
}

// A kernel is an entry of kernels/cuda/kernels.cu.
type kernel struct {
	arithmetic
	placement
	staged bool
}

// slots returns the number of frames that a block decodes at once.
func (k kernel) slots() int { return k.bytes / k.valueBytes }

// The most threads of a block. A multiprocessor has the registers for one whole block. Stages have
// narrow layers and a detector that uses few threads, so they do better with several small ones.
// FFT-QSPA's threads need fewer registers, and two of its blocks fit.
const (
	wholeBlock = 384
	fieldBlock = 256
	smallBlock = 128
)

func (k kernel) maxThreads() int {
	switch {
	case k.arithmetic == fftQSPA:
		return fieldBlock
	case k.staged:
		return smallBlock
	}
	return wholeBlock
}

func (k kernel) entry() string {
	if k.staged {
		return k.name + "_staged_1"
	}
	return fmt.Sprintf("%s_%s_%d", k.name, k.memory(), k.slots())
}

// kernelsFor returns the kernels that can run a plan in so much shared memory, best first.
func kernelsFor(p *plan.Plan, sharedLimit int) ([]kernel, error) {
	a, err := arithmeticOf(p)
	if err != nil {
		return nil, err
	}
	staged := kernel{arithmetic: a, placement: placement{bytes: a.valueBytes}, staged: true}
	if isStaged(p) {
		return []kernel{staged}, nil
	}
	var kernels []kernel
	if a.alone {
		kernels = []kernel{{arithmetic: a, placement: placement{shared: true, bytes: a.valueBytes}}, staged}
	} else {
		for _, place := range placements {
			kernels = append(kernels, kernel{arithmetic: a, placement: place})
		}
	}
	kernels = slices.DeleteFunc(kernels, func(k kernel) bool { return k.slots() == 0 || !newBlockLayout(p, k).fits(sharedLimit) })
	return kernels, nil
}
