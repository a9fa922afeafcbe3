//go:build cuda

package gpu

import (
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/internal/engine/recording"
)

const (
	floatBytes  = 4
	energyBytes = 4
	vectorBytes = 16  // the most that a thread moves at once
	lineBytes   = 128 // of the caches
	// maxSharedNodes is what the 16-bit numbers of a table of nodes can reach.
	maxSharedNodes = 1 << 16
)

// A blockLayout says where one block of a kernel keeps things. Offsets are in its workspace, or
// for posteriors that are shared, in shared memory.
type blockLayout struct {
	kernel
	threads int
	spare   int // the first of the threads' spare nodes

	sharedBytes, workspaceBytes int
	posteriors, visible         int
	messages, messageBytes      int
	scratch                     int
	received, llrs, track       int
}

// newBlockLayout places the posteriors, if they go in shared memory. [blockLayout.placeRest]
// places all else.
func newBlockLayout(p *plan.Plan, k kernel) *blockLayout {
	b := &blockLayout{kernel: k, spare: roundUp(p.Graph.N(), nodesAtOnce), sharedBytes: blockStateBytes}
	b.threads = warp * max(1, min(widestLayer(p), k.maxThreads()/warp))
	if k.shared {
		b.placePosteriors(p, func(bytes int) int { return reserve(&b.sharedBytes, bytes, lineBytes) })
	}
	return b
}

// widestLayer returns the most groups that can be decoded at once.
func widestLayer(p *plan.Plan) int {
	rows := 0
	for _, stage := range stagesOf(p) {
		for _, span := range stage.Rows {
			rows = max(rows, int(span.End-span.Start))
		}
	}
	return roundUp(rows, warp) / warp
}

func stagesOf(p *plan.Plan) []plan.Stage {
	if p.Stages == nil {
		return []plan.Stage{*p.Graph.Whole()}
	}
	return p.Stages
}

func (b *blockLayout) fits(sharedLimit int) bool {
	fitsOnChip := b.sharedBytes <= sharedLimit && b.spare+b.threads <= maxSharedNodes
	return !b.shared || fitsOnChip
}

func (b *blockLayout) placePosteriors(p *plan.Plan, place func(bytes int) int) {
	bytes := (b.spare + b.threads) * b.bytes
	if p.Decoder.Spectral != nil {
		bytes = p.Graph.N() * p.Graph.Q() * floatBytes
	}
	b.posteriors = place(bytes)
	b.visible = b.posteriors
	if b.arithmetic == bitFlipping {
		bytes *= energyBytes // they take the place of the copy
	}
	if p.Decoder.Schedule == decoder.Flooding {
		b.visible = place(bytes)
	}
}

// placeRest gives the messages what is left of so much shared memory, and lays out the workspace.
func (b *blockLayout) placeRest(p *plan.Plan, s *schedule, sharedLimit int) {
	if p.Decoder.Spectral != nil {
		b.messageBytes = s.numberEdges() * p.Graph.Q() * floatBytes
	} else {
		b.placeMessages(s, sharedLimit)
	}

	place := func(bytes int) int { return reserve(&b.workspaceBytes, bytes, lineBytes) }
	place(b.sharedBytes) // for the block to park in
	if !b.shared {
		b.placePosteriors(p, place)
	}
	b.messages = place(b.messageBytes)
	if p.Decoder.Spectral != nil {
		// Each edge has its own transform and the product of those before it; then one more.
		b.scratch = place(b.threads * (2*p.Graph.RowWeight + 1) * p.Graph.Q() * floatBytes)
	} else {
		b.scratch = place(b.threads * max(0, chunksOf(p.Graph.RowWeight)-fewHeld) * stackedWords * vectorBytes)
	}
	if b.staged {
		b.received = place(p.Inputs() * b.valueBytes)
		b.llrs = place(p.Inputs() * b.valueBytes)
	}
	if p.Recording != nil {
		// The written bits, the noise, the samples and the priors; the branches; and each thread's alphas.
		written, readback, samples := p.Recording.Lengths()
		branches := recording.Patterns * plan.Segment * (p.Recording.Segments() + 1)
		alphas := recording.States * (plan.Segment + plan.Overlap)
		b.track = place(floatBytes * (2*written + readback + 2*samples + branches + b.threads*alphas))
	}
}

// placeMessages keeps the groups of low degree on the chip, which have least work to hide a wait.
func (b *blockLayout) placeMessages(s *schedule, sharedLimit int) {
	groupBytes := func(chunks int) int { return warp * b.slots() * (b.summaryBytes + chunks*b.chunkBytes) }
	overread := groupBytes(chunksAhead)
	anyShared := false
	for _, g := range s.groupsByDegree() {
		bytes := groupBytes(g.chunks())
		g.inShared = b.shared && b.sharedBytes+bytes+overread <= sharedLimit
		anyShared = anyShared || g.inShared
		if g.inShared {
			g.messages = reserve(&b.sharedBytes, bytes, vectorBytes)
		} else {
			g.messages = reserve(&b.messageBytes, bytes, vectorBytes)
		}
	}
	b.messageBytes += overread
	if anyShared {
		b.sharedBytes += overread
	}
}

// reserve takes bytes from the end of a memory, and returns their offset.
func reserve(end *int, bytes, alignment int) int {
	offset := *end
	*end += roundUp(bytes, alignment)
	return offset
}

func roundUp(n, step int) int { return (n + step - 1) / step * step }
