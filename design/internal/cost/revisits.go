package cost

import "slices"

// A revisit is the sequence of rows of an 8-cycle whose first and third steps go
// through one column. It stands for those that list the same cycles from the
// other visit or in the other direction.
type revisit struct {
	rows  [4]int
	share float64
}

func revisits(gamma int) []revisit {
	var list []revisit
	for n := range gamma * gamma * gamma * gamma {
		a, b, c, d := n%gamma, n/gamma%gamma, n/gamma/gamma%gamma, n/gamma/gamma/gamma
		if a == b || b == c || c == d || d == a {
			continue
		}
		same := [][4]int{{a, b, c, d}, {c, d, a, b}, {b, a, d, c}, {d, c, b, a}}
		slices.SortFunc(same, func(x, y [4]int) int { return slices.Compare(x[:], y[:]) })
		if same[0] == [4]int{a, b, c, d} {
			list = append(list, revisit{same[0], float64(len(slices.Compact(same))) / 4})
		}
	}
	return list
}

// Revisits returns the cost of the 8-cycles that visit a column twice.
func (c *Cycles) Revisits(column []Entry) float64 {
	if c.weights.Eight == 0 {
		return 0
	}
	z, sum := int32(c.Z), 0.0
	for _, r := range c.revisits {
		first := c.step(0, column[r.rows[0]], column[r.rows[1]])
		third := c.step(0, column[r.rows[2]], column[r.rows[3]])
		turn := add(first.turn, third.turn, z)
		// The fourth step is looked up backwards, from the first row.
		pair := r.rows[0]*c.Gamma + r.rows[3]
		fits := 0
		for _, second := range c.others.between[r.rows[1]*c.Gamma+r.rows[2]] {
			at := first.move + second.move
			for k := c.others.matching(pair, at+third.move, add(turn, second.turn, z)); k != 0; k = c.others.next[pair][k-1] {
				w, x, y, v := first.back, second.back-first.move, third.back-at, c.others.between[pair][k-1].back
				fits += c.Fits(int(max(w, x, y, v) - min(w, x, y, v)))
			}
		}
		sum += r.share * float64(fits)
	}
	c.Work += int64(3 * len(c.revisits) * c.Kappa)
	return sum * c.weights.Eight
}
