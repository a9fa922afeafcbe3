package cost

// PathProducts counts the candidates for 2-1-2, 2-1-3, 2-2-2 and 3-1-3 objects in
// the protograph as the paper's Algorithm 3 does. For each two columns it
// multiplies the numbers of paths that join them at the same offset along the
// chain and leave each of them by different rows. Paths may meet on the way, as
// lifting can still part them.
func (s Shape) PathProducts(m Matrix) [4]float64 {
	p := newPathCounts(s, m)
	var sums [4]float64
	twos, threes := newEnds(s.Gamma), newEnds(s.Gamma)
	for v := range m {
		for u := range v {
			for bridge := range s.Gamma {
				offset := m[u][bridge].Component - m[v][bridge].Component
				p.fill(twos, p.twos, u, v, offset, bridge)
				p.fill(threes, p.threes, u, v, offset, bridge)
				sums[0] += twos.pairs(twos) / 2
				sums[1] += twos.pairs(threes)
				sums[3] += threes.pairs(threes) / 2
			}
			for offset := -2 * s.Memory(); offset < min(2*s.Memory()+1, p.ring-2*s.Memory()); offset++ {
				p.fill(twos, p.twos, u, v, offset, -1)
				sums[2] += twos.triples()
			}
		}
	}
	return sums
}

// pathCounts holds the walks of one and two steps between checks.
type pathCounts struct {
	gamma, ring int
	matrix      Matrix
	one, two    []float64 // by pair of rows and move
}

func newPathCounts(s Shape, m Matrix) *pathCounts {
	ring := 6*s.Memory() + 1 // too long for any of these walks to wrap
	if s.TailBiting {
		ring = min(ring, s.Replicas)
	}
	size := s.Gamma * s.Gamma * ring
	p := &pathCounts{s.Gamma, ring, m, make([]float64, size), make([]float64, size)}
	for from := range s.Gamma {
		for via := range s.Gamma {
			for a := 0; via != from && a < len(m); a++ {
				p.one[p.index(from, via, p.move(a, from, via))]++
				for to := range s.Gamma {
					for b := 0; to != via && b < len(m); b++ {
						if b != a {
							p.two[p.index(from, to, p.move(a, from, via)+p.move(b, via, to))]++
						}
					}
				}
			}
		}
	}
	return p
}

func (p *pathCounts) index(from, to, move int) int {
	return (from*p.gamma+to)*p.ring + modulo(move, p.ring)
}

func (p *pathCounts) move(j, from, to int) int {
	return p.matrix[j][to].Component - p.matrix[j][from].Component
}

// makes is 1 if column j makes this move between two rows.
func (p *pathCounts) makes(j, from, to, move int) float64 {
	if difference := move - p.move(j, from, to); from != to && (difference == 0 || difference%p.ring == 0) {
		return 1
	}
	return 0
}

// twos counts the steps that make a move and go through neither u nor v.
func (p *pathCounts) twos(u, v, from, to, move int) float64 {
	count := p.one[p.index(from, to, move)]
	if count == 0 {
		return 0
	}
	return count - p.makes(u, from, to, move) - p.makes(v, from, to, move)
}

// threes counts the pairs of steps that make a move, and neither start with u nor
// end with v.
func (p *pathCounts) threes(u, v, from, to, move int) float64 {
	count := p.two[p.index(from, to, move)]
	for via := range p.gamma {
		if via != from && via != to {
			rest, before := move-p.move(u, from, via), move-p.move(v, via, to)
			count -= p.twos(u, v, via, to, rest) + p.one[p.index(from, via, before)] - p.makes(v, from, via, before)
		}
	}
	return count
}

// fill counts the paths from column u to column v at an offset, leaving out a row.
func (p *pathCounts) fill(e *ends, count func(u, v, from, to, move int) float64, u, v, offset, skip int) {
	clear(e.first)
	clear(e.last)
	e.total = 0
	for from := range p.gamma {
		for to := range p.gamma {
			n := 0.0
			if from != skip && to != skip {
				n = count(u, v, from, to, offset-p.matrix[u][from].Component+p.matrix[v][to].Component)
			}
			e.counts[from*p.gamma+to] = n
			e.first[from] += n
			e.last[to] += n
			e.total += n
		}
	}
}

// ends holds numbers of paths by their first and last rows, with the margins.
type ends struct {
	counts, first, last []float64
	total               float64
}

func newEnds(gamma int) *ends {
	return &ends{counts: make([]float64, gamma*gamma), first: make([]float64, gamma), last: make([]float64, gamma)}
}

// pairs counts the ways to take a path of e and one of f with different first rows
// and different last rows.
func (e *ends) pairs(f *ends) float64 {
	sum := e.total * f.total
	for i := range e.first {
		sum -= e.first[i]*f.first[i] + e.last[i]*f.last[i]
	}
	for k, n := range e.counts {
		sum += n * f.counts[k]
	}
	return sum
}

// triples counts the sets of three such paths, by inclusion and exclusion.
func (e *ends) triples() float64 {
	sum := e.total * (3*e.pairs(e) - 2*e.total*e.total)
	for from, r := range e.first {
		sum += 2 * (r*r*r + e.last[from]*e.last[from]*e.last[from])
		for to, c := range e.last {
			n := e.counts[from*len(e.last)+to]
			sum += n * (6*r*c - 6*n*(r+c) + 4*n*n)
		}
	}
	return sum / 6
}
