package census

import (
	"context"
	"errors"
	"slices"
)

// maxPaths bounds the memory that one root's paths take.
const maxPaths = 1 << 22

// ErrTooDense reports a matrix with too many short paths to list.
var ErrTooDense = errors.New("the matrix is too dense to count its cycles: over four million paths through two checks leave one variable")

// A path2 is the interior of a 2-path.
type path2 struct{ first, middle, last int32 }

func (p path2) hasCheck(c int32) bool { return p.first == c || p.last == c }

func (p path2) avoids(q path2) bool {
	return p.middle != q.middle && !p.hasCheck(q.first) && !p.hasCheck(q.last)
}

// A neighborhood lists the 2-paths that leave a root, by the variable they end in.
type neighborhood struct {
	*Graph
	ctx   context.Context
	root  int32
	ends  []int32
	slots []struct{ start, stop int32 } // of each variable, in paths
	paths []path2
}

func newNeighborhood(ctx context.Context, g *Graph) *neighborhood {
	return &neighborhood{Graph: g, ctx: ctx, slots: make([]struct{ start, stop int32 }, len(g.Checks))}
}

func (n *neighborhood) pathsTo(v int32) []path2 { return n.paths[n.slots[v].start:n.slots[v].stop] }

// neighbors yields each 1-path from v, as its check and its end.
func (g *Graph) neighbors(v int32) func(func(int32, int32) bool) {
	return func(yield func(check, end int32) bool) {
		for _, check := range g.Checks[v] {
			for _, end := range g.Variables[check] {
				if end != v && !yield(check, end) {
					return
				}
			}
		}
	}
}

// moveTo lists the paths of another root, by a counting sort.
func (n *neighborhood) moveTo(root int32) error {
	for _, v := range n.ends {
		n.slots[v].start, n.slots[v].stop = 0, 0
	}
	n.root, n.ends = root, n.ends[:0]
	total := 0
	for first, middle := range n.neighbors(root) {
		for last, end := range n.neighbors(middle) {
			if last != first && end != root {
				if n.slots[end].stop == 0 {
					n.ends = append(n.ends, end)
				}
				n.slots[end].stop++
				total++
			}
		}
		if total > maxPaths {
			return ErrTooDense
		}
	}
	start := int32(0)
	for _, v := range n.ends {
		slot := &n.slots[v]
		slot.start, slot.stop, start = start, start, start+slot.stop
	}
	n.paths = slices.Grow(n.paths[:0], total)[:total]
	for first, middle := range n.neighbors(root) {
		for last, end := range n.neighbors(middle) {
			if last != first && end != root {
				n.paths[n.slots[end].stop] = path2{first, middle, last}
				n.slots[end].stop++
			}
		}
	}
	return nil
}
