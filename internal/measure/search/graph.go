// Package search finds the small error patterns that defeat a decoder: absorbing and other stable sets, by beam
// search, and light codewords, by information-set decoding.
//
// It sees only the Tanner graph with its labels, so the order of rows and columns, and empty
// rows, change nothing but its random choices. Its work is counted and not timed, so a seed gives
// the same result on any number of threads.
package search

import (
	"math/bits"
	"slices"

	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/internal/basics/gf"
	"github.com/scldpc/scldpc/internal/basics/splitmix"
	"github.com/scldpc/scldpc/internal/basics/tanner"
	"github.com/scldpc/scldpc/internal/measure/symmetry"
)

// A Set is an error pattern: variable nodes, each with a symbol.
type Set = symmetry.Set

// A Graph is a code's Tanner graph. Nodes that are pinned to 0 by checks of degree 1 have no
// edges in it, and are in no set.
type Graph struct {
	*tanner.Graph
	Q int
	// The labels of the edges, in the shapes of Checks and of Variables. All are 1 in a binary code.
	labels, checkLabels [][]byte
	field               *gf.Field

	pinned, punctured []bool
	hints             symmetry.Hints
}

// NewGraph returns the graph of a code.
func NewGraph(c *code.Code) *Graph {
	whole := tanner.New(c.N(), c.M(), c.Row)
	g := &Graph{Q: c.Field(), field: gf.Of(c.Field()), pinned: pinnedNodes(whole), punctured: make([]bool, c.N())}
	for _, node := range c.Punctured() {
		g.punctured[node] = true
	}
	g.labels, g.checkLabels = make([][]byte, c.N()), make([][]byte, c.M())
	g.Graph = tanner.New(c.N(), c.M(), func(check int) (nodes []int) {
		labels := c.Labels(check)
		for k, node := range c.Row(check) {
			if !g.pinned[node] {
				nodes = append(nodes, node)
				g.labels[node] = append(g.labels[node], byte(labels[k]))
				g.checkLabels[check] = append(g.checkLabels[check], byte(labels[k]))
			}
		}
		return nodes
	})
	g.hints = hintsOf(c)
	return g
}

func pinnedNodes(g *tanner.Graph) []bool {
	pinned, degree := make([]bool, len(g.Checks)), make([]int, len(g.Variables))
	var ready []int32
	for check, nodes := range g.Variables {
		degree[check] = len(nodes)
		if len(nodes) == 1 {
			ready = append(ready, int32(check))
		}
	}
	for ; len(ready) > 0; ready = ready[1:] {
		for _, node := range g.Variables[ready[0]] {
			if pinned[node] {
				continue
			}
			pinned[node] = true
			for _, check := range g.Checks[node] {
				degree[check]--
				if degree[check] == 1 {
					ready = append(ready, check)
				}
			}
		}
	}
	return pinned
}

// hintsOf returns the symmetries that a code declares, which saves looking for them.
func hintsOf(c *code.Code) (hints symmetry.Hints) {
	n, m, z := c.N(), c.M(), c.Z()
	for node := 0; z > 1 && node < n+m; node++ {
		hints.Shift = append(hints.Shift, int32(node-node%z+(node+1)%z))
	}
	chain, coupled := c.Coupling()
	// A chain with parallel edges is found from the graph, as stored estimates found it.
	if !coupled || chain.Parallel != nil {
		return hints
	}
	along := func(first, count, step int) {
		for node := range count {
			image := first + (node+step)%count
			if node+step >= count && !chain.TailBiting {
				image = -1
			}
			hints.Translation = append(hints.Translation, int32(image))
		}
	}
	along(0, n, chain.Kappa()*z)
	along(n, m, chain.Gamma()*z)
	return hints
}

// FindSymmetry returns the graph's symmetries. They keep punctured nodes apart from the rest,
// unless the puncturing cuts through circulants.
func (g *Graph) FindSymmetry() *symmetry.Symmetry {
	const sent, punctured, pinned, check = 0, 1, 2, 3
	n := len(g.Checks)
	whole := &symmetry.Graph{Variables: n, Labels: slices.Concat(g.labels, g.checkLabels), Colours: make([]uint64, n)}
	cutsCirculants := false
	for node, image := range g.hints.Shift[:min(n, len(g.hints.Shift))] {
		cutsCirculants = cutsCirculants || g.punctured[node] != g.punctured[image]
	}
	for node, checks := range g.Checks {
		neighbours := make([]int32, len(checks))
		for k, c := range checks {
			neighbours[k] = int32(n) + c
		}
		whole.Neighbours = append(whole.Neighbours, neighbours)
		switch {
		case g.pinned[node]:
			whole.Colours[node] = pinned
		case g.punctured[node] && !cutsCirculants:
			whole.Colours[node] = punctured
		default:
			whole.Colours[node] = sent
		}
	}
	whole.Neighbours = append(whole.Neighbours, g.Variables...)
	whole.Colours = append(whole.Colours, slices.Repeat([]uint64{check}, len(g.Variables))...)
	return symmetry.Find(whole, g.hints)
}

// Hash identifies all that a search of the graph depends on.
func (g *Graph) Hash() uint64 {
	hash := splitmix.Seed(g.Q)
	for node, checks := range g.Checks {
		for k, check := range checks {
			hash = hash.At(int(check)<<8 | int(g.labels[node][k]))
		}
		hash = hash.At(-1)
		if !g.IsSent(int32(node)) {
			hash = hash.At(-2)
		}
		if g.pinned[node] {
			hash = hash.At(-3)
		}
	}
	for _, image := range slices.Concat(g.hints.Shift, g.hints.Translation) {
		hash = hash.At(int(image))
	}
	return uint64(hash)
}

// SymbolBits returns log₂ q.
func (g *Graph) SymbolBits() int { return gf.Bits(g.Q) }

// IsSent reports whether the channel has a say in a node.
func (g *Graph) IsSent(node int32) bool { return !g.pinned[node] && !g.punctured[node] }

// WithoutPinned removes the pinned nodes from a set.
func (g *Graph) WithoutPinned(set Set) Set {
	return slices.DeleteFunc(set, func(e symmetry.Entry) bool { return g.pinned[e.Node()] })
}

// SetOf returns the error pattern that has some bits of the binary image wrong, given in order.
func (g *Graph) SetOf(wrongBits []int32) (set Set) {
	width := int32(g.SymbolBits())
	for _, bit := range wrongBits {
		entry := symmetry.NewEntry(bit/width, 1<<(bit%width))
		if last := len(set) - 1; last >= 0 && set[last].Node() == entry.Node() {
			set[last] |= entry
		} else {
			set = append(set, entry)
		}
	}
	return set
}

// A Shape is the (a, b) of a set, where b counts the checks that its symbols leave unsatisfied.
type Shape struct {
	tanner.Shape
	// Stable says that no node has more unsatisfied checks than satisfied ones. Unlike an absorbing set,
	// it may have ties, which trap a decoder too.
	Stable bool
	Weight int // its wrong bits that are sent
}

// Shape returns the shape of a set.
func (g *Graph) Shape(set Set) Shape {
	var terms, odd []uint32 // a check, and a symbol in the low byte
	weight := 0
	for _, e := range set {
		for k, check := range g.Checks[e.Node()] {
			terms = append(terms, uint32(check)<<8|uint32(g.field.Mul(g.labels[e.Node()][k], e.Symbol())))
		}
		if g.IsSent(e.Node()) {
			weight += bits.OnesCount8(e.Symbol())
		}
	}
	slices.Sort(terms)
	var sum byte
	for i, term := range terms {
		sum ^= byte(term)
		if i+1 < len(terms) && terms[i+1]>>8 == term>>8 {
			continue
		}
		if sum != 0 {
			odd = append(odd, term>>8)
		}
		sum = 0
	}
	shape := Shape{Shape: tanner.Shape{A: len(set), B: len(odd), Absorbing: true}, Stable: true, Weight: weight}
	for _, e := range set {
		count, degree := 0, len(g.Checks[e.Node()])
		for _, check := range g.Checks[e.Node()] {
			if _, found := slices.BinarySearch(odd, uint32(check)); found {
				count++
			}
		}
		shape.Absorbing = shape.Absorbing && (count == 0 || 2*count < degree)
		shape.Stable = shape.Stable && 2*count <= degree
	}
	return shape
}

// isConnected reports whether checks join all the nodes of a set.
func (g *Graph) isConnected(set Set) bool {
	met := map[int32]bool{}
	touches := func(check int32) bool { return met[check] }
	for rest := slices.Clone(set); len(rest) > 0; {
		i := slices.IndexFunc(rest, func(e symmetry.Entry) bool {
			return len(rest) == len(set) || slices.ContainsFunc(g.Checks[e.Node()], touches)
		})
		if i < 0 {
			return false
		}
		for _, check := range g.Checks[rest[i].Node()] {
			met[check] = true
		}
		rest = slices.Delete(rest, i, i+1)
	}
	return true
}

func (g *Graph) multiple(set Set, factor byte) (product Set) {
	for _, e := range set {
		product = append(product, symmetry.NewEntry(e.Node(), g.field.Mul(e.Symbol(), factor)))
	}
	return product
}

// sentSymbols returns a codeword's weight.
func (g *Graph) sentSymbols(set Set) (count int) {
	for _, e := range set {
		if g.IsSent(e.Node()) {
			count++
		}
	}
	return count
}

// lightMultiples calls visit with those multiples of a set by a symbol that have nearly the fewest
// wrong bits. All multiples have the same (a, b), but the channel favours these.
func (g *Graph) lightMultiples(set Set, visit func(Set)) {
	const spareBits = 2
	if g.Q == 2 {
		visit(set)
		return
	}
	multiples, weights := make([]Set, g.Q-1), make([]int, g.Q-1)
	for i := range multiples {
		multiples[i] = g.multiple(set, byte(i+1))
		for _, e := range multiples[i] {
			weights[i] += bits.OnesCount8(e.Symbol())
		}
	}
	lightest := slices.Min(weights)
	for i, multiple := range multiples {
		if weights[i] <= lightest+spareBits {
			visit(multiple)
		}
	}
}
