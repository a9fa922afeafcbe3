package labels

import (
	"math"
	"math/bits"
	"slices"

	"github.com/scldpc/scldpc/internal/basics/gf"
	"github.com/scldpc/scldpc/internal/basics/tanner"
)

// A wcm is a weight consistency matrix: the rows of a set of variables that are to be satisfied
// for the set to absorb. The set survives if they have a null vector with no zero entry.
// They are kept in the order that finds such a vector with the least guessing.
type wcm struct {
	steps   []step
	entries []entry // of all the steps' rows, one row after another
	set     []int32
	sent    uint32 // a bit for each member
	// resistance is what its unsatisfied checks do against the set, counted in wrong bits.
	resistance float64
}

// An entry of a row is the label of a circulant, in the column of a member of the set.
type entry struct {
	circulant int32
	member    uint8
}

// A step uses the row entries[from:to].
type step struct {
	kind     stepKind
	from, to uint8
	guessed  uint8 // the member, for a guess
}

type stepKind uint8

const (
	guess  stepKind = iota // try every symbol for a member
	solve                  // the row gives the symbol of its last entry's member
	verify                 // the row must be satisfied
)

// How a set's harm is judged. The numbers are a fit to the failure rates of some hundred kinds of
// set, measured by importance sampling on one code of column weight 3 over GF(4), on Flash. It is
// good to a factor of about 4 there, and only a guide elsewhere.
const (
	// Each more wrong bit makes an error so many times rarer, as a logarithm. The rest count in such bits.
	rarityPerBit = 1.5
	// A check that meets the set once tells its node the right symbol.
	singleResistance = 2.0
	// Such checks do the more, the fewer cycles the set has to hold against them.
	looseResistance = 3.2
	// An unsatisfied check between wrong nodes holds neither of them.
	brokenResistance = 2.7
	// A check between three or more holds them all.
	crowdedResistance = -0.5
)

const (
	mostBroken  = 2   // shared checks that a wcm leaves unsatisfied
	mostGuesses = 256 // combinations of symbols that a wcm may have to try
	largestWCM  = 20  // variables
)

// leastCost returns the wrong bits and the resistance of the most harmful error that any labels could allow.
func (w *wcm) leastCost() float64 { return float64(bits.OnesCount32(w.sent)) + w.resistance }

// wcmsOf returns a wcm for each choice of satisfied checks that would make a set absorb, up to so many
// broken checks and a least cost.
func (r *refinement) wcmsOf(set []int32, spareBroken int, mostCost float64) (all []*wcm) {
	subgraph, mayAbsorb := r.tanner.Subgraph(set)
	edges, sent := 0, uint32(0)
	for member, node := range set {
		edges += len(r.tanner.Checks[node])
		if !r.punctured[node] {
			sent |= 1 << member
		}
	}
	if !mayAbsorb || len(set) > largestWCM || edges > math.MaxUint8 {
		return nil
	}
	resistance := resistanceOf(subgraph, edges)
	var choose func(next int, satisfied [][]tanner.End)
	choose = func(next int, satisfied [][]tanner.End) {
		broken := next - len(satisfied)
		w := wcm{set: set, sent: sent, resistance: resistance + brokenResistance*float64(broken)}
		if broken > spareBroken || w.leastCost() > mostCost {
			return
		}
		if next == len(subgraph.Shared) {
			if r.order(&w, set, satisfied) {
				all = append(all, new(w))
			}
			return
		}
		check := subgraph.Shared[next]
		choose(next+1, append(satisfied, check))
		if subgraph.Break(check) {
			choose(next+1, satisfied)
			subgraph.Mend(check)
		}
	}
	choose(0, nil)
	return all
}

// resistanceOf returns the resistance of a set with so many edges, if all its shared checks are satisfied.
func resistanceOf(s tanner.Subgraph, edges int) float64 {
	single := float64(s.Single)
	looseness := single / float64(max(edges-2*len(s.Spare), 1)) // 1 for a set that is a bare cycle
	resistance := single * (singleResistance + looseResistance*looseness*looseness)
	for _, check := range s.Shared {
		if len(check) > 2 {
			resistance += crowdedResistance
		}
	}
	return resistance
}

// order turns rows into steps. It reports whether they join the whole set, with few enough guesses.
func (r *refinement) order(w *wcm, set []int32, rows [][]tanner.End) bool {
	rows = slices.Clone(rows)
	known, combinations := uint32(1), 1 // the first member's symbol is 1, as multiples are alike
	isUnknown := func(e tanner.End) bool { return known>>e.Member&1 == 0 }
	for len(rows) > 0 {
		// Take the row with the fewest unknown members, of those that have a known one.
		best, fewest := -1, math.MaxInt
		for k, row := range rows {
			unknown := 0
			for _, e := range row {
				if isUnknown(e) {
					unknown++
				}
			}
			if unknown < min(fewest, len(row)) {
				best, fewest = k, unknown
			}
		}
		if best < 0 {
			return false
		}
		row := slices.Clone(rows[best])
		first := slices.IndexFunc(row, isUnknown)
		if fewest > 1 {
			w.steps = append(w.steps, step{kind: guess, guessed: uint8(row[first].Member)})
			known |= 1 << row[first].Member
			combinations *= r.q - 1
			if combinations > mostGuesses {
				return false
			}
			continue
		}
		s := step{kind: verify, from: uint8(len(w.entries)), to: uint8(len(w.entries) + len(row))}
		if fewest == 1 {
			s.kind = solve
			known |= 1 << row[first].Member
			row[first], row[len(row)-1] = row[len(row)-1], row[first]
		}
		for _, e := range row {
			w.entries = append(w.entries, entry{r.circulantOf[set[e.Member]][e.Edge], uint8(e.Member)})
		}
		w.steps, rows = append(w.steps, s), slices.Delete(rows, best, best+1)
	}
	return bits.OnesCount32(known) == len(set)
}

// A judge finds the harm of wcms under some labels.
type judge struct {
	products [256][256]byte
	inverses [256]byte
	q        int
	labels   []byte // by circulant
	symbols  [largestWCM]byte
	rarities [8*largestWCM + 1]float64 // by wrong bits
	work     int                       // the steps taken
}

func newJudge(q int, labels []byte) *judge {
	j, field := &judge{q: q, labels: labels}, gf.Of(q)
	for a := 1; a < q; a++ {
		j.inverses[a] = field.Div(1, byte(a))
		for b := range q {
			j.products[a][b] = field.Mul(byte(a), byte(b))
		}
	}
	for wrong := range j.rarities {
		j.rarities[wrong] = math.Exp(-rarityPerBit * float64(wrong))
	}
	return j
}

// harm weighs all the errors that satisfy a wcm's rows. It is 0 if the labels remove it.
func (j *judge) harm(w *wcm) float64 {
	j.symbols[0] = 1
	return j.harmFrom(w, w.steps)
}

func (j *judge) harmFrom(w *wcm, steps []step) (harm float64) {
	for k, s := range steps {
		j.work++
		if s.kind == guess {
			for symbol := 1; symbol < j.q; symbol++ {
				j.symbols[s.guessed] = byte(symbol)
				harm += j.harmFrom(w, steps[k+1:])
			}
			return harm
		}
		var sum byte
		for _, e := range w.entries[s.from : s.to-1] {
			sum ^= j.products[j.labels[e.circulant]][j.symbols[e.member]]
		}
		last := w.entries[s.to-1]
		symbol := j.products[j.inverses[j.labels[last.circulant]]][sum]
		if symbol == 0 || s.kind == verify && symbol != j.symbols[last.member] {
			return 0
		}
		j.symbols[last.member] = symbol
	}
	for factor := 1; factor < j.q; factor++ {
		wrong := 0
		for member, symbol := range j.symbols[:len(w.set)] {
			wrong += int(w.sent>>member&1) * bits.OnesCount8(j.products[factor][symbol])
		}
		harm += j.rarities[wrong]
	}
	j.work += j.q * len(w.set) / 2
	return harm * math.Exp(-rarityPerBit*w.resistance)
}
