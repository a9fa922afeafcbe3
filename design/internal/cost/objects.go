package cost

import (
	"math"
	"slices"
)

// Objects is the weighted number of 2-1-2, 2-1-3, 2-2-2 and 3-1-3 objects.
//
// A wedge is a check with two of its variables, the hubs. For each wedge of the
// base matrix, Objects lists the paths that close it into a cycle of length 6 or
// 8. Two disjoint ones make a 2-1-2, 2-1-3 or 3-1-3 object. Two that share just
// the half next to one hub make a 2-2-2 object, as seen from one of its six wedges.
type Objects struct {
	Shape
	// Work grows with the operations done, at about one unit a nanosecond.
	Work int64

	weights [5]float64
	matrix  Matrix
	sixths  tally
	steps   *steps
	wedges  [][]closer
	kept    []int // the length of each list while an entry is open
	open    opening
}

// An opening remembers what was taken out with an entry.
type opening struct {
	row, column    int
	old            Entry
	closers        []removedCloser
	removed, added tally // with the old entry, and with the last trial
}

type removedCloser struct {
	wedge  int
	closer closer
}

// A tally holds six times the count of each object, and then of 4-cycles.
type tally [5]int64

// Closers estimates how many 8-cycles pass a wedge.
func (s Shape) Closers() float64 {
	gamma, kappa := float64(s.Gamma), float64(s.Kappa)
	return math.Pow(gamma-1, 4) / gamma * kappa * kappa / float64(s.Z*(2*len(s.Pattern)-1))
}

// ObjectLoad estimates how much memory an Objects of this shape takes, and how many
// pairs of cycles it compares when it is made.
func (s Shape) ObjectLoad() (bytes, pairs float64) {
	gamma, kappa := float64(s.Gamma), float64(s.Kappa)
	wedges := gamma * kappa * kappa / 2
	closers := s.Closers()
	return 100 * wedges * closers, wedges * closers * closers / 2
}

// NewObjects returns the cost of a copy of m. The fifth weight is that of 4-cycles.
func NewObjects(s Shape, weights [5]float64, m Matrix) *Objects {
	wedges := s.Gamma * s.Kappa * (s.Kappa - 1) / 2
	o := &Objects{
		Shape: s, weights: weights, matrix: m.Clone(), steps: newSteps(s),
		wedges: make([][]closer, wedges), kept: make([]int, wedges),
	}
	for j := range m {
		o.steps.load(m[:j+1], -1)
		for i := range s.Gamma {
			o.addCycles(i, j, &o.sixths)
		}
	}
	o.sixths[4] /= 2 // found from both entries of the later column
	return o
}

// CopyFrom takes over the matrix of another cost of the same shape and weights.
func (o *Objects) CopyFrom(other *Objects) {
	o.matrix, o.sixths = other.matrix.Clone(), other.sixths
	for w, list := range other.wedges {
		o.wedges[w] = append(o.wedges[w][:0], list...)
	}
	o.steps.load(o.matrix, -1)
}

// Matrix returns the matrix, which the caller must not change.
func (o *Objects) Matrix() Matrix { return o.matrix }

// Total returns the cost of the matrix.
func (o *Objects) Total() float64 { return o.weigh(o.sixths) }

func (o *Objects) weigh(sixths tally) float64 {
	sum := 0.0
	for k, count := range sixths {
		sum += o.weights[k] * float64(count)
	}
	return sum / 6
}

// Open takes entry (i, j) out and returns the cost of the objects that held it.
func (o *Objects) Open(i, j int) float64 {
	o.open = opening{row: i, column: j, old: o.matrix[j][i], closers: o.open.closers[:0]}
	entry := uint16(j*o.Gamma + i)
	o.addFourCycles(i, j, &o.open.removed)
	for w, list := range o.wedges {
		o.Work += int64(3 * len(list))
		for k := len(list) - 1; k >= 0; k-- {
			if slices.Contains(list[k].entries[:], entry) {
				gone := list[k]
				list[k] = list[len(list)-1]
				list = list[:len(list)-1]
				o.pair(&gone, list, &o.open.removed)
				o.open.closers = append(o.open.closers, removedCloser{w, gone})
			}
		}
		o.wedges[w], o.kept[w] = list, len(list)
	}
	return o.weigh(o.open.removed)
}

// Try returns the cost of the objects that would hold e in the open place.
func (o *Objects) Try(e Entry) float64 {
	o.set(e)
	o.open.added = tally{}
	o.addCycles(o.open.row, o.open.column, &o.open.added)
	return o.weigh(o.open.added)
}

// Close puts e in the open place. That is quick for the old entry, and for the one
// last tried.
func (o *Objects) Close(e Entry) {
	if e == o.open.old {
		o.set(e)
		for _, c := range o.open.closers {
			o.wedges[c.wedge] = append(o.wedges[c.wedge], c.closer)
		}
		return
	}
	if e != o.matrix[o.open.column][o.open.row] {
		o.Try(e)
	}
	for k := range o.sixths {
		o.sixths[k] += o.open.added[k] - o.open.removed[k]
	}
}

// set writes e in the open place, and drops the cycles of the last trial.
func (o *Objects) set(e Entry) {
	for w, length := range o.kept {
		o.wedges[w] = o.wedges[w][:length]
	}
	o.matrix[o.open.column][o.open.row] = e
	o.steps.load(o.matrix, -1)
}
