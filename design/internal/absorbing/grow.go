package absorbing

import (
	"context"
	"slices"
)

// A grower adds one variable at a time to a set that starts as a root, and uses no
// variable of a class before the root's.
//
// At each step it names some variables of which every absorbing superset must
// hold one. It tries each in turn and bans it afterwards, so no set comes twice.
type grower struct {
	*Finder
	ctx     context.Context
	largest int
	found   func(*grower)

	members []int32
	degree  []uint8 // of each check, within the set
	banned  []bool  // the members, and variables already tried
	gain    []int32 // of each variable; zero between steps
	stack   []int32 // the candidates of every step under way
	helpers []int32
	steps   int
	stopped bool
}

func newGrower(ctx context.Context, f *Finder, largest int, found func(*grower)) *grower {
	return &grower{
		Finder: f, ctx: ctx, largest: largest, found: found,
		degree: make([]uint8, len(f.Variables)), banned: make([]bool, len(f.Checks)), gain: make([]int32, len(f.Checks)),
	}
}

func (g *grower) growFrom(root int32) {
	g.try(root)
	g.banned[root] = false
}

// try explores the supersets that hold v, and leaves v banned.
func (g *grower) try(v int32) {
	if g.steps%1024 == 0 && g.ctx.Err() != nil {
		g.stopped = true
		return
	}
	g.steps++
	g.members, g.banned[v] = append(g.members, v), true
	for _, check := range g.Checks[v] {
		g.degree[check]++
	}
	start := len(g.stack)
	g.choose()
	for k := start; k < len(g.stack) && !g.stopped; k++ {
		if next := g.stack[k]; !g.banned[next] {
			g.try(next)
		}
	}
	for _, tried := range g.stack[start:] {
		g.banned[tried] = false
	}
	g.stack, g.members = g.stack[:start], g.members[:len(g.members)-1]
	for _, check := range g.Checks[v] {
		g.degree[check]--
	}
}

// open reports whether a check of a member is unsatisfied for sure. In a binary code that is one
// of odd degree. Over GF(q), the symbols may satisfy any check but one of degree 1.
func (g *grower) open(check int32) bool { return g.degree[check]&g.openBits == 1 }

// lack returns how many of a member's open checks must still be closed.
func (g *grower) lack(v int32) int {
	lack := len(g.Checks[v])/2 + 1
	for _, check := range g.Checks[v] {
		if !g.open(check) {
			lack--
		}
	}
	return lack
}

// free reports whether v may still join the set.
func (g *grower) free(v int32) bool { return !g.banned[v] && g.class[v] >= g.class[g.members[0]] }

// choose reports the set if it may absorb, and pushes the candidates to go on with.
func (g *grower) choose() {
	room := g.largest - len(g.members)
	total, nearest, least := 0, int32(0), 0
	for _, v := range g.members {
		lack := max(g.lack(v), 0)
		if lack > room*g.overlap {
			return
		}
		total += lack
		if lack > 0 && (least == 0 || lack < least) {
			nearest, least = v, lack
		}
	}
	if total == 0 {
		g.found(g)
		for _, v := range g.members {
			for k := 0; room > 0 && k < len(g.Checks[v]); k++ {
				g.push(g.Checks[v][k])
			}
		}
		return
	}
	// The member may keep only so many open checks, so of one more than that, some
	// check must gain a variable.
	start, checks := len(g.stack), (len(g.Checks[nearest])+1)/2
	for _, check := range g.Checks[nearest] {
		if checks > 0 && g.open(check) {
			g.push(check)
			checks--
		}
	}
	if total > room {
		if helpers := g.strongHelpers(total, room); len(helpers) < len(g.stack)-start {
			g.stack = append(g.stack[:start], helpers...)
		}
	}
}

func (g *grower) push(check int32) {
	for _, v := range g.Variables[check] {
		if g.free(v) {
			g.stack = append(g.stack, v)
		}
	}
}

// strongHelpers lists the variables that could be the most helpful of at most
// room newcomers that make up a total lack greater than room. A newcomer's gain is
// the number of open checks of lacking members that it meets.
func (g *grower) strongHelpers(total, room int) []int32 {
	helpers := g.helpers[:0]
	for _, v := range g.members {
		if g.lack(v) <= 0 {
			continue
		}
		for _, check := range g.Checks[v] {
			if !g.open(check) {
				continue
			}
			for _, u := range g.Variables[check] {
				g.gain[u]++
				if g.gain[u] == 2 && g.free(u) {
					helpers = append(helpers, u)
				}
			}
		}
	}
	slices.SortFunc(helpers, func(a, b int32) int { return int(g.gain[b] - g.gain[a]) })
	count := 0
	for ; count < len(helpers); count++ {
		reach := room // every newcomer could gain 1
		for _, u := range helpers[count:min(count+room, len(helpers))] {
			reach += int(g.gain[u]) - 1
		}
		if reach < total {
			break
		}
	}
	for _, v := range g.members {
		for _, check := range g.Checks[v] {
			for _, u := range g.Variables[check] {
				g.gain[u] = 0
			}
		}
	}
	g.helpers = helpers
	return helpers[:count]
}
