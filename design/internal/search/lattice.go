package search

import (
	"math/bits"
	"slices"

	"github.com/scldpc/scldpc/design/internal/cost"
	"github.com/scldpc/scldpc/internal/basics/splitmix"
)

// A lattice is the Tanner graph of a matrix, held as one replica's edges. It takes microseconds to
// build, so a search can have one for each change that it tries. Goroutines may share one.
//
// A variable's number is its replica, shifted left, and under that its column and place. A check's is
// its position, shifted alike, and under that its row and place. An edge then adds the same offset
// to a number in every replica.
//
// A terminated chain has no ends here. Sets start in its middle, and stop at the span that would fit.
type lattice struct {
	shift   int
	ring    int32 // of all the variables' numbers
	wraps   bool
	period  int   // see Problem.period
	longest int32 // span of a set

	sites             []site    // by a variable's number within its replica
	checks, variables [][]int32 // the offsets of a node's neighbours, by its number within its replica
	z                 int

	hasDegree               []bool // of some variable
	mostDegree, widestCheck int
}

func (p *Problem) newLattice(m cost.Matrix) *lattice {
	l := &lattice{shift: bits.Len(uint(max(p.Kappa, p.Gamma)*p.Z - 1)), wraps: p.TailBiting, period: p.period(), z: p.Z}
	l.longest = int32(min(p.Replicas-1, longestChase*p.Memory()))
	l.ring = int32(p.Replicas) << l.shift
	if !l.wraps {
		l.ring = (2*l.longest + 2*int32(p.Memory()) + 1) << l.shift
	}
	degrees, edges := make([]int, p.Gamma), 0
	for j, column := range m {
		for i := range column {
			degrees[p.Row(i, j)]++
			edges += p.Z
		}
	}
	l.mostDegree, l.widestCheck = len(slices.MaxFunc(m, func(a, b []cost.Entry) int { return len(a) - len(b) })), slices.Max(degrees)
	l.hasDegree = make([]bool, l.mostDegree+1)
	for _, column := range m {
		l.hasDegree[len(column)] = true
	}
	room := make([]int32, 2*edges)
	take := func(count int) (list []int32) {
		list, room = room[:0:count], room[count:]
		return list
	}
	l.sites, l.checks, l.variables = make([]site, p.Kappa*p.Z), make([][]int32, p.Kappa*p.Z), make([][]int32, p.Gamma*p.Z)
	for check := range l.variables {
		l.variables[check] = take(degrees[check/p.Z])
	}
	for variable := range l.checks {
		j, place := variable/p.Z, variable%p.Z
		l.sites[variable], l.checks[variable] = site{column: j, place: place}, take(len(m[j]))
		for i, e := range m[j] {
			check := p.Row(i, j)*p.Z + modulo(place-e.Power, p.Z)
			offset := int32(e.Component<<l.shift + check - variable)
			l.checks[variable], l.variables[check] = append(l.checks[variable], offset), append(l.variables[check], -offset)
		}
	}
	return l
}

// root returns a variable of a column, in the middle of the chain.
func (l *lattice) root(j int) int32 { return l.replica(l.ring)/2<<l.shift + int32(j*l.z) }

func (l *lattice) replica(node int32) int32 { return node >> l.shift }

// within returns a node's number within its replica.
func (l *lattice) within(node int32) int32 { return node & (1<<l.shift - 1) }

// check follows an edge from a variable.
func (l *lattice) check(variable, offset int32) int32 {
	check := variable + offset
	if l.wraps && check >= l.ring {
		check -= l.ring
	}
	return check
}

// variable follows an edge from a check.
func (l *lattice) variable(check, offset int32) int32 {
	variable := check + offset
	return variable + l.ring&(variable>>31)
}

// sitesOf returns a copy of some variables that lies in the code, given their first replica.
func (l *lattice) sitesOf(variables []int32, first int32) []site {
	sites := make([]site, len(variables))
	for k, v := range variables {
		sites[k] = l.sites[l.within(v)]
		sites[k].replica = int(l.replica(v) - first)
	}
	return sites
}

// period returns the replicas of a tail-biting chain, or else 0.
func (p *Problem) period() int {
	if p.TailBiting {
		return p.Replicas
	}
	return 0
}

// pairKey hashes how two sites lie to each other, on a ring of so many replicas or else 0.
// A set's key is the sum over its pairs, so all its copies have the same.
func pairKey(u, v site, z, ring int) uint64 {
	if u.column > v.column {
		u, v = v, u
	}
	seen := func(along, around int) uint64 {
		along, around = along+ring&(along>>63), around+z&(around>>63)
		return splitmix.Hash(uint64(u.column)<<48 ^ uint64(v.column)<<32 ^ uint64(along*z+around)*0x9e3779b97f4a7c15)
	}
	key := seen(v.replica-u.replica, v.place-u.place)
	if u.column == v.column {
		key += seen(u.replica-v.replica, u.place-v.place)
	}
	return key
}
