package main

// loopUp takes the edges from index up to end: in runs of the stride, and then of its halves.
func (s *sweeper) loopUp(index gpr, end op) {
	s.runs(index, edgeBytes, func(to op) { s.CMPQ(index, end); s.JG(to) }, func(to op) { s.CMPQ(index, end); s.JLE(to) }, s.takeRun)
}

// loopDown gives to the edges below index, down to first. Sum-product needs that order.
func (s *sweeper) loopDown(index, first gpr) {
	s.runs(index, -edgeBytes, func(to op) { s.CMPQ(index, first); s.JL(to) }, func(to op) { s.CMPQ(index, first); s.JGE(to) }, s.giveRun)
}

// runs steps index past each run before it calls visit, for as long as that stays within bounds.
func (s *sweeper) runs(index gpr, step int, ifBeyond, ifWithin func(op), visit func(index gpr, count int)) {
	for count := s.stride; count > 0; count /= 2 {
		done := s.newLabel("done")
		s.advance(index, count*step)
		ifBeyond(done)
		top := s.label("run")
		visit(index, count)
		s.advance(index, count*step)
		if count == s.stride {
			ifWithin(top)
		}
		s.Label(string(done))
		if count > 1 {
			s.advance(index, -count*step)
		}
	}
}

// takeRun takes the edges just below index.
func (s *sweeper) takeRun(index gpr, count int) {
	visits := make([]visit, count)
	for k := range visits {
		e := edge{index, k - count}
		visits[k] = visit{edge: e, toCheck: s.seen(e)}
		for v, toCheck := range visits[k].toCheck {
			if !s.refetches() {
				s.move(toCheck, e.in(s.messages[v], s.size))
			}
		}
	}
	s.take(visits)
}

// giveRun gives to the edges from index on, the last one first.
func (s *sweeper) giveRun(index gpr, count int) {
	if s.fullRange() {
		for k := range count {
			s.giveToFullRange(edge{index, count - 1 - k})
		}
		return
	}
	visits := make([]visit, count)
	for k := range visits {
		visits[k] = s.recall(edge{index, count - 1 - k})
	}
	s.give(visits)
}

// recall returns what an edge took to its check.
func (s *sweeper) recall(e edge) visit {
	if s.flooding {
		return visit{e, s.seen(e)}
	}
	v := visit{edge: e}
	for _, messages := range s.messages {
		v.toCheck = append(v.toCheck, s.load(e.in(messages, s.size)))
	}
	return v
}
