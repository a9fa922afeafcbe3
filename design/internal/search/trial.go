package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/scldpc/scldpc/design/internal/cost"
	"github.com/scldpc/scldpc/internal/basics/parallel"
	"github.com/scldpc/scldpc/internal/basics/splitmix"
)

const (
	screenings = 3   // beams through a trial's entry, each wider, up to a quarter of a catalogue's
	caution    = 1.5 // multiplies the harm that they find, as they miss some
)

// A trial is a change of one entry, and what it does to the sets.
type trial struct {
	place
	entry   cost.Entry
	matrix  cost.Matrix
	seed    splitmix.Seed
	allowed float64 // the most harm that it may leave
	price   float64 // the factor by which its cycles count against it
	harm    float64 // that it leaves, as far as is known
	after   *catalogue
}

// run takes trials through one test, side by side. It returns those that pass, the best first.
func (b *breaker) run(trials []*trial, test func(*surveyor, *trial)) []*trial {
	parallel.For(b.Threads, len(trials), func(thread, k int) { test(b.surveyors[thread], trials[k]) })
	trials = slices.DeleteFunc(trials, func(t *trial) bool { return !(t.harm < t.allowed) })
	slices.SortStableFunc(trials, func(x, y *trial) int { return cmp.Compare(x.harm*x.price, y.harm*y.price) })
	return trials
}

// screen looks for the sets that a trial makes. Each has two variables that meet by the new entry.
func (b *breaker) screen(s *surveyor, t *trial) {
	t.after, t.harm = &catalogue{families: map[uint64]*family{}}, b.slight
	for _, f := range b.families {
		if f.hasColumn(t.j) {
			f = s.carry(f, t.matrix)
		}
		if f != nil && t.after.families[f.key] == nil {
			t.after.families[f.key] = f
			t.harm += f.harm()
		}
	}
	kept := t.harm
	for k := screenings; k > 0 && t.harm < t.allowed; k-- {
		q := query{matrix: t.matrix, through: &t.place, width: max(b.width>>(2*k), 8), seed: t.seed.At(k), expected: b.total}
		q.tooMuch = (t.allowed - t.harm) / caution
		_, finished := s.look(q, t.after.families)
		if !finished {
			t.harm = math.Inf(1)
			return
		}
		t.harm = kept + caution*(t.after.harm()+b.slight-kept)
	}
}

// confirm takes a trial's catalogue.
func (b *breaker) confirm(s *surveyor, t *trial) {
	q := query{matrix: t.matrix, width: b.width, seed: t.seed, expected: b.total}
	q.tooMuch = max(t.allowed-t.after.harm(), math.SmallestNonzeroFloat64)
	c, finished := s.look(q, t.after.families)
	t.after, t.harm = c, c.harm()
	if !finished {
		t.harm = math.Inf(1)
	}
}

// carry follows a family to another matrix. There its variables may meet in more checks, or fewer.
func (s *surveyor) carry(f *family, m cost.Matrix) *family {
	s.work += familyCost / 2
	moved := s.follow(f, m)
	if moved != nil && moved.b != f.b {
		moved.each = s.fer(s.shapeOf(moved))
	}
	return moved
}
