// Package labels makes a binary code into one over GF(q), by choosing its edge labels.
// [Assign] cancels short cycles and small elementary sets. [Refine] goes on from any labels,
// and removes the most harmful absorbing sets of every kind.
//
// A cycle is cancelled if the products of its odd and of its even labels differ, for
// then it supports no codeword of its own. An elementary absorbing set is removed if
// any cycle in it is cancelled. In logarithms to base α, both are conditions on sums
// of labels modulo q − 1.
//
// The ones of a circulant share a label, so the code stays quasi-cyclic. The labels are
// a function of the arguments alone: all work is bounded in steps, never in time.
package labels

import (
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/internal/basics/gf"
)

// A Class counts the objects of one kind that were found, and those that the labels
// left. Objects that the circulant shift maps onto each other count once.
type Class struct {
	CycleLength int // 0 for absorbing sets
	SetSize     int // for absorbing sets: all of up to this many variables are counted
	Found, Left int
}

// Assign returns the code's graph over GF(q), with its classes of object from the most
// harmful down. With q = 2 it only drops any labels.
func Assign(c *code.Code, q int) (*code.Code, []Class, error) {
	rows := make([][]int, c.BlockRows())
	for i := range rows {
		rows[i] = slices.Repeat([]int{1}, len(c.BlockRow(i)))
	}
	if plain, err := c.WithLabels(q, rows); err != nil || q == 2 {
		return plain, nil, err
	}
	bare, err := c.WithLabels(2, nil)
	if err != nil {
		return nil, nil, err
	}
	g := newGraph(bare)
	classes, objects := g.harmfulObjects(bare)
	s := newDescent(g.circulants, q, len(classes), objects)
	s.run(objects)
	for _, o := range objects {
		classes[o.class].Found++
		if s.survives(o) {
			classes[o.class].Left++
		}
	}
	logs := s.logs
	for _, row := range rows {
		for k := range row {
			row[k], logs = int(gf.Of(q).Power(logs[0])), logs[1:]
		}
	}
	labelled, err := c.WithLabels(q, rows)
	return labelled, classes, err
}

// A term adds or subtracts the logarithm of a circulant's label.
type term struct{ circulant, sign int32 }

// An object survives if the sum of each of its cycles is 0 modulo q − 1.
type object struct {
	class  int
	cycles [][]term
}

// A descent changes one label at a time to whichever leaves the fewest objects, with
// any number of one class preferred to one more of the class before.
type descent struct {
	random  *rand.Rand
	order   int // q − 1
	classes int
	logs    []int
	touched [][]*object // by circulant
}

func newDescent(circulants, q, classes int, objects []*object) *descent {
	s := &descent{
		random: rand.New(rand.NewPCG(uint64(q), 1)), order: q - 1, classes: classes,
		logs: make([]int, circulants), touched: make([][]*object, circulants),
	}
	for i := range s.logs {
		s.logs[i] = s.random.IntN(s.order)
	}
	for _, o := range objects {
		for _, t := range slices.Concat(o.cycles...) {
			if list := s.touched[t.circulant]; len(list) == 0 || list[len(list)-1] != o {
				s.touched[t.circulant] = append(list, o)
			}
		}
	}
	return s
}

func (s *descent) sum(cycle []term) (sum int) {
	for _, t := range cycle {
		sum += int(t.sign) * s.logs[t.circulant]
	}
	return sum
}

func (s *descent) survives(o *object) bool {
	return !slices.ContainsFunc(o.cycles, func(cycle []term) bool { return s.sum(cycle)%s.order != 0 })
}

// run settles the worst class first, where ties leave it free to wander, and then
// lets in the others one by one.
func (s *descent) run(objects []*object) {
	const fewestSweeps, mostSweeps, visits = 2, 200, 300_000
	left := make([]int, s.order*s.classes)
	for classes := 1; classes <= s.classes; classes++ {
		count := sort.Search(len(objects), func(i int) bool { return objects[i].class >= classes })
		for range max(fewestSweeps, min(visits/max(count, len(s.logs)*s.order/16), mostSweeps)) {
			for circulant := range s.logs {
				s.improve(circulant, classes, left)
			}
		}
	}
}

func (s *descent) improve(circulant, classes int, left []int) {
	clear(left)
	s.logs[circulant] = 0
	for _, o := range s.touched[circulant] {
		if o.class >= classes {
			break // they are in order of class
		}
		// The first cycle leaves few values to try: mostly just one.
		rest, times := s.sum(o.cycles[0]), 0
		for _, t := range o.cycles[0] {
			if int(t.circulant) == circulant {
				times += int(t.sign)
			}
		}
		first, last := 0, s.order-1
		if times*times == 1 {
			first = (-times*rest%s.order + s.order) % s.order
			last = first
		}
		for log := first; log <= last; log++ {
			s.logs[circulant] = log
			if (rest+times*log)%s.order == 0 && (len(o.cycles) == 1 || s.survives(o)) {
				left[log*s.classes+o.class]++
			}
		}
		s.logs[circulant] = 0
	}
	best, ties := 0, 1
	for log := 1; log < s.order; log++ {
		switch slices.Compare(left[log*s.classes:][:classes], left[best*s.classes:][:classes]) {
		case -1:
			best, ties = log, 1
		case 0:
			ties++
			if s.random.IntN(ties) == 0 {
				best = log
			}
		}
	}
	s.logs[circulant] = best
}
