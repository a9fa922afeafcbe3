package main

import "github.com/mmcloughlin/avo/operand"

// A relay sweeps rows under layered min-sum, giving to one row while it takes from the next.
// Giving is mostly stores and taking mostly loads, so together they keep the processor busy.
//
// The last few edges of a row have straight-line code, and wait in registers between their
// visits: edge n from the end of the new row moves into those that edge n of the old row leaves.
type relay struct {
	*gen
	giver, taker *sweeper
	held         []visit // held[n] is n edges before the end
	shared       gpr     // the index from which the rows go together: an even number of edges
}

func (s *sweeper) relayed(degrees, rows gpr) {
	taker := *s
	taker.edges, taker.messages = s.GP64(), nil
	for range s.messages {
		taker.messages = append(taker.messages, s.GP64())
	}
	shared := s.GP64()
	r := relay{gen: s.gen, giver: s, taker: &taker, held: make([]visit, s.held+1), shared: shared}
	for n := 1; n <= s.held; n++ {
		r.held[n] = visit{edge{number: -n}, s.block(s.layout)}
	}
	overlaps, left, first := s.base("overlaps"), s.AllocLocal(8), s.GP64()
	s.MOVQ(rows, left)
	s.XORL(first.As32(), first.As32())
	s.XORL(shared.As32(), shared.As32())

	top := s.label("row")
	r.giveAlone(first)
	s.MOVL(at(degrees, 0), first.As32())
	s.SHLQ(operand.U8(3), first)
	s.LEAQ(indexed(s.edges, first), taker.edges)
	for v, messages := range s.messages {
		s.LEAQ(edge{index: first}.in(messages, s.size), taker.messages[v])
	}
	s.NEGQ(first)
	for _, rule := range s.rules {
		rule.begin()
	}
	r.takeAlone(first)
	r.both()
	for _, rule := range s.rules {
		rule.turn()
	}
	s.MOVQ(taker.edges, s.edges)
	for v, messages := range s.messages {
		s.MOVQ(taker.messages[v], messages)
	}
	s.MOVL(at(degrees, 0), first.As32())
	s.IMUL3Q(operand.I8(-edgeBytes), first, first)
	s.advance(degrees, 4)
	s.advance(overlaps, 4)
	last := s.newLabel("last")
	s.DECQ(left)
	s.JLE(last)
	s.MOVL(at(overlaps, 0), shared.As32())
	s.IMUL3Q(operand.I8(-edgeBytes), r.shared, r.shared)
	s.JMP(top)

	s.Label(string(last))
	s.XORL(shared.As32(), shared.As32())
	r.giveAlone(first)
}

// before returns the index of the edge that is n before the end.
func before(n int) op { return operand.I32(-n * edgeBytes) }

// ladder returns a label for each held edge, and one for the end of the row.
func (r relay) ladder(purpose string) []operand.LabelRef {
	labels := make([]operand.LabelRef, len(r.held))
	for n := range labels {
		labels[n] = r.newLabel(purpose)
	}
	return labels
}

// enter jumps to the entry of the held edge that an index names, given that it is a multiple of
// step. It goes on if the edge is not held.
func (r relay) enter(index gpr, entries []operand.LabelRef, step int) {
	beyond := (len(entries)-1)/step + 1
	var search func(low, high int)
	search = func(low, high int) {
		if low == high {
			if low != beyond {
				r.JMP(entries[low*step])
			}
			return
		}
		middle := (low + high) / 2
		r.CMPQ(index, before(middle*step))
		if low == middle {
			r.JGE(entries[low*step])
		} else {
			longer := r.newLabel("longer")
			r.JL(longer)
			search(low, middle)
			r.Label(string(longer))
		}
		search(middle+1, high)
	}
	search(1, beyond)
}

// alone visits the edges from index up to the shared ones. It loops over those that are not held,
// and then goes down a ladder, which takes the held ones two at a time after any odd one.
func (r relay) alone(index gpr, loop func(index gpr, count int), visit func([]visit)) {
	entries, held := r.ladder("alone"), len(r.held)-1
	done := entries[0]
	r.CMPQ(index, r.shared)
	r.JGE(done)
	r.enter(index, entries, 1)
	top := r.label("run")
	r.advance(index, edgeBytes)
	loop(index, 1)
	r.CMPQ(index, r.shared)
	r.JGE(done)
	r.CMPQ(index, before(held))
	r.JL(top)
	r.JMP(entries[held])
	for n := 1; n < held; n += 2 {
		r.Label(string(entries[n]))
		visit(r.held[n : n+1])
		r.JMP(entries[n-1])
	}
	for n := held; n > 0; n -= 2 {
		r.Label(string(entries[n]))
		r.CMPQ(r.shared, before(n))
		r.JLE(done)
		visit(r.held[n-1 : n+1])
	}
	r.Label(string(done))
}

func (r relay) giveAlone(first gpr) { r.alone(first, r.giveRun, r.give) }
func (r relay) takeAlone(first gpr) { r.alone(first, r.taker.takeRun, r.take) }

// both visits the shared edges of the two rows.
func (r relay) both() {
	entries, held := r.ladder("both"), len(r.held)-1
	r.TESTQ(r.shared, r.shared)
	r.JE(entries[0])
	r.enter(r.shared, entries, 2)
	top := r.label("run")
	r.advance(r.shared, 2*edgeBytes)
	r.giveRun(r.shared, 2)
	r.taker.takeRun(r.shared, 2)
	r.CMPQ(r.shared, before(held))
	r.JL(top)
	for n := held; n > 0; n -= 2 {
		r.Label(string(entries[n]))
		r.give(r.held[n-1 : n+1])
		r.take(r.held[n-1 : n+1])
	}
	r.Label(string(entries[0]))
}

// giveRun gives to the edges just below index, one at a time to spare registers.
func (r relay) giveRun(index gpr, count int) {
	for k := range count {
		r.giver.give([]visit{r.giver.recall(edge{index, k - count})})
	}
}

func (r relay) give(visits []visit) {
	for k := range visits {
		r.giver.give(visits[k : k+1])
	}
}

func (r relay) take(visits []visit) {
	for _, v := range visits {
		r.taker.without(r.taker.posteriors, r.taker.edges, v)
	}
	r.taker.take(visits)
}
