package main

// These are the two visits to a run of edges.

// entries loads entries of an edge table. Each has the offset to load from in its low word.
func (a *assembler) entries(from place, count int) []gpr {
	return a.loadIntegers(transfer64, from, count)
}

// fetch loads the posteriors of some edges.
func (a *assembler) fetch(posteriors gpr, offsets []gpr) []vec {
	return several(len(offsets), func(k int) vec { return a.loadIndexed(posteriors, offsets[k]) })
}

// oldMessages loads some edges' messages, which count only in the lanes of keep. It clears the
// other lanes, unless [sweeper.without] can pass over them for nothing.
func (s *sweeper) oldMessages(from place, count int) []vec {
	messages := s.loadVectors(from, count)
	if s.element == floats || s.rule.posteriors == fullRange {
		for _, message := range messages {
			s.update(message, and, s.keep)
		}
	}
	return messages
}

// without returns what posteriors hold apart from their edges' old messages. It uses them up,
// unless they have the full range.
func (s *sweeper) without(posteriors, messages []vec) []vec {
	return several(len(posteriors), func(k int) vec {
		switch {
		case s.element == floats:
			return s.do(fsub, posteriors[k], messages[k])
		case s.rule.posteriors == fullRange:
			return s.do(sqsub.on(s.element), posteriors[k], messages[k])
		}
		return s.into(posteriors[k], mla.on(s.element), messages[k], s.keep) // a kept lane is −1
	})
}

func (s *sweeper) take(up cursor, count int) {
	seen, table := s.posteriors, up.edges
	if s.flooding {
		seen, table = s.visible, up.checks
	}
	posteriors := s.fetch(seen, s.entries(next(table), count))
	if s.refetches() {
		s.check.take(s.without(posteriors, s.oldMessages(next(up.messages), count)))
		return
	}
	toChecks := s.without(posteriors, s.oldMessages(at(up.messages, 0), count))
	s.storeVectors(next(up.messages), toChecks...)
	s.check.take(toChecks)
}

func (s *sweeper) give(down cursor, count int) {
	from, to := s.offsetsBelow(down.edges, count)
	var posteriors, messages []vec
	switch {
	case s.rule.posteriors == fullRange:
		posteriors, messages = s.giveToFullRange(down, from)
	case s.flooding:
		old := s.oldMessages(previous(down.messages), count)
		toBits := s.check.give(s.without(s.visibleBelow(down, count), old))
		posteriors, messages = s.deliver(s.without(s.fetch(s.posteriors, from), old), toBits)
	default:
		rests := s.loadVectors(previous(down.messages), count)
		posteriors, messages = s.deliver(rests, s.check.give(rests))
	}
	for k, posterior := range posteriors {
		s.storeIndexed(s.posteriors, to[k], posterior)
		if s.layout == window {
			s.storeIndexed(s.twins, to[k], posterior)
		}
	}
	s.storeVectors(at(down.messages, 0), messages...)
}

// visibleBelow moves a cursor down over some checks, and returns the posteriors that they see.
func (s *sweeper) visibleBelow(down cursor, count int) []vec {
	return s.fetch(s.visible, s.entries(previous(down.checks), count))
}

// deliver adds a check's answers to the rests of posteriors. It also returns the messages to
// store, which are what was really added.
func (s *sweeper) deliver(rests, toBits []vec) (posteriors, messages []vec) {
	e := s.element
	if s.rule.posteriors == unbounded {
		return several(len(rests), func(k int) vec { return s.do(e.pick(add, fadd), rests[k], toBits[k]) }), toBits
	}
	for k, rest := range rests {
		posterior := s.do(smax.on(e), s.do(smin.on(e), s.do(sqadd.on(e), rest, toBits[k]), s.high), s.low)
		posteriors, messages = append(posteriors, posterior), append(messages, s.do(sub.on(e), posterior, rest))
	}
	return posteriors, messages
}

// giveToFullRange adds the change in each message to its posterior, as the rest might not fit.
func (s *sweeper) giveToFullRange(down cursor, from []gpr) (posteriors, messages []vec) {
	e, old := s.element, s.oldMessages(previous(down.messages), len(from))
	before := s.fetch(s.posteriors, from)
	seen := before
	if s.flooding {
		seen = s.visibleBelow(down, len(from))
	}
	for k, toBit := range s.check.give(s.without(seen, old)) {
		sum := s.do(sqadd.on(e), before[k], s.do(sub.on(e), toBit, old[k]))
		after := s.do(smax.on(e), sum, s.every(e, -e.largest()))
		posteriors, messages = append(posteriors, after), append(messages, s.do(add.on(e), after, s.do(sub.on(e), old[k], before[k])))
	}
	return posteriors, messages
}

// offsetsBelow moves a pointer down over some entries, and returns where their posteriors are
// loaded from and stored to.
func (s *sweeper) offsetsBelow(edges gpr, count int) (from, to []gpr) {
	if s.layout == flat {
		from = s.entries(previous(edges), count)
		return from, from
	}
	from, to = make([]gpr, count), make([]gpr, count)
	for k := count - 1; k >= 0; k-- {
		entry := s.loadIntegers(transfer32, previous(edges), 2)
		from[k], to[k] = entry[0], entry[1]
	}
	return from, to
}
