package search

import (
	"cmp"
	"slices"

	"github.com/scldpc/scldpc/design/internal/cost"
)

// A site is a variable of the code: its column of the base matrix, its replica, and its place in the circulant.
type site struct{ column, replica, place int }

// A link says that two variables of a set meet in a check, each by an entry of its column.
type link struct{ u, uEntry, v, vEntry int }

// A family is a set of variables with its copies: those around the circulants, and along the chain.
type family struct {
	sites  []site
	links  []link
	b      int    // the checks that it leaves unsatisfied
	key    uint64 // the same for all copies
	copies int
	each   float64 // the FER that one copy causes
}

func (f *family) harm() float64 { return f.each * float64(f.copies) }

func modulo(a, n int) int { return (a%n + n) % n }

// position reduces a replica, or a check's position, around a tail-biting chain.
func (p *Problem) position(t int) int {
	if p.TailBiting {
		return modulo(t, p.Replicas)
	}
	return t
}

func (p *Problem) sitesOf(variables []int) []site {
	sites := make([]site, len(variables))
	for k, v := range variables {
		sites[k] = site{v / p.Z % p.Kappa, v / p.Z / p.Kappa, v % p.Z}
	}
	return sites
}

func (p *Problem) variable(s site) int { return (s.replica*p.Kappa+s.column)*p.Z + s.place }

// variables returns one copy of a family.
func (p *Problem) variables(f *family) []int {
	variables := make([]int, len(f.sites))
	for k, s := range f.sites {
		variables[k] = p.variable(s)
	}
	return variables
}

// check returns the check to which entry i, if it is e, joins a variable.
func (p *Problem) check(s site, i int, e cost.Entry) int {
	return (p.position(s.replica+e.Component)*p.Gamma+p.Row(i, s.column))*p.Z + modulo(s.place-e.Power, p.Z)
}

// newFamily describes some variables of the code that m makes.
func (p *Problem) newFamily(m cost.Matrix, sites []site) *family {
	type socket struct{ check, member, entry int }
	var sockets []socket
	f := &family{sites: sites}
	first, last := sites[0].replica, sites[0].replica
	for member, s := range sites {
		first, last = min(first, s.replica), max(last, s.replica)
		for i, e := range m[s.column] {
			sockets = append(sockets, socket{p.check(s, i, e), member, i})
		}
	}
	slices.SortFunc(sockets, func(a, b socket) int { return cmp.Or(a.check-b.check, a.member-b.member) })
	for start, k := 0, 1; k <= len(sockets); k++ {
		if k < len(sockets) && sockets[k].check == sockets[start].check {
			f.links = append(f.links, link{sockets[start].member, sockets[start].entry, sockets[k].member, sockets[k].entry})
			continue
		}
		f.b += (k - start) % 2
		start = k
	}
	for k, s := range sites {
		for _, earlier := range sites[:k] {
			f.key += pairKey(earlier, s, p.Z, p.period())
		}
	}
	f.copies = p.Z * p.Fits(last-first)
	return f
}

func (f *family) hasColumn(j int) bool {
	return slices.ContainsFunc(f.sites, func(s site) bool { return s.column == j })
}

// entries returns those by which its variables meet, each once.
func (f *family) entries() (list []place) {
	for _, l := range f.links {
		for _, at := range []place{{l.uEntry, f.sites[l.u].column}, {l.vEntry, f.sites[l.v].column}} {
			if !slices.Contains(list, at) {
				list = append(list, at)
			}
		}
	}
	return list
}

// follow returns what a family becomes under another matrix, or nil if that opens one of its cycles
// or stretches it beyond the chain.
func (p *Problem) follow(f *family, m cost.Matrix) *family {
	sites, placed := slices.Clone(f.sites), make([]bool, len(f.sites))
	// across returns where the variable must lie that meets another in a check.
	across := func(from, fromEntry, to, toEntry int) site {
		known, column := sites[from], sites[to].column
		in, out := m[known.column][fromEntry], m[column][toEntry]
		return site{column, p.position(known.replica + in.Component - out.Component), modulo(known.place-in.Power+out.Power, p.Z)}
	}
	for root := range sites {
		grew := !placed[root]
		placed[root] = true
		for grew {
			grew = false
			for _, l := range f.links {
				switch {
				case placed[l.u] == placed[l.v]:
					continue
				case placed[l.u]:
					sites[l.v] = across(l.u, l.uEntry, l.v, l.vEntry)
				default:
					sites[l.u] = across(l.v, l.vEntry, l.u, l.uEntry)
				}
				placed[l.u], placed[l.v], grew = true, true, true
			}
		}
	}
	for _, l := range f.links {
		if across(l.u, l.uEntry, l.v, l.vEntry) != sites[l.v] {
			return nil
		}
	}
	for k, s := range sites {
		if slices.Contains(sites[:k], s) {
			return nil
		}
	}
	first := slices.MinFunc(sites, func(a, b site) int { return a.replica - b.replica }).replica
	for k := range sites {
		sites[k].replica -= first
	}
	moved := p.newFamily(m, sites)
	if moved.copies == 0 {
		return nil
	}
	moved.each = f.each
	return moved
}
