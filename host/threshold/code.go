package threshold

import (
	"fmt"
	"maps"
	"slices"

	"github.com/scldpc/scldpc/host/code"
)

// OfCode returns the ensemble that a code belongs to, with the given bits shortened.
//
// For a quasi-cyclic or coupled code, that is its protograph's. Where only some bits of a block
// column are punctured or shortened, they are taken to lie at random in it. For any other matrix,
// it is the ensemble of the same degrees. A code over GF(q) counts as the binary code on its graph.
func OfCode(c *code.Code, shortened []int) (*Ensemble, error) {
	short, err := c.Shortened(shortened)
	if err != nil {
		return nil, err
	}
	var e *Ensemble
	_, coupled := c.Chain()
	if coupled || c.Z() > 1 {
		e = ofCirculants(c, shortened)
	} else {
		e = ofDegrees(short)
	}
	e.rate = short.Rate()
	return e.finish()
}

func ofCirculants(c *code.Code, shortened []int) *Ensemble {
	e := newChain(1, 0, false)
	gamma, kappa := c.BlockRows(), c.BlockColumns()
	s, coupled := c.Chain()
	if coupled {
		e = newChain(s.Replicas, s.Memory(), s.TailBiting)
		gamma, kappa = s.Gamma(), s.Kappa()
	}
	e.description = e.described(fmt.Sprintf("a %d×%d protograph", gamma, kappa))

	shortened = slices.Compact(slices.Sorted(slices.Values(shortened)))
	punctured := slices.DeleteFunc(c.Punctured(), func(bit int) bool {
		_, isShortened := slices.BinarySearch(shortened, bit)
		return isShortened
	})
	shareOf := func(bits []int, block int) float64 {
		first, _ := slices.BinarySearch(bits, block*c.Z())
		end, _ := slices.BinarySearch(bits, (block+1)*c.Z())
		return float64(end-first) / float64(c.Z())
	}
	for j := range c.BlockColumns() {
		e.columns = append(e.columns, column{replica: j / kappa, bits: 1, punctured: shareOf(punctured, j), shortened: shareOf(shortened, j)})
	}
	for i := range c.BlockRows() {
		counts := map[int]int{}
		for _, block := range c.BlockRow(i) {
			counts[block.Column]++
		}
		var ports []port
		for _, j := range slices.Sorted(maps.Keys(counts)) {
			ports = append(ports, e.connect(j, counts[j]))
		}
		e.addCheck(i/gamma, ports)
	}
	return e
}

// ofDegrees has a column for each degree, sent or punctured, and a check for each degree.
// Their edges are joined at random.
func ofDegrees(c *code.Code) *Ensemble {
	degrees, checksOfDegree := make([]int, c.N()), map[int]int{}
	for i := range c.M() {
		row := c.Row(i)
		checksOfDegree[len(row)]++
		for _, j := range row {
			degrees[j]++
		}
	}
	sent, unsent, punctured := map[int]int{}, map[int]int{}, c.Punctured()
	for j, degree := range degrees {
		_, isPunctured := slices.BinarySearch(punctured, j)
		if isPunctured {
			unsent[degree]++
		} else {
			sent[degree]++
		}
	}

	e := newChain(1, 0, false)
	e.description, e.mixed = "random graphs of the code's degrees, as it has no protograph", true
	shareOfEdges := func(degree, nodes int) float64 { return float64(degree*nodes) / float64(c.Edges()) }
	var links []link
	for punctured, nodes := range []map[int]int{sent, unsent} {
		for _, degree := range slices.Sorted(maps.Keys(nodes)) {
			e.columns = append(e.columns, column{bits: float64(nodes[degree]), punctured: float64(punctured)})
			if degree > 0 {
				links = append(links, link{socket: e.addSocket(len(e.columns)-1, degree), ofPort: shareOfEdges(degree, nodes[degree])})
			}
		}
	}
	delete(checksOfDegree, 0)
	for _, degree := range slices.Sorted(maps.Keys(checksOfDegree)) {
		own := slices.Clone(links)
		for k := range own {
			own[k].ofSocket = shareOfEdges(degree, checksOfDegree[degree])
		}
		e.addCheck(0, []port{{degree, own}})
	}
	return e
}
