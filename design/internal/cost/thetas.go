package cost

import "slices"

// Thetas, the 2-2-2 objects, vary far more from one choice of an entry to the next
// than the cycles they are made of, so a search must see them directly. Cycles
// prices those whose five variables lie in five columns, which is most of them.
//
// A theta is an 8-cycle with one more path between two opposite variables. If the
// open column is the middle of that path, the rest acts as a walk between two rows,
// and goes into the tables. If it is a hub, the theta depends on three of its
// entries, and is found from the 8-cycles through two of them.

// A corner is a variable of an 8-cycle, with the two rows by which the cycle meets it.
type corner struct {
	column, position, place int32
	rows                    [2]int
}

// A quad is an 8-cycle through the open column, at the origin, and three others.
type quad struct {
	corners [4]corner
	lo, hi  int32 // positions
}

func (q *quad) uses(column int32) bool {
	return column == q.corners[1].column || column == q.corners[2].column || column == q.corners[3].column
}

// A quadList remembers the quads through two entries of the open column.
type quadList struct {
	fresh   bool
	entries [2]Entry
	quads   []quad
}

// check returns the position and place of the check that an entry joins to v.
func (v *corner) check(e Entry, z int32) (position, place int32) {
	return v.position + int32(e.Component), add(v.place, int32(e.Power), z)
}

// quads returns the 8-cycles through rows from < to of a column.
func (c *Cycles) quads(column []Entry, from, to int) []quad {
	list := &c.quadLists[to*(to-1)/2+from]
	if list.fresh && list.entries == [2]Entry{column[from], column[to]} {
		return list.quads
	}
	*list = quadList{true, [2]Entry{column[from], column[to]}, list.quads[:0]}
	z, t, own := int32(c.Z), c.others, c.step(0, column[from], column[to])
	for a := range c.Gamma {
		for b := range c.Gamma {
			if a == from || a == b || b == to {
				continue
			}
			pair := b*c.Gamma + to
			for _, first := range t.between[from*c.Gamma+a] {
				move, turn := own.move-first.move, subtract(own.turn, first.turn, z)
				for _, second := range t.between[a*c.Gamma+b] {
					for k := t.matching(pair, move-second.move, subtract(turn, second.turn, z)); k != 0; k = t.next[pair][k-1] {
						if third := t.between[pair][k-1]; first.column != second.column && second.column != third.column && third.column != first.column {
							list.quads = append(list.quads, c.quad(column[from], [4]int{from, a, b, to}, [3]step{first, second, third}))
						}
					}
				}
			}
			c.Work += int64(3 * c.Kappa * c.Kappa)
		}
	}
	return list.quads
}

func (c *Cycles) quad(leaving Entry, rows [4]int, steps [3]step) (q quad) {
	z := int32(c.Z)
	q.corners[0] = corner{column: int32(c.open), rows: [2]int{rows[3], rows[0]}}
	position, place := q.corners[0].check(leaving, z)
	for k, s := range steps {
		power := int32(c.matrix[s.column][rows[k]].Power)
		q.corners[k+1] = corner{s.column, position - s.back, subtract(place, power, z), [2]int{rows[k], rows[k+1]}}
		q.lo, q.hi = min(q.lo, position-s.back), max(q.hi, position-s.back)
		position, place = position+s.move, add(place, s.turn, z)
	}
	c.Work += 30
	return q
}

// addThetaWalks adds to the tables the walks that the open column's 8-cycles make,
// or with sign −1 removes them.
func (c *Cycles) addThetaWalks(sign float64) {
	if c.weights.Thetas == 0 {
		return
	}
	z := int32(c.Z)
	for _, t := range c.tables {
		quads := c.quads(c.matrix[c.open], t.from, t.to)
		for n := range 4 * len(quads) {
			q := &quads[n/4]
			u, v := &q.corners[n%4], &q.corners[(n+2)%4]
			for from, leaving := range c.matrix[u.column] {
				for to := from + 1; to < c.Gamma && !slices.Contains(u.rows[:], from); to++ {
					if !slices.Contains(v.rows[:], to) {
						start, startPlace := u.check(leaving, z)
						end, endPlace := v.check(c.matrix[v.column][to], z)
						c.tables[to*(to-1)/2+from].keep(walk{end - start, subtract(endPlace, startPlace, z), start - q.hi, start - q.lo})
					}
				}
			}
		}
	}
	for _, t := range c.tables {
		t.flush(sign * c.weights.Thetas)
	}
}

// eachSpur calls do for each 8-cycle through two of a column's first rows other
// than i, and each check by which a third path could leave its far corner for row i.
func (c *Cycles) eachSpur(column []Entry, i, rows int, do func(q *quad, pair int, position, place int32)) {
	for _, t := range c.tables {
		if c.weights.Thetas == 0 || t.from == i || t.to == i || t.to >= rows {
			continue
		}
		quads := c.quads(column, t.from, t.to)
		for k := range quads {
			far := &quads[k].corners[2]
			for row, e := range c.matrix[far.column] {
				if row != i && !slices.Contains(far.rows[:], row) {
					position, place := far.check(e, int32(c.Z))
					do(&quads[k], row*c.Gamma+i, position, place)
				}
			}
		}
	}
}

// hubs returns the cost of the thetas that have a column as a hub.
func (c *Cycles) hubs(column []Entry) float64 {
	fits, t := 0, c.others
	for i, e := range column {
		c.eachSpur(column, i, i, func(q *quad, pair int, position, place int32) {
			for k := t.matching(pair, int32(e.Component)-position, subtract(int32(e.Power), place, int32(c.Z))); k != 0; k = t.next[pair][k-1] {
				if s := t.between[pair][k-1]; !q.uses(s.column) {
					fits += c.Fits(int(max(q.hi, position-s.back) - min(q.lo, position-s.back)))
				}
			}
			c.Work += 10
		})
	}
	return c.weights.Thetas * float64(fits)
}

// addHubs adds to the field of entry i the thetas that have the column as a hub.
func (c *Cycles) addHubs(column []Entry, i int, field []float64) {
	z, origin := int32(c.Z), c.others.reach
	c.eachSpur(column, i, c.Gamma, func(q *quad, pair int, position, place int32) {
		for _, s := range c.others.between[pair] {
			if index := c.indexAt[position+s.move+origin]; index >= 0 && !q.uses(s.column) {
				fits := c.Fits(int(max(q.hi, position-s.back) - min(q.lo, position-s.back)))
				field[index*z+add(place, s.turn, z)] += c.weights.Thetas * float64(fits)
			}
		}
		c.Work += int64(4 * c.Kappa)
	})
}
