package search

import (
	"slices"

	"github.com/scldpc/scldpc/internal/basics/splitmix"
)

const (
	// Past its usual size, a set is followed while it has at most nearCodeword unsatisfied checks.
	nearCodeword, longestChase = 2, 32

	// The work of a beam, in updates of an int8 edge.
	neighbourCost, memberCost, setCost = 24, 100, 1500
)

// A beam grows sets in a lattice, a variable at a time. At each size it keeps those that leave the
// fewest checks unsatisfied, and one copy of each.
//
// Package floor's search has a beam too. That one takes any graph. This one leans on the circulants
// and the chain, which makes it several times quicker.
type beam struct {
	*lattice
	random     *splitmix.Stream
	width      int
	now, next  generation
	extensions [][]extension // by the checks that they leave unsatisfied
	met        map[uint64]bool
	work       float64

	// mends counts, by variable, the unsatisfied checks of the set in hand that it is on. The counts
	// start from zero, which rises for each set, so that they need no clearing.
	mends   []uint32
	zero    uint32
	closers []int32
}

// A generation is the sets of one size.
type generation struct {
	size            int
	sets            []grownSet
	members, checks []int32
}

type grownSet struct {
	key         uint64
	start, b    int32 // of its unsatisfied checks, in its generation's
	first, last int32 // replicas
}

// An extension is a set with one more variable.
type extension struct {
	key              uint64
	parent, variable int32
}

func (g *generation) membersOf(k int32) []int32 { return g.members[int(k)*g.size:][:g.size] }

func (g *generation) checksOf(k int32) []int32 { return g.checks[g.sets[k].start:][:g.sets[k].b] }

func (g *generation) reset(size int) {
	g.size, g.sets, g.members, g.checks = size, g.sets[:0], g.members[:0], g.checks[:0]
}

// A growth is what a beam is to do.
type growth struct {
	*lattice
	roots []int32
	// edge, if not negative, is the one by which each root must first be extended.
	edge           int
	width, largest int
	seed           splitmix.Seed
}

// grow calls found for each stable set that it meets: one in which no variable has more unsatisfied
// checks than satisfied ones. It stops if that returns false.
func (s *beam) grow(g growth, found func(members []int32, set grownSet) bool) {
	s.lattice, s.random, s.width = g.lattice, g.seed.Stream(), g.width
	if len(s.mends) < int(s.ring) || s.zero > 1<<31 {
		s.mends, s.met, s.zero = make([]uint32, s.ring), map[uint64]bool{}, 0
	}
	s.now.reset(1)
	for _, root := range g.roots {
		set := grownSet{start: int32(len(s.now.checks)), first: s.replica(root), last: s.replica(root)}
		for i, offset := range s.checks[s.within(root)] {
			s.now.checks = append(s.now.checks, s.check(root, offset))
			if i == g.edge {
				own := s.now.checks[set.start:]
				own[0], own[i] = own[i], own[0]
			}
			set.b++
		}
		s.now.sets, s.now.members = append(s.now.sets, set), append(s.now.members, root)
	}
	for len(s.now.sets) > 0 {
		mostB := len(s.mends)
		if s.now.size >= g.largest {
			mostB = nearCodeword
		}
		clear(s.met)
		for b := range s.extensions {
			s.extensions[b] = s.extensions[b][:0]
		}
		for k, set := range s.now.sets {
			var stable bool
			stable, mostB = s.closeCycles(int32(k), mostB)
			if stable && !found(s.now.membersOf(int32(k)), set) {
				return
			}
		}
		if s.now.size == longestChase {
			return
		}
		s.choose(mostB, s.now.size == 1 && g.edge >= 0)
		s.now, s.next = s.next, s.now
	}
}

// closeCycles offers the variables that would satisfy two or more of a set's checks, and leave at most
// mostB. It reports whether the set is stable, and lowers mostB once the beam is full.
func (s *beam) closeCycles(k int32, mostB int) (stable bool, _ int) {
	members, unsatisfied := s.now.membersOf(k), s.now.checksOf(k)
	s.zero += 256
	mends, zero, closers := s.mends, s.zero, s.closers[:0]
	for _, check := range unsatisfied {
		offsets := s.variables[s.within(check)]
		for _, offset := range offsets {
			v := s.variable(check, offset)
			count := max(mends[v], zero) + 1
			mends[v] = count
			if count == zero+2 {
				closers = append(closers, v)
			}
		}
		s.work += float64(neighbourCost * len(offsets))
	}
	s.closers, stable = closers, true
	for _, v := range members {
		stable = stable && 2*int(max(mends[v], zero)-zero) <= s.degree(v)
		mends[v] = zero
	}
	for _, v := range closers {
		b := len(unsatisfied) + s.degree(v) - 2*int(mends[v]-zero)
		if mends[v] == zero || b > mostB || !s.offer(k, v, b) {
			continue
		}
		kept := 0
		for _, list := range s.extensions[:b+1] {
			kept += len(list)
		}
		if kept >= s.width {
			mostB = b - 1
		}
	}
	return stable, mostB
}

func (s *beam) degree(v int32) int { return len(s.checks[s.within(v)]) }

// offer lists an extension, and reports whether it is new and fits in the chain.
func (s *beam) offer(k, v int32, b int) bool {
	parent, added := s.now.sets[k], s.site(v)
	if !s.wraps && max(parent.last, s.replica(v))-min(parent.first, s.replica(v)) > s.longest {
		return false
	}
	key := parent.key
	for _, member := range s.now.membersOf(k) {
		key += pairKey(s.site(member), added, s.z, s.period)
	}
	s.work += float64(setCost + memberCost*s.now.size)
	if s.met[key] {
		return false
	}
	s.met[key] = true
	for len(s.extensions) <= b {
		s.extensions = append(s.extensions, nil)
	}
	s.extensions[b] = append(s.extensions[b], extension{key, k, v})
	return true
}

func (s *beam) site(v int32) site {
	at := s.sites[s.within(v)]
	at.replica = int(s.replica(v))
	return at
}

// choose fills the next generation from the lowest b. Where the variables that close cycles leave
// room, it draws from those that satisfy one check alone.
func (s *beam) choose(mostB int, byFirstCheck bool) {
	s.next.reset(s.now.size + 1)
	highest := len(s.extensions) - 1
	for _, set := range s.now.sets {
		highest = max(highest, int(set.b)+s.mostDegree-2)
	}
	for b := 0; b <= min(highest, mostB+1) && len(s.next.sets) < s.width; b++ {
		for len(s.extensions) <= b {
			s.extensions = append(s.extensions, nil)
		}
		if b <= mostB {
			s.branch(b, s.width-len(s.next.sets)-len(s.extensions[b]), byFirstCheck)
		}
		list := s.extensions[b]
		splitmix.Shuffle(s.random, list)
		for _, e := range list[:min(len(list), s.width-len(s.next.sets))] {
			s.add(e)
		}
	}
}

// branch offers up to so many extensions that satisfy one check and leave b, shared evenly among the sets.
func (s *beam) branch(b, room int, byFirstCheck bool) {
	var parents []int32
	for k, set := range s.now.sets {
		degree := b + 2 - int(set.b)
		if room > 0 && set.b > 0 && degree > 0 && degree <= s.mostDegree && s.hasDegree[degree] {
			parents = append(parents, int32(k))
		}
	}
	for n, k := range parents {
		share := (room + s.random.Below(len(parents)-n)) / (len(parents) - n)
		unsatisfied, members := s.now.checksOf(k), s.now.membersOf(k)
		degree := b + 2 - len(unsatisfied)
		if byFirstCheck {
			unsatisfied = unsatisfied[:1]
		}
		// The slots of all its checks are visited from a random one, a prime stride apart.
		const stride = 7919
		slots := len(unsatisfied) * s.widestCheck
		for left, slot := slots, s.random.Below(slots); left > 0 && share > 0; left, slot = left-1, (slot+stride)%slots {
			check := unsatisfied[slot%len(unsatisfied)]
			offsets := s.variables[s.within(check)]
			s.work += 4 * neighbourCost
			if slot/len(unsatisfied) >= len(offsets) {
				continue
			}
			v := s.variable(check, offsets[slot/len(unsatisfied)])
			if s.degree(v) == degree && !slices.Contains(members, v) && s.offer(k, v, b) {
				share, room = share-1, room-1
			}
		}
	}
}

// add puts an extension in the next generation.
func (s *beam) add(e extension) {
	parent, next := s.now.sets[e.parent], &s.next
	start := len(next.checks)
	next.members = append(append(next.members, s.now.membersOf(e.parent)...), e.variable)
	next.checks = append(next.checks, s.now.checksOf(e.parent)...)
	for _, offset := range s.checks[s.within(e.variable)] {
		check, last := s.check(e.variable, offset), len(next.checks)-1
		at := slices.Index(next.checks[start:], check)
		if at < 0 {
			next.checks = append(next.checks, check)
		} else {
			next.checks[start+at], next.checks = next.checks[last], next.checks[:last]
		}
	}
	replica := s.replica(e.variable)
	next.sets = append(next.sets, grownSet{e.key, int32(start), int32(len(next.checks) - start), min(parent.first, replica), max(parent.last, replica)})
	s.work += float64(setCost + memberCost*next.size)
}
