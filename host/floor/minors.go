package floor

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/scldpc/scldpc/host/code"
)

// A base matrix of circulants with γ rows has a codeword on any γ + 1 of its columns: each column
// holds the permanent of the others (MacKay and Davey). Whatever the shifts, and however a chain is
// partitioned, it weighs at most (γ + 1)!. With three rows that is 24: too heavy for the other
// searches, yet the floor of a code that has no short cycles. With four it is 120, and harmless.
const (
	maxMinorRows    = 3
	maxMinorWeight  = 24
	maxMinorColumns = 40 // of a wider matrix, whose sets of columns are too many to try
)

// A monomial moves so many replicas along the chain, and so many places round a circulant.
type monomial struct{ replicas, places int }

// A baseMatrix has a sum of monomials in each entry, which leads from a variable to its checks.
type baseMatrix struct {
	entries     [][][]monomial
	z, replicas int
	wraps       bool
}

func newBaseMatrix(c *code.Code) (b baseMatrix, ok bool) {
	b = baseMatrix{z: c.Z(), replicas: 1}
	rows, columns := c.BlockRows(), c.BlockColumns()
	s, coupled := c.Coupling()
	if coupled {
		rows, columns, b.replicas, b.wraps = s.Gamma(), s.Kappa(), s.Replicas, s.TailBiting
	}
	if c.Field() > 2 || rows < 2 || rows > maxMinorRows || columns <= rows {
		return b, false
	}
	for i := range rows {
		row := make([][]monomial, columns)
		if coupled {
			for j, component := range s.Partition[i] {
				if component >= 0 {
					row[j] = []monomial{{component, -s.Lifting[i][j]}}
				}
			}
		} else {
			for _, block := range c.BlockRow(i) {
				row[block.Column] = append(row[block.Column], monomial{0, -block.Shift})
			}
		}
		b.entries = append(b.entries, row)
	}
	return b, true
}

// permanent adds to terms those of the minor on some columns and as many of the last rows,
// each times a factor.
func (b baseMatrix) permanent(columns []int, factor monomial, terms []monomial) []monomial {
	if len(columns) == 0 {
		return append(terms, factor)
	}
	row := b.entries[len(b.entries)-len(columns)]
	for k, column := range columns {
		for _, m := range row[column] {
			terms = b.permanent(without(columns, k), monomial{factor.replicas + m.replicas, factor.places + m.places}, terms)
		}
	}
	return terms
}

func without(columns []int, k int) []int { return slices.Concat(columns[:k], columns[k+1:]) }

// codeword returns the word on γ + 1 columns, at the start of the chain. It is empty if the
// terms all cancel, or if the chain is too short for it.
func (b baseMatrix) codeword(columns []int) (nodes []int32) {
	type term struct{ replica, column, place int }
	var terms []term
	for k, column := range columns {
		for _, m := range b.permanent(without(columns, k), monomial{}, nil) {
			if b.wraps {
				m.replicas %= b.replicas
			}
			t := term{m.replicas, column, (m.places%b.z + b.z) % b.z}
			if i := slices.Index(terms, t); i >= 0 {
				terms = slices.Delete(terms, i, i+1)
			} else {
				terms = append(terms, t)
			}
		}
	}
	slices.SortFunc(terms, func(x, y term) int { return x.replica - y.replica })
	for _, t := range terms {
		replica := t.replica - terms[0].replica
		if replica >= b.replicas {
			return nil
		}
		nodes = append(nodes, int32((replica*len(b.entries[0])+t.column)*b.z+t.place))
	}
	return nodes
}

// addMinors records those codewords, unless Bhattacharyya's bound shows that all of a weight
// together are slight beside the failures that the pilot ladder met.
func (p *preparation) addMinors(c *code.Code) {
	b, ok := newBaseMatrix(c)
	if !ok {
		return
	}
	var byWeight [maxMinorWeight + 1][][]int32
	for choices := combin.NewCombinationGenerator(min(len(b.entries[0]), maxMinorColumns), len(b.entries)+1); choices.Next(); {
		if word := b.codeword(choices.Combination(nil)); len(word) > 0 && len(word) <= maxMinorWeight {
			byWeight[len(word)] = append(byWeight[len(word)], word)
		}
	}
	var perSite float64
	for outcome, probability := range p.noise.Probability {
		perSite += probability * math.Exp(-p.noise.LLR[outcome]/2)
	}
	for _, words := range byWeight {
		var bound float64
		for _, word := range words {
			bound += float64(b.z*b.replicas) * math.Pow(perSite, float64(len(p.appendSites(nil, word))))
		}
		if bound < 0.01*p.route.fer {
			continue
		}
		// One word more than a class has room for marks it as full.
		for _, word := range words[:min(len(words), p.catalogue.limit/b.z+2)] {
			p.catalogue.add(word, false)
			p.catalogue.add(word, false) // a list, not luck, found it: it is no sign of others that were missed
		}
	}
}
