package main

// A layout is a way to rotate a block; simd.Rotation describes them.
type layout string

const (
	flat    layout = "flat"
	window  layout = "window"
	permute layout = "permute"
	pair    layout = "pair"
)

// edgeBytes is the size of an entry of the edge tables.
const edgeBytes = 8

func (l layout) shuffles() bool { return l == permute || l == pair }

// block returns new registers for the vectors that one entry names.
func (g *gen) block(l layout) []vec {
	if l == pair {
		return []vec{g.vector(), g.vector()}
	}
	return []vec{g.vector()}
}

// fetch loads the block that an entry of an edge table names, in its check's order.
func (g *gen) fetch(l layout, block mem, turns gpr, entry mem, to []vec) []vec {
	if !l.shuffles() {
		g.move(block, to[0])
		return to
	}
	turn := indexed(turns, g.word(entry.Offset(4)))
	if l == permute {
		g.permute(block, g.load(turn), to[0])
		return to
	}
	low, high := g.load(block), g.load(block.Offset(g.size))
	for v := range to {
		g.move(turn.Offset(v*g.size), to[v])
		g.permuteTwo(high, low, to[v])
	}
	return to
}

// shuffleBytes returns the size of the pieces that permute and permuteTwo move.
func (g *gen) shuffleBytes() int {
	if g.permutesBytes() {
		return 1
	}
	return 2
}

func (g *gen) permute(from, indices op, to vec) {
	if g.permutesBytes() {
		g.VPERMB(from, indices, to)
	} else {
		g.VPERMW(from, indices, to)
	}
}

// permuteTwo replaces each index by the piece of two vectors that it names.
func (g *gen) permuteTwo(high, low op, indices vec) {
	if g.permutesBytes() {
		g.VPERMI2B(high, low, indices)
	} else {
		g.VPERMI2W(high, low, indices)
	}
}
