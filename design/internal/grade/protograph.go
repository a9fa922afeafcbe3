package grade

import (
	"errors"
	"maps"
	"slices"
)

// maxPlacements bounds the work of placing an object in a base matrix, an edge at a time.
const maxPlacements = 1e9

// ErrTooManyPrototypes reports an object and a base matrix that are too large together.
var ErrTooManyPrototypes = errors.New("the base matrix has too many prototypes of the object to list")

// A baseEdge is one edge of a base matrix.
type baseEdge struct{ number, row, column int }

// A placer maps an object's edges to those of a base matrix in every way.
type placer struct {
	*Object
	order           []int // of the object's edges; each touches an earlier one if it can
	all             []baseEdge
	byRow, byColumn [][]baseEdge
	byEntry         [][][]baseEdge

	place    []int // by node: its row or column, or −1
	firstUse []int // by base edge: the first of the object's edges on it, or −1
	// shared gives for each of the object's edges the first that lies on the same base edge. It
	// decides a prototype's polynomial.
	shared  []byte
	used    [][]int // by node: the base edges of its edges
	repeats int

	distinct float64
	others   map[string]*float64
	work     float64
}

// ClassesIn returns the object's prototypes in a base matrix of edge counts, by their polynomials. It sets
// only Prototypes and Factors.
func (o *Object) ClassesIn(counts [][]int) ([]Class, error) {
	automorphisms, err := o.automorphisms()
	if err != nil {
		return nil, err
	}
	if len(o.edges) > 1<<8 {
		return nil, ErrTooManyPrototypes
	}
	p := newPlacer(o, counts)
	p.placeFrom(0)
	if p.work > maxPlacements {
		return nil, ErrTooManyPrototypes
	}
	for k := range p.shared {
		p.shared[k] = byte(k)
	}
	p.others[string(p.shared)] = &p.distinct
	var classes []Class
	for _, shared := range slices.Sorted(maps.Keys(p.others)) {
		// Each prototype was met once for each symmetry that moves it.
		images := float64(len(automorphisms) / o.fixing(automorphisms, shared))
		factors := o.factorsBy(func(k int) int { return int(shared[k]) })
		classes = append(classes, Class{Prototypes: *p.others[shared] / images, Factors: factors})
	}
	return classes, nil
}

func newPlacer(o *Object, counts [][]int) *placer {
	p := &placer{
		Object: o, byRow: make([][]baseEdge, len(counts)), byColumn: make([][]baseEdge, len(counts[0])),
		place: slices.Repeat([]int{-1}, len(o.adjacent)), shared: make([]byte, len(o.edges)),
		used: make([][]int, len(o.adjacent)), others: map[string]*float64{},
	}
	for i, row := range counts {
		p.byEntry = append(p.byEntry, make([][]baseEdge, len(row)))
		for j, count := range row {
			for range count {
				e := baseEdge{len(p.all), i, j}
				p.all, p.byEntry[i][j] = append(p.all, e), append(p.byEntry[i][j], e)
				p.byRow[i], p.byColumn[j] = append(p.byRow[i], e), append(p.byColumn[j], e)
			}
		}
	}
	p.firstUse = slices.Repeat([]int{-1}, len(p.all))
	nodes, _ := o.forest()
	later := func(k int) int {
		return max(slices.Index(nodes, o.edges[k].variable), slices.Index(nodes, o.edges[k].check))
	}
	for k := range o.edges {
		p.order = append(p.order, k)
	}
	slices.SortStableFunc(p.order, func(a, b int) int { return later(a) - later(b) })
	return p
}

// placeFrom places the edges from this one on. Two edges of a node never take the same base edge.
func (p *placer) placeFrom(at int) {
	if at == len(p.order) {
		p.count()
		return
	}
	k := p.order[at]
	variable, check := p.edges[k].variable, p.edges[k].check
	column, row := p.place[variable], p.place[check]
	for _, e := range p.fitting(row, column) {
		p.work++
		if p.work > maxPlacements {
			return
		}
		first, repeats := p.firstUse[e.number], p.repeats
		switch {
		case first < 0:
			p.firstUse[e.number] = k
		case slices.Contains(p.used[variable], e.number), slices.Contains(p.used[check], e.number):
			continue
		default:
			p.repeats++
		}
		p.shared[k] = byte(p.firstUse[e.number])
		p.place[variable], p.place[check] = e.column, e.row
		p.used[variable], p.used[check] = append(p.used[variable], e.number), append(p.used[check], e.number)
		p.placeFrom(at + 1)
		p.used[variable], p.used[check] = p.used[variable][:len(p.used[variable])-1], p.used[check][:len(p.used[check])-1]
		p.firstUse[e.number], p.repeats = first, repeats
	}
	p.place[variable], p.place[check] = column, row
}

// fitting returns the base edges in a row and a column, either of which may be −1 for any.
func (p *placer) fitting(row, column int) []baseEdge {
	switch {
	case row >= 0 && column >= 0:
		return p.byEntry[row][column]
	case row >= 0:
		return p.byRow[row]
	case column >= 0:
		return p.byColumn[column]
	}
	return p.all
}

func (p *placer) count() {
	if p.repeats == 0 {
		p.distinct++
		return
	}
	count := p.others[string(p.shared)]
	if count == nil {
		count = new(float64)
		p.others[string(p.shared)] = count
	}
	*count++
}

// fixing counts the symmetries that leave every edge on its base edge.
func (o *Object) fixing(automorphisms [][]int, shared string) (count int) {
	on := map[[2]int]byte{}
	for k, e := range o.edges {
		on[[2]int{e.variable, e.check}] = shared[k]
	}
	for _, image := range automorphisms {
		moves := func(e edge) bool {
			return on[[2]int{image[e.variable], image[e.check]}] != on[[2]int{e.variable, e.check}]
		}
		if !slices.ContainsFunc(o.edges, moves) {
			count++
		}
	}
	return count
}
