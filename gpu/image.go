//go:build cuda

package gpu

import (
	"slices"
	"unsafe"

	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/basics/gf"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

// An image is a plan as a card reads it: a devicePlan, and then its tables.
type image struct {
	devicePlan // with its tables at their offsets in bytes
	bytes      []byte
}

// newImage returns an image whose blocks park after so many clocks.
func newImage(p *plan.Plan, s *schedule, b *blockLayout, patience uint32) *image {
	m := &image{bytes: make([]byte, roundUp(int(unsafe.Sizeof(devicePlan{})), lineBytes))}
	m.patience = patience
	m.addLayout(b)
	m.addStages(p, s)
	m.addEdges(p, s, b)
	m.addRoles(p)
	m.addDecoder(p, b)
	m.addSampler(p)
	if p.Recording != nil {
		m.addRecording(p.Recording, b)
	}
	return m
}

// at returns the image's bytes, for an address on the card. They last until the next call.
func (m *image) at(address uint64) []byte {
	p := m.devicePlan
	for _, t := range []*table{
		&p.stages, &p.tours, &p.visits, &p.nodes, &p.labels, &p.products, &p.roles, &p.fixed, &p.source, &p.recording.taps, &p.recording.order,
	} {
		*t += table(address)
	}
	copy(m.bytes, bytesOf([]devicePlan{p}))
	return m.bytes
}

func addTable[T plainData](m *image, values []T) table {
	offset := roundUp(len(m.bytes), lineBytes)
	m.bytes = append(m.bytes, make([]byte, offset-len(m.bytes))...)
	m.bytes = append(m.bytes, bytesOf(values)...)
	return table(offset)
}

func converted[To, From uint16 | uint32 | int32](values []From) []To {
	result := make([]To, len(values))
	for i, value := range values {
		result[i] = To(value)
	}
	return result
}

func flag(set bool) uint32 {
	if set {
		return 1
	}
	return 0
}

func (m *image) addLayout(b *blockLayout) {
	m.sharedBytes, m.workspaceBytes = uint32(b.sharedBytes), uint64(b.workspaceBytes)
	m.posteriors, m.visible, m.spare = uint64(b.posteriors), uint64(b.visible), uint32(b.spare)
	m.messages, m.messageBytes, m.scratch = uint64(b.messages), uint64(b.messageBytes), uint64(b.scratch)
	m.received, m.llrs = uint64(b.received), uint64(b.llrs)
}

func (m *image) addStages(p *plan.Plan, s *schedule) {
	var stages []deviceStage
	var visits []visit
	starts := []uint32{0}
	addTours := func(rows []plan.Span) uint32 {
		first := uint32(len(starts) - 1)
		for _, tour := range s.tours(rows) {
			visits = append(visits, tour...)
			starts = append(starts, uint32(len(visits)))
		}
		return first
	}
	for _, stage := range stagesOf(p) {
		rows := addTours(stage.Rows)
		judged := rows
		if !slices.Equal(stage.Judged, stage.Rows) {
			judged = addTours(stage.Judged)
		}
		stages = append(stages, deviceStage{active: stage.Active, seen: stage.Seen, final: stage.Final, rows: rows, judged: judged})
	}
	visits = append(visits, visit{shape: opensLayer}) // the kernels look one visit ahead
	m.stages, m.stageCount = addTable(m, stages), uint32(len(stages))
	m.tours = addTable(m, starts)
	m.visits = addTable(m, visits)
}

func (m *image) addEdges(p *plan.Plan, s *schedule, b *blockLayout) {
	nodes, labels := s.edges(b.spare)
	if b.shared {
		m.nodes = addTable(m, converted[uint16](nodes))
	} else {
		m.nodes = addTable(m, nodes)
	}
	if p.Decoder.Spectral == nil {
		return
	}
	q := p.Graph.Q()
	products := make([]uint8, q*q)
	for i := range products {
		products[i] = gf.Of(q).Mul(byte(i/q), byte(i%q))
	}
	m.labels = addTable(m, labels)
	m.products = addTable(m, products)
}

func (m *image) addRoles(p *plan.Plan) {
	g := p.Graph
	roles := make([]uint8, g.N()*g.SymbolBits())
	for role, spans := range map[uint8][]plan.Span{punctured: g.Punctured, pinned: g.Pinned, counted: p.Counted} {
		for _, span := range spans {
			for bit := span.Start; bit < span.End; bit++ {
				roles[bit] |= role
			}
		}
	}
	var fixed []uint32
	for node, role := range roles {
		if role&(punctured|pinned) != 0 {
			fixed = append(fixed, uint32(node))
		}
	}
	m.roles = addTable(m, roles)
	m.fixed, m.fixedCount = addTable(m, fixed), uint32(len(fixed))
}

func (m *image) addDecoder(p *plan.Plan, b *blockLayout) {
	d := &p.Decoder
	m.n, m.symbolBits, m.inputs = uint32(p.Graph.N()), uint32(p.Graph.SymbolBits()), uint32(p.Inputs())
	m.iterations, m.earlyStop, m.flooding = uint32(d.Iterations), flag(!d.NoEarlyStop), flag(d.Schedule == decoder.Flooding)
	m.scale, m.offset, m.clip = float32(d.Scale), float32(d.Offset), float32(d.Clip)
	m.limit, m.table = uint32(d.PosteriorLimit), d.Table
	switch b.arithmetic {
	case int16MinSum:
		m.scale, m.offset, m.clip = float32(d.Correction.Scale), float32(d.Correction.Offset), float32(d.Correction.Largest)
	case int8Jacobian, int16Jacobian:
		m.clip = float32(d.Jacobian.Largest)
		copy(bytesOf(m.table[:]), d.Jacobian.Tables())
	case bitFlipping:
		m.clip = float32(d.InputLimit)
	}
	if d.Spectral != nil {
		m.digitBits, m.floor, m.rounder = uint32(d.Spectral.DigitBits), d.Spectral.Floor, d.Spectral.Rounder
		m.edges = uint32(b.messageBytes / (p.Graph.Q() * floatBytes))
	}
}

func (m *image) addSampler(p *plan.Plan) {
	s := &p.Sampler
	m.key, m.mean, m.deviation = s.Key, s.Mean, s.Deviation
	switch {
	case s.Link != nil:
		m.addLink(s.Link)
	case s.Table != nil:
		m.addAliasTable(s.Table, p.Inputs())
	case s.Alias == nil:
		m.sampler, m.sites = gaussians, uint32(p.Inputs())
	default:
		m.addAlias(p)
	}
}

func (m *image) addLink(l *plan.Link) {
	header := deviceLink{
		axes: uint32(l.Axes), axisBits: uint32(l.AxisBits), fading: flag(l.Fading), places: uint32(len(l.Order)), plane: uint32(l.Plane()),
		spacing: l.Spacing, gain: l.Gain, limit: l.Limit, rounder: l.Rounder,
	}
	m.sampler, m.source = link, addTable(m, slices.Concat(bytesOf([]deviceLink{header}), bytesOf(converted[uint32](l.Order))))
}

func (m *image) addAliasTable(t *plan.Table, frameInputs int) {
	header := deviceAliasTable{columns: uint32(len(t.Coarse)), places: uint32(t.Places(frameInputs)), ordered: flag(t.Order != nil)}
	columns, inputs := make([]deviceColumn, len(t.Coarse)), make([]float32, len(t.Coarse)*t.Width)
	for i := range columns {
		columns[i] = deviceColumn{t.Fine[i], t.Coarse[i], uint32(t.Other[i])}
	}
	copy(inputs, t.Inputs)
	m.sampler, m.sites, m.width = aliasTable, uint32(t.Sites(frameInputs)), uint32(t.Width)
	m.source = addTable(m, slices.Concat(bytesOf([]deviceAliasTable{header}), bytesOf(columns), bytesOf(inputs), bytesOf(converted[uint32](t.Order))))
}

func (m *image) addAlias(p *plan.Plan) {
	s := &p.Sampler
	m.sampler = smallAlias
	cells := p.SymbolInputs()
	m.sites, m.width = uint32(cells.Sites(p.Inputs())), uint32(cells.Width)
	copy(m.levels[:], cells.Inputs)
	alias := s.Alias
	if s.Gaps != nil {
		alias = &s.Gaps.Alias
		m.common, m.rare = uint32(s.Gaps.Common), uint32(s.Gaps.Rare)
	}
	m.fine, m.coarse, m.other = alias.Fine, alias.Coarse, alias.Other
}

func (m *image) addRecording(r *plan.Recording, b *blockLayout) {
	written, readback, samples := r.Lengths()
	m.sites = uint32(written + readback)
	m.recording = deviceRecording{
		taps: addTable(m, slices.Concat(r.Dibit, r.Slope, r.Equaliser)), order: addTable(m, converted[uint32](r.Order)),
		track: uint64(b.track), rounds: uint32(r.Rounds), places: uint32(len(r.Order)), delay: uint32(r.Delay),
		written: uint32(written), readback: uint32(readback), samples: uint32(samples),
		steps: r.Steps, limit: r.Limit, branches: r.Branches,
	}
}
