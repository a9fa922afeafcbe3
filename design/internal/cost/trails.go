package cost

// The walks of an Edges. Each starts from a variable at position 0 and place 0.

// A trail is a walk that has reached a check.
type trail struct {
	row, position, place int32 // of that check
	edge                 int32 // by which it came
	lo, hi               int32 // the positions of its variables
}

// leave returns the trail along entry i of column j.
func (c *Edges) leave(i, j int) trail {
	e := c.matrix[j][i]
	return trail{row: int32(c.Row(i, j)), position: int32(e.Component), place: int32(e.Power), edge: c.firstEdge[j] + int32(i)}
}

func (t trail) then(h *hop, z int32) trail {
	variable := t.position - h.back
	return trail{h.row, t.position + h.move, add(t.place, h.turn, z), h.out, min(t.lo, variable), max(t.hi, variable)}
}

// Field fills in, for each choice of entry i of column j, the cost of the closed walks that
// would pass that entry once. Choices go by component and then power.
func (c *Edges) Field(i, j int, field []float64) {
	clear(field)
	z, closing := int32(c.Z), c.leave(i, j)
	for other := range c.matrix[j] {
		if other == i {
			continue
		}
		start := c.leave(other, j)
		c.closeInto(field, start, closing, c.weights.Four)
		for k := range c.hops[start.row] {
			first := &c.hops[start.row][k]
			if first.in == start.edge || first.uses(closing.edge) {
				continue
			}
			one := start.then(first, z)
			c.closeInto(field, one, closing, c.weights.Six)
			if c.weights.Eight == 0 {
				continue
			}
			for l := range c.hops[one.row] {
				second := &c.hops[one.row][l]
				if second.in != one.edge && !second.uses(closing.edge) {
					c.closeInto(field, one.then(second, z), closing, c.weights.Eight)
				}
			}
		}
	}
}

func (h *hop) uses(edge int32) bool { return h.in == edge || h.out == edge }

// closeInto adds to the field each way to take a trail one hop further, to the row of the closing edge.
func (c *Edges) closeInto(field []float64, t, closing trail, weight float64) {
	z, origin, hops := int32(c.Z), int32(3*c.Memory()), c.between(t.row, closing.row)
	for k := range hops {
		h := &hops[k]
		index := c.indexAt[t.position+h.move+origin]
		if index >= 0 && h.in != t.edge && !h.uses(closing.edge) {
			variable := t.position - h.back
			fits := c.Fits(int(max(t.hi, variable) - min(t.lo, variable)))
			field[index*z+add(t.place, h.turn, z)] += weight * float64(fits)
		}
	}
	c.Work += int64(8 + 4*len(hops))
}

// A leg is a hop together with the trail that it continues.
type leg struct {
	from trail
	hop  *hop
}

// A wayBack is the last two checks of a cycle, walked from its end.
type wayBack struct {
	leg
	to   trail
	next int32 // as in heads
}

// eachCycle calls found for each cycle through one copy of an entry. The kind is 0, 1 or 2 for the
// lengths 4, 6 and 8. The cycle fits in so many places, and passes copies of the entry so many times.
//
// Walks of up to two hops along the entry meet walks of one hop along the column's other entries.
func (c *Edges) eachCycle(i, j int, found func(kind, fits, passes int)) {
	z, start := int32(c.Z), c.leave(i, j)
	c.listReturns(i, j)
	meet := func(t trail, legs ...leg) {
		for k := c.heads[t.row*z+t.place]; k != 0; k = c.returns[k-1].next {
			back := &c.returns[k-1]
			if back.to.edge == t.edge || c.wrap(int(back.to.position-t.position)) != 0 {
				continue
			}
			if len(legs) == 2 && c.repeatsNode(j, legs[0], legs[1], back) {
				continue
			}
			passes := 1 + back.hop.passes(start.edge)
			for _, l := range legs {
				passes += l.hop.passes(start.edge)
			}
			found(len(legs), c.Fits(int(max(t.hi, back.to.hi)-min(t.lo, back.to.lo))), passes)
		}
	}
	meet(start)
	for k := range c.hops[start.row] {
		first := &c.hops[start.row][k]
		if first.in == start.edge {
			continue
		}
		one := start.then(first, z)
		meet(one, leg{start, first})
		if c.weights.Eight == 0 {
			continue
		}
		for l := range c.hops[one.row] {
			second := &c.hops[one.row][l]
			if second.in != one.edge {
				meet(one.then(second, z), leg{start, first}, leg{one, second})
			}
		}
		c.Work += int64(20 * len(c.hops[one.row]))
	}
}

// listReturns files the walks of one hop along the other entries of a column, by the check that they reach.
func (c *Edges) listReturns(i, j int) {
	z := int32(c.Z)
	for _, old := range c.returns {
		c.heads[old.to.row*z+old.to.place] = 0
	}
	c.returns = c.returns[:0]
	for other := range c.matrix[j] {
		if other == i {
			continue
		}
		start := c.leave(other, j)
		for k := range c.hops[start.row] {
			h := &c.hops[start.row][k]
			if h.in != start.edge {
				to := start.then(h, z)
				head := &c.heads[to.row*z+to.place]
				c.returns = append(c.returns, wayBack{leg{start, h}, to, *head})
				*head = int32(len(c.returns))
			}
		}
	}
	c.Work += int64(20 * len(c.returns))
}

func (h *hop) passes(edge int32) int {
	if h.uses(edge) {
		return 1
	}
	return 0
}

// repeatsNode reports whether a closed walk of length 8 from column j is two 4-cycles.
func (c *Edges) repeatsNode(j int, first, second leg, back *wayBack) bool {
	check := func(t trail) node { return node{int(t.row), c.wrap(int(t.position)), int(t.place)} }
	variable := func(l leg) node {
		return node{int(l.hop.column), c.wrap(int(l.from.position - l.hop.back)), int(subtract(l.from.place, l.hop.power, int32(c.Z)))}
	}
	return check(first.from) == check(back.to) || check(second.from) == check(back.from) ||
		variable(second) == node{index: j} || variable(first) == variable(back.leg)
}
