package grade

import (
	"errors"
	"slices"
)

// maxGroupings bounds the work of listing prototype classes.
const maxGroupings = 2_000_000

var errTooManyClasses = errors.New("the object has too many prototype classes to list; without γ and κ it is graded by one candidate with distinct entries")

// A Class holds the prototypes that agree on which variables share a column and
// which checks share a row, up to the object's symmetry.
type Class struct {
	Rows, Columns int
	// Automorphisms counts the permutations of the rows and columns that
	// symmetries of the object induce.
	Automorphisms int
	// Prototypes is the size of the class in the γ×κ base matrix.
	Prototypes float64
	// Factors are those of the characteristic polynomial. A factor e stands for
	// f(X₁^e₁ X₂^e₂ …).
	Factors [][]int
}

// Typical returns the factors of a prototype whose entries are all distinct.
func (o *Object) Typical() [][]int { return o.factorsBy(func(k int) int { return k }) }

// factors returns those of a prototype, given each node's row or column.
func (o *Object) factors(place []byte) [][]int {
	return o.factorsBy(func(k int) int { return int(place[o.edges[k].check])<<8 | int(place[o.edges[k].variable]) })
}

// factorsBy adds up the signs of the edges that fall on each entry.
func (o *Object) factorsBy(entryOf func(edge int) int) [][]int {
	entries := map[int][]int{}
	for k, e := range o.edges {
		entry := entryOf(k)
		if entries[entry] == nil {
			entries[entry] = make([]int, o.rank)
		}
		for s, sign := range e.signs {
			entries[entry][s] += sign
		}
	}
	var factors [][]int
	for _, exponents := range entries {
		if slices.ContainsFunc(exponents, func(e int) bool { return e != 0 }) { // f(1) = 1
			factors = append(factors, exponents)
		}
	}
	slices.SortFunc(factors, slices.Compare)
	return factors
}

// Classes lists the prototype classes that fit in a γ×κ base matrix.
func (o *Object) Classes(gamma, kappa int) ([]Class, error) {
	automorphisms, err := o.automorphisms()
	if err != nil {
		return nil, err
	}
	columns, rows := o.groupings(0, o.variables, kappa), o.groupings(o.variables, len(o.adjacent), gamma)
	if len(columns)*len(rows) > maxGroupings {
		return nil, errTooManyClasses
	}
	var classes []Class
	seen := map[string]bool{}
	moved := make([]byte, len(o.adjacent))
	for _, column := range columns {
		for _, row := range rows {
			place := slices.Concat(column, row)
			if seen[string(place)] {
				continue
			}
			// Symmetries that leave every node in its row or column make no new
			// prototype, so they do not divide the count.
			keepClass, keepPrototype := 0, 0
			for _, image := range automorphisms {
				for node := range moved {
					moved[node] = place[image[node]]
				}
				if slices.Equal(moved, place) {
					keepPrototype++
				}
				renumber(moved[:o.variables])
				renumber(moved[o.variables:])
				if slices.Equal(moved, place) {
					keepClass++
				}
				seen[string(moved)] = true
			}
			c := Class{
				Rows: int(slices.Max(row)) + 1, Columns: int(slices.Max(column)) + 1,
				Automorphisms: keepClass / keepPrototype, Factors: o.factors(place),
			}
			c.Prototypes = falling(gamma, c.Rows) * falling(kappa, c.Columns) / float64(c.Automorphisms)
			classes = append(classes, c)
		}
	}
	return classes, nil
}

// groupings lists the ways to sort the nodes first…stop−1 into at most limit
// groups, numbered by first use, so that nodes with a common neighbour are apart.
// It gives up once it has more than maxGroupings.
func (o *Object) groupings(first, stop, limit int) [][]byte {
	var all [][]byte
	group := make([]byte, stop-first)
	var assign func(node, used int)
	assign = func(node, used int) {
		if node == stop {
			all = append(all, slices.Clone(group))
			return
		}
		var taken uint64
		for _, neighbor := range o.adjacent[node] {
			for _, other := range o.adjacent[neighbor] {
				if other < node {
					taken |= 1 << group[other-first]
				}
			}
		}
		for g := 0; g < min(used+1, limit) && len(all) <= maxGroupings; g++ {
			if taken>>g&1 == 0 {
				group[node-first] = byte(g)
				assign(node+1, max(used, g+1))
			}
		}
	}
	assign(first, 0)
	return all
}

// renumber names groups in the order of their first use.
func renumber(groups []byte) {
	var names [maxNodes]byte
	used := byte(0)
	for k, g := range groups {
		if names[g] == 0 {
			used++
			names[g] = used
		}
		groups[k] = names[g] - 1
	}
}

// falling returns n!/(n−k)!.
func falling(n, k int) float64 {
	product := 1.0
	for i := range k {
		product *= float64(n - i)
	}
	return product
}
