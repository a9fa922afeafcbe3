package floor

import (
	"iter"
	"math"
	"slices"
	"sync"

	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/internal/measure/search"
)

// An outcome is an index into the tables of a noise model.
type outcome = uint16

// A noiseModel is a channel as a row of sites, each of which draws an outcome independently.
type noiseModel struct {
	sites          int
	logProbability []float64 // by outcome
	// surprise is, by outcome, how far it tells against what was sent. A large failure is mostly a
	// matter of its sum, so that is what the ladders tilt.
	surprise []float64

	live   []int32 // the sites whose noise the decoder sees
	isLive []bool

	// The rest is unset on magnetic recording, where no site has inputs of its own.

	memoryless *plan.Noise
	inputs     []byte // by outcome, in the decoder's precision
	siteBytes  int
	frameBytes int // of the decoder's inputs
	symbolBits int
	graph      *search.Graph
	places     []int32   // of each of the frame's bits in the row, if they are interleaved; −1 if it is not sent
	fades      []fade    // if two sites share each
	rows       sync.Pool // of room for a frame's inputs in the sites' order
}

func newNoiseModel(p *plan.Plan, g *search.Graph) *noiseModel {
	if p.Recording != nil {
		return newTrackModel(p)
	}
	noise, symbolBits := p.Noise(), p.Graph.SymbolBits()
	m := &noiseModel{
		sites: noise.Sites, isLive: make([]bool, noise.Sites),
		memoryless: noise, inputs: backend.FramesOf(p, noise.Inputs).Bytes(), symbolBits: symbolBits, graph: g,
		fades: newFades(noise.Probability, noise.FadeEnds),
	}
	m.siteBytes = len(m.inputs) / len(noise.Probability)
	m.frameBytes = p.Inputs() * m.siteBytes / noise.Width
	if noise.Order != nil {
		m.places = slices.Repeat([]int32{-1}, p.Inputs())
		for place, bit := range noise.Order {
			m.places[bit] = int32(place)
		}
	}
	for o, probability := range noise.Probability {
		// −log P(sent | outcome) = log(1 + Σ exp(−LLR)), with the largest term taken out.
		least := 0.0
		for _, llrs := range noise.LLR {
			least = min(least, llrs[o])
		}
		sum := math.Exp(least)
		for _, llrs := range noise.LLR {
			sum += math.Exp(least - llrs[o])
		}
		m.logProbability, m.surprise = append(m.logProbability, math.Log(probability)), append(m.surprise, math.Log(sum)-least)
	}
	for node := range int32(p.Graph.N()) {
		for site := range m.sitesOf(node) {
			if g.IsSent(node) && !m.isLive[site] {
				m.isLive[site], m.live = true, append(m.live, site)
			}
		}
	}
	return m
}

// placeOf returns where a bit of the frame is in the row of sites, counting in bits.
func (m *noiseModel) placeOf(bit int32) int32 {
	if m.places == nil {
		return bit
	}
	return m.places[bit]
}

// sitesOf yields the sites that hold a variable node, and those that share their fades. It may repeat one.
func (m *noiseModel) sitesOf(node int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for b := range int32(m.symbolBits) {
			place := m.placeOf(node*int32(m.symbolBits) + b)
			if place < 0 {
				return
			}
			site := place / int32(m.memoryless.SiteBits)
			if !yield(site) {
				return
			}
			if m.fades != nil && !yield(site^1) {
				return
			}
		}
	}
}

// A flip is a site, with those of its bits that a set has wrong. It is site·patterns + bits − 1.
type flip = int32

// patterns returns the number of ways in which a site can be wrong.
func (m *noiseModel) patterns() int32 { return int32(len(m.memoryless.LLR)) }

// appendFlips appends the flips of a set's nodes that are sent.
func (m *noiseModel) appendFlips(flips []flip, set search.Set) []flip {
	start, siteBits, patterns := len(flips), int32(m.memoryless.SiteBits), m.patterns()
	for _, e := range set {
		for b := range int32(m.symbolBits) {
			if e.Symbol()>>b&1 == 0 || !m.graph.IsSent(e.Node()) {
				continue
			}
			bit := m.placeOf(e.Node()*int32(m.symbolBits) + b)
			if siteBits == 1 {
				flips = append(flips, bit)
				continue
			}
			site, mask := bit/siteBits, int32(1)<<(bit%siteBits)
			if i := slices.IndexFunc(flips[start:], func(f flip) bool { return f/patterns == site }); i >= 0 {
				flips[start+i] += mask
			} else {
				flips = append(flips, site*patterns+mask-1)
			}
		}
	}
	if m.fades != nil {
		slices.Sort(flips[start:]) // which brings the axes of a symbol together
	}
	return flips
}

// A frame is the noise at a row of sites, with the decoder's inputs for it in the sites' order.
type frame struct {
	outcomes []outcome
	inputs   []byte
}

// A change gives one site another outcome.
type change struct {
	site int32
	to   outcome
}

// A trial is a frame to be decoded: a frame that exists, with some changes made in order.
type trial struct {
	base    frame
	changes []change
}

// drawFrame returns noise for so many sites.
func (m *noiseModel) drawFrame(d *distribution, sites int, random *stream) frame {
	f := frame{make([]outcome, sites), make([]byte, sites*m.siteBytes)}
	if d.axis != nil {
		var pair [2]change
		for site := int32(0); site < int32(sites); site += 2 {
			m.apply(f, d.appendDraw(pair[:0], site, random))
		}
		return f
	}
	for site := range int32(sites) {
		f.outcomes[site] = d.draw(random)
		m.setInputs(f.inputs, change{site, f.outcomes[site]})
	}
	return f
}

func (m *noiseModel) setInputs(inputs []byte, c change) {
	switch to, from := int(c.site)*m.siteBytes, int(c.to)*m.siteBytes; m.siteBytes {
	case 1:
		inputs[to] = m.inputs[from]
	case 4:
		*(*[4]byte)(inputs[to:]) = [4]byte(m.inputs[from:])
	default:
		copy(inputs[to:][:m.siteBytes], m.inputs[from:])
	}
}

// writeInputs stores a trial's inputs as the decoder takes them.
func (m *noiseModel) writeInputs(to []byte, t *trial) {
	inPlace := m.places == nil && len(to) == len(t.base.inputs)
	row := to
	if !inPlace {
		scratch, _ := m.rows.Get().(*[]byte)
		if scratch == nil {
			scratch = new(make([]byte, len(t.base.inputs)))
		}
		defer m.rows.Put(scratch)
		row = *scratch
	}
	copy(row, t.base.inputs)
	for _, c := range t.changes {
		m.setInputs(row, c)
	}
	switch {
	case m.places != nil:
		deinterleave(to, row, m.memoryless.Order, len(to)/len(m.places))
	case !inPlace:
		copy(to, row) // the last site reaches beyond the frame
	}
}

// deinterleave puts each value of a row, which has so many bytes, at the place that order names.
func deinterleave(to, row []byte, order []int32, bytes int) {
	switch bytes {
	case 1:
		for i, bit := range order {
			to[bit] = row[i]
		}
	case 4:
		for i, bit := range order {
			*(*[4]byte)(to[4*bit:]) = [4]byte(row[4*i:])
		}
	default:
		for i, bit := range order {
			copy(to[bytes*int(bit):][:bytes], row[bytes*i:])
		}
	}
}

// window returns one frame's worth of a longer row of sites.
func (m *noiseModel) window(pool frame, first int) frame {
	if m.fades != nil {
		first &^= 1 // the start of a symbol
	}
	return frame{pool.outcomes[first:][:m.sites], pool.inputs[first*m.siteBytes:][:m.sites*m.siteBytes]}
}

func (f frame) clone() frame { return frame{slices.Clone(f.outcomes), slices.Clone(f.inputs)} }

// apply makes changes to a frame.
func (m *noiseModel) apply(f frame, changes []change) {
	for _, c := range changes {
		f.outcomes[c.site] = c.to
		m.setInputs(f.inputs, c)
	}
}

// keep returns a trial as a frame of its own.
func (m *noiseModel) keep(t *trial) frame {
	f := t.base.clone()
	m.apply(f, t.changes)
	return f
}

// outcomesInto writes a trial's outcomes.
func (t *trial) outcomesInto(outcomes []outcome) []outcome {
	outcomes = append(outcomes[:0], t.base.outcomes...)
	for _, c := range t.changes {
		outcomes[c.site] = c.to
	}
	return outcomes
}
