package cost

import "slices"

// A table holds the walks between two rows, by their total move and turn.
//
// What a walk costs depends on the component p by which the closing column meets
// its first check. If the walk's variables lie from lo to hi behind that check,
// the cycle fits in L − (max(hi, p) − min(lo, p)) places, or none. That is a
// trapezoid in p, with bends at hi − L, lo, hi and lo + L. So a cell stores one
// value and the second differences, and a walk takes five updates whatever the
// memory.
type table struct {
	*Cycles
	from, to int
	bends    []float64 // cells, as the layout says
	prices   []float64 // by pattern index at each end, then turn
	walks    []walk
	work     int64
}

// A diagonal holds the z cells of one move. A cell has the value at component
// first, then the second difference at each component up to last.
type diagonal struct {
	start, width int32
	first, last  int32
	ends         [][2]int // the pairs of pattern indices that make the move
}

type layout struct {
	diagonals []diagonal
	byMove    []int32 // by move + 3m, an index into diagonals, or −1
	size      int
}

func newLayout(s Shape) layout {
	var l layout
	index := map[int]int{}
	for p, a := range s.Pattern {
		for q, b := range s.Pattern {
			k, ok := index[s.wrap(b-a)]
			if !ok {
				k = len(l.diagonals)
				index[s.wrap(b-a)] = k
				l.diagonals = append(l.diagonals, diagonal{first: int32(a)})
			}
			l.diagonals[k].last = int32(a)
			l.diagonals[k].ends = append(l.diagonals[k].ends, [2]int{p, q})
		}
	}
	for k := range l.diagonals {
		d := &l.diagonals[k]
		d.start, d.width = int32(l.size), d.last-d.first+2
		if s.TailBiting {
			d.width = 1
		}
		l.size += int(d.width) * s.Z
	}
	for move := -3 * s.Memory(); move <= 3*s.Memory(); move++ {
		k, ok := index[s.wrap(move)]
		if !ok {
			k = -1
		}
		l.byMove = append(l.byMove, int32(k))
	}
	return l
}

// Bytes returns about how much memory a Cycles of this shape takes, or an Edges if it has a Base.
func (s Shape) Bytes() float64 {
	if s.Base != nil {
		return s.edgesBytes()
	}
	m, n, gamma := float64(s.Memory()+1), float64(len(s.Pattern)), float64(s.Gamma)
	cells := min(m*m, n*n*m) + n*n + 4*min(m, n*n)
	return 4*gamma*gamma*(cells*float64(s.Z)+2*float64(s.Kappa)*float64(s.Kappa)) + 10*gamma*gamma*gamma*gamma
}

func newTable(c *Cycles, from, to int) *table {
	return &table{
		Cycles: c, from: from, to: to,
		bends:  make([]float64, c.layout.size),
		prices: make([]float64, len(c.Pattern)*len(c.Pattern)*c.Z),
	}
}

// A walk is a sequence of steps from the table's first row.
type walk struct{ move, turn, lo, hi int32 }

func (s step) walk() walk { return walk{s.move, s.turn, s.back, s.back} }

func (w walk) then(s step, z int32) walk {
	back := s.back - w.move
	return walk{w.move + s.move, add(w.turn, s.turn, z), min(w.lo, back), max(w.hi, back)}
}

// addColumn adds the walks that use the open column, or with sign −1 removes them.
func (t *table) addColumn(sign float64) {
	z, column := int32(t.Z), t.matrix[t.open]
	own := func(from, to int) step { return t.step(t.open, column[from], column[to]) }
	others := func(from, to int) []step { return t.others.between[from*t.Gamma+to] }

	t.keep(own(t.from, t.to).walk())
	t.flush(sign * t.weights.Four)

	for a := range t.Gamma {
		if a == t.from || a == t.to || t.weights.Six == 0 {
			continue
		}
		t.extend(own(t.from, a).walk(), others(a, t.to))
		for _, first := range others(t.from, a) {
			t.keep(first.walk().then(own(a, t.to), z))
		}
	}
	t.flush(sign * t.weights.Six)

	for a := range t.Gamma {
		for b := range t.Gamma {
			if a == t.from || a == b || b == t.to || t.weights.Eight == 0 {
				continue
			}
			first, second, third := own(t.from, a), own(a, b), own(b, t.to)
			// The lists share their order of columns, so leaving out index k keeps
			// a walk from turning back into the column it came through.
			for k, s := range others(a, b) {
				w := first.walk().then(s, z)
				t.extend(w, others(b, t.to)[:k])
				t.extend(w, others(b, t.to)[k+1:])
				t.keep(w.then(third, z))
				// Seen from the middle check: two steps ahead, and any step behind.
				w = s.walk().then(third, z)
				t.precede(others(t.from, a)[:k], w)
				t.precede(others(t.from, a)[k+1:], w)
			}
			for _, s := range others(t.from, a) {
				t.extend(s.walk().then(second, z), others(b, t.to))
			}
			t.flush(sign * t.weights.Eight)
		}
	}
}

// span returns the distance from which variables no longer share the chain.
func (t *table) span() int32 {
	if t.TailBiting {
		return 1 << 30
	}
	return int32(t.Replicas)
}

// closable is 1 if some column can close w into a cycle, and 0 if not. It does
// not branch, because the answer is unpredictable.
func closable(w walk, diagonal, span int32) int {
	return int(uint32((w.hi-w.lo-span)&^diagonal) >> 31)
}

func (t *table) keep(w walk) {
	if closable(w, t.layout.byMove[w.move+t.others.reach], t.span()) == 1 {
		t.walks = append(t.walks, w)
	}
	t.work += 8
}

// extend keeps w followed by each of the steps.
func (t *table) extend(w walk, steps []step) {
	z, span, byMove, reach := int32(t.Z), t.span(), t.layout.byMove, t.others.reach
	if w.hi-w.lo >= span {
		return
	}
	n := len(t.walks)
	walks := slices.Grow(t.walks, len(steps))[:n+len(steps)]
	for _, s := range steps {
		longer := w.then(s, z)
		walks[n] = longer
		n += closable(longer, byMove[longer.move+reach], span)
	}
	t.walks = walks[:n]
	t.work += int64(8 + 3*len(steps)/2)
}

// precede keeps each of the steps followed by w.
func (t *table) precede(steps []step, w walk) {
	z, span, byMove, reach := int32(t.Z), t.span(), t.layout.byMove, t.others.reach
	if w.hi-w.lo >= span {
		return
	}
	n := len(t.walks)
	walks := slices.Grow(t.walks, len(steps))[:n+len(steps)]
	for _, s := range steps {
		longer := walk{s.move + w.move, add(s.turn, w.turn, z), min(s.back, w.lo-s.move), max(s.back, w.hi-s.move)}
		walks[n] = longer
		n += closable(longer, byMove[longer.move+reach], span)
	}
	t.walks = walks[:n]
	t.work += int64(8 + 3*len(steps)/2)
}

// flush enters the walks that were kept, each with this weight.
func (t *table) flush(weight float64) {
	replicas, tailBiting := int32(t.Replicas), t.TailBiting
	bends, diagonals, byMove, reach := t.bends, t.layout.diagonals, t.layout.byMove, t.others.reach
	for _, w := range t.walks {
		d := &diagonals[byMove[w.move+reach]]
		cell := d.start + w.turn*d.width
		if tailBiting {
			bends[cell] += weight * float64(replicas)
			continue
		}
		lo, hi, length := w.lo-d.first, w.hi-d.first, d.width-2
		bends[cell] += weight * float64(ramp(replicas-ramp(hi)-ramp(-lo)))
		bends[cell+1+clamp(hi-replicas, length)] += weight
		bends[cell+1+clamp(lo, length)] -= weight
		bends[cell+1+clamp(hi, length)] -= weight
		bends[cell+1+clamp(lo+replicas, length)] += weight
	}
	t.work += int64(4 * len(t.walks))
	t.walks = t.walks[:0]
}

// ramp is max(x, 0). The compiler would branch on min and max in flush, where the
// outcome is unpredictable.
func ramp(x int32) int32 { return x &^ (x >> 31) }

// clamp limits x to 0…limit.
func clamp(x, limit int32) int32 { return limit - ramp(limit-ramp(x)) }

// integrate turns the second differences into prices.
func (t *table) integrate() {
	z, n := t.Z, len(t.Pattern)
	for _, d := range t.layout.diagonals {
		width := int(d.width)
		for turn := range z {
			cell := t.bends[int(d.start)+turn*width:][:width]
			value, slope, at := cell[0], 0.0, 1
			for _, ends := range d.ends {
				for stop := min(t.Pattern[ends[0]]-int(d.first)+1, width); at < stop; at++ {
					slope += cell[at]
					value += slope
				}
				t.prices[(ends[0]*n+ends[1])*z+turn] = value
			}
		}
	}
	t.work += int64(len(t.bends) + len(t.prices))
}
