package decode

import (
	"slices"

	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// A layout is a graph laid out in a shape, as the tables that the assembly reads.
// Offsets in the tables are in bytes, and all others in elements.
//
// Between iterations each block is at rest: in its home, and in the order of the
// last row that used it. A window block of several vectors cannot be rewritten in
// place, so each use moves it between its home and a spare.
type layout struct {
	shape
	graph *plan.Graph
	home  int     // elements from one block's home to the next
	rest  []int32 // by block column: its position r holds bit (r + rest) mod z

	tables                              // of the whole graph
	stages map[*plan.Stage]*stageLayout // of a window
	turns  []byte                       // shuffles that rotate by 0…z−1
	homes  []uint32                     // every vector of every home

	places    []int32    // of slot 0's positions in a block, twice over
	slotLanes [64]uint64 // the lanes of each slot
	usedLanes uint64     // those of any
}

// tables are what the kernels read of some rows, for one iteration.
type tables struct {
	// There is a degree for each pass over a row, and a pair of offsets for each of
	// its edges: where to load from, and the turn (permute, pair) or where to store (window).
	degrees []uint32
	edges   []uint32
	checks  []uint32 // like edges, for blocks as the iteration finds them
	returns []uint32 // moves that bring blocks home after the iteration

	// overlaps gives, for each pass, an even number of edges that may be read before as many
	// of the pass before it are written.
	overlaps []uint32
}

func newLayout(g *plan.Graph, s shape) *layout {
	if s.rotation == simd.Flat {
		g = g.Flat()
	}
	l := &layout{shape: s, graph: g, home: s.width() * s.lanes, rest: make([]int32, g.Columns)}
	if s.rotation == simd.Window {
		l.home = simd.RoundUp(s.block()+max(s.block(), s.lanes), s.lanes)
	}
	for _, e := range g.Edges {
		l.rest[e.Column] = e.Shift
	}
	for position := range 2 * s.z {
		l.places = append(l.places, int32(s.place(position%s.z, 0)))
	}
	for lane := range min(s.lanes, s.run()*s.slots) {
		l.slotLanes[lane%s.slots] |= 1 << lane
		l.usedLanes |= 1 << lane
	}
	if s.rotation == simd.Permute || s.rotation == simd.Pair {
		l.turns = l.shuffles(s.place)
	}
	for column := range g.Columns {
		for v := range s.vectors() {
			l.homes = append(l.homes, l.bytes(column*l.home+l.start(v)))
		}
	}
	if len(l.homes)%2 == 1 {
		l.homes = append(l.homes, 0)
	}
	l.tables = l.listEdges([]plan.Span{{End: int32(g.RowCount())}}, plan.Span{End: int32(g.Columns)}, slices.Clone(l.rest))
	return l
}

func (l *layout) bytes(elements int) uint32 { return uint32(elements * l.size) }

// start returns where vector v of a block begins. The last one overlaps the one
// before rather than run past the block, and repeats a little of its work.
func (l *layout) start(v int) int {
	if l.rotation == simd.Pair {
		return v * l.lanes
	}
	return max(0, min(v*l.lanes, l.block()-l.lanes))
}

// passes returns the number of times that a kernel takes each row.
func (l *layout) passes() int { return l.vectors() / l.width() }

// spare returns the distance from a block's home to its spare, or 0 if it has none.
func (l *layout) spare() int {
	if l.passes() == 1 {
		return 0
	}
	return (l.graph.Columns + 1) * l.home
}

// elements returns the room that posteriors need, with that for kernels to overrun.
func (l *layout) elements() int { return l.spare() + simd.RoundUp(l.graph.Columns+1, l.lanes)*l.home }

// shuffles returns the index vectors of each turn in 0…z−1. Each element takes what source
// names for the position that is turned to it.
func (l *layout) shuffles(source func(position, slot int) int) []byte {
	table := simd.Aligned[byte](int(l.shuffle(l.z)))
	for i := 0; i < len(table); i += l.piece {
		lane, vector := i/l.size%l.lanes, i/l.size/l.lanes
		turn, position := vector/l.width(), vector%l.width()*l.run()+lane/l.slots
		table[i] = byte((source((position+turn)%l.z, lane%l.slots)*l.size + i%l.size) / l.piece)
	}
	return table
}

// shuffle returns the offset of a turn among the shuffles.
func (l *layout) shuffle(turn int) uint32 { return l.bytes(turn * l.width() * l.lanes) }

// entry returns the pair of offsets that reads vector v of the block at from, turned
// by turn positions, and writes it to the block at to.
func (l *layout) entry(from, to, turn, v int) (load, other uint32) {
	turn = (turn + l.z) % l.z
	if l.turns != nil {
		return l.bytes(from), l.shuffle(turn)
	}
	return l.bytes(from + turn*l.slots + l.start(v)), l.bytes(to + l.start(v))
}

// listEdges returns the tables of some block rows, with offsets from the first of the columns that
// they use. order holds those columns' orders before the iteration, and is left with those after it.
func (l *layout) listEdges(rows []plan.Span, columns plan.Span, order []int32) (t tables) {
	g, vectors, spare := l.graph, l.passes(), l.spare()
	size := 0
	for _, span := range rows {
		size += 2 * vectors * int(g.Rows[span.End]-g.Rows[span.Start])
	}
	t.edges, t.checks = make([]uint32, 0, size), make([]uint32, 0, size)
	found := slices.Clone(order)
	away := make([]int, len(order))                 // 0 at home, else spare
	lastRow := slices.Repeat([]int{-1}, len(order)) // that used each column
	previous := -1
	for i := range simd.Members(rows) {
		overlap := 0
		if previous >= 0 && !slices.ContainsFunc(g.Row(i), func(e plan.Edge) bool { return lastRow[e.Column-columns.Start] == previous }) {
			overlap = min(len(g.Row(i)), len(g.Row(previous)))
		}
		for v := range vectors {
			t.overlaps = append(t.overlaps, uint32(overlap&^1))
			overlap = len(g.Row(i)) // later passes read one copy of the blocks and write the other
			t.degrees = append(t.degrees, uint32(len(g.Row(i))))
			for _, e := range g.Row(i) {
				column := int(e.Column - columns.Start)
				home := column * l.home
				load, other := l.entry(home+away[column], home+spare-away[column], int(e.Shift-order[column]), v)
				t.edges = append(t.edges, load, other)
				load, other = l.entry(home, home, int(e.Shift-found[column]), v)
				t.checks = append(t.checks, load, other)
			}
		}
		for _, e := range g.Row(i) {
			column := e.Column - columns.Start
			order[column], away[column], lastRow[column] = e.Shift, spare-away[column], i
		}
		previous = i
	}
	for column, distance := range away {
		for offset := 0; distance != 0 && offset < l.home; offset += l.lanes {
			t.returns = append(t.returns, l.bytes(column*l.home+distance+offset), l.bytes(column*l.home+offset))
		}
	}
	return t
}

// lanesOf returns the lanes that hold the given slots.
func (l *layout) lanesOf(slots uint64) uint64 {
	if l.rotation == simd.Flat {
		return slots
	}
	var lanes uint64
	for slot := range simd.SetBits(slots) {
		lanes |= l.slotLanes[slot]
	}
	return lanes
}

// bytesOf returns the bytes of a vector that the given lanes take up.
func (l *layout) bytesOf(lanes uint64) (bytes uint64) {
	for lane := range simd.SetBits(lanes) {
		bytes |= (1<<l.size - 1) << (lane * l.size)
	}
	return bytes
}

// slotsOf returns the slots that have any of the given lanes.
func (l *layout) slotsOf(lanes uint64) uint64 {
	if l.rotation == simd.Flat {
		return lanes
	}
	lanes &= l.usedLanes
	for shift := uint(l.slots); shift < 64; shift *= 2 {
		lanes |= lanes >> shift
	}
	return lanes & (1<<l.slots - 1)
}
