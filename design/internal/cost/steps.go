package cost

// A step leads from a check through one column to a check of another row.
type step struct {
	column int32
	back   int32 // how far the variable lies behind the first check
	move   int32 // how far the second check lies ahead of the first
	turn   int32 // the change of place in the circulant, in 0…z−1
}

func (s *Shape) step(j int, from, to Entry) step {
	turn := subtract(int32(to.Power), int32(from.Power), int32(s.Z))
	return step{int32(j), int32(from.Component), int32(to.Component - from.Component), turn}
}

// steps holds the steps between each ordered pair of rows, and finds them by
// their move and turn, which saves the innermost loop of a search for cycles.
type steps struct {
	Shape
	between [][]step  // by pair of rows
	bucket  []int32   // by move + 3m, the start of its z heads, or −1 if no step can make it
	heads   [][]int32 // by pair of rows, bucket and turn: 1 + an index into between, or 0
	next    [][]int32 // by pair of rows and index: the same for the next step that matches
	reach   int32     // 3m, the farthest that three steps move
}

func newSteps(s Shape) *steps {
	m, pairs := s.Memory(), s.Gamma*s.Gamma
	t := &steps{
		Shape: s, reach: int32(3 * m), bucket: make([]int32, 6*m+1),
		between: make([][]step, pairs), heads: make([][]int32, pairs), next: make([][]int32, pairs),
	}
	buckets := map[int]int32{}
	for _, p := range s.Pattern {
		for _, q := range s.Pattern {
			if _, ok := buckets[s.wrap(q-p)]; !ok {
				buckets[s.wrap(q-p)] = int32(len(buckets) * s.Z)
			}
		}
	}
	for move := -3 * m; move <= 3*m; move++ {
		start, ok := buckets[s.wrap(move)]
		if !ok {
			start = -1
		}
		t.bucket[move+3*m] = start
	}
	for pair := range pairs {
		t.heads[pair], t.next[pair] = make([]int32, len(buckets)*s.Z), make([]int32, s.Kappa)
	}
	return t
}

// load lists the steps through every column of m but skip.
func (t *steps) load(m Matrix, skip int) {
	for pair, list := range t.between {
		from, to := pair/t.Gamma, pair%t.Gamma
		if from == to {
			continue
		}
		heads := t.heads[pair]
		for _, old := range list {
			heads[t.bucket[old.move+t.reach]+old.turn] = 0
		}
		list = list[:0]
		for j, column := range m {
			if j != skip {
				s := t.step(j, column[from], column[to])
				head := &heads[t.bucket[s.move+t.reach]+s.turn]
				t.next[pair][len(list)] = *head
				list = append(list, s)
				*head = int32(len(list))
			}
		}
		t.between[pair] = list
	}
}

// matching returns the head of the list of steps between a pair of rows that
// have this move and turn.
func (t *steps) matching(pair int, move, turn int32) int32 {
	start := t.bucket[move+t.reach]
	if start < 0 {
		return 0
	}
	return t.heads[pair][start+turn]
}

// add returns a + b modulo z, for a and b in 0…z−1.
func add(a, b, z int32) int32 {
	sum := a + b - z
	return sum + sum>>31&z
}

// subtract returns a − b modulo z, likewise.
func subtract(a, b, z int32) int32 { return a - b + (a-b)>>31&z }
