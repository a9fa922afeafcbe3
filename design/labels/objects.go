package labels

import (
	"context"
	"slices"

	"github.com/scldpc/scldpc/design"
	"github.com/scldpc/scldpc/host/code"
)

// Bounds on the work, which keep it to seconds.
const (
	longestCycle = 16
	cycleSteps   = 30_000_000 // for each length
	maxCycles    = 400_000    // of each length
	largestSet   = 8
	setPolls     = 300 // times that the search for sets may ask whether to go on
)

// An arc leads to a node of the Tanner graph, in which checks follow variables.
type arc struct{ to, circulant int32 }

type graph struct {
	z, variables, circulants int
	arcs                     [][]arc
}

func newGraph(c *code.Code) *graph {
	z, n := c.Z(), c.N()
	g := &graph{z: z, variables: n, arcs: make([][]arc, n+c.M())}
	for i := range c.BlockRows() {
		for _, block := range c.BlockRow(i) {
			for r := range z {
				check, variable := n+i*z+r, block.Column*z+(r+block.Shift)%z
				g.arcs[check] = append(g.arcs[check], arc{int32(variable), int32(g.circulants)})
				g.arcs[variable] = append(g.arcs[variable], arc{int32(check), int32(g.circulants)})
			}
			g.circulants++
		}
	}
	return g
}

// harmfulObjects lists the absorbing sets of several cycles, and then cycles by length
// for as long as they are few enough to list.
func (g *graph) harmfulObjects(c *code.Code) (classes []Class, objects []*object) {
	sets, size := absorbingSets(c)
	for _, set := range sets {
		if cycles := g.cyclesOf(set); len(cycles) > 1 {
			objects = append(objects, &object{cycles: cycles})
		}
	}
	if len(objects) > 0 {
		classes = append(classes, Class{SetSize: size})
	}
	for length := 4; length <= longestCycle; length += 2 {
		cycles, complete := g.cycles(length)
		if !complete && len(objects) > 0 {
			break
		}
		for i := range cycles {
			objects = append(objects, &object{len(classes), cycles[i : i+1]})
		}
		if len(cycles) > 0 {
			classes = append(classes, Class{CycleLength: length})
		}
		if !complete {
			break
		}
	}
	return classes, objects
}

// A stepLimit is a context that ends after so many questions, where a deadline would
// make the labels depend on the machine.
type stepLimit struct {
	context.Context
	left int
}

func (s *stepLimit) Err() error {
	s.left--
	if s.left < 0 {
		return context.DeadlineExceeded
	}
	return s.Context.Err()
}

// absorbingSets returns all the elementary sets up to the size that the limit allows.
func absorbingSets(c *code.Code) (sets [][]int, size int) {
	found, _ := design.FindAbsorbingSets(&stepLimit{context.Background(), setPolls}, c, design.AbsorbingOptions{
		MaxSize: largestSet, Threads: 1, Keep: func(int, int) bool { return true },
	}) // the only error is the limit
	for _, set := range found.Sets {
		if set.Elementary && len(set.Variables) <= found.ExhaustiveTo {
			sets = append(sets, set.Variables)
		}
	}
	return sets, found.ExhaustiveTo
}

// cyclesOf returns a basis of the cycles of a connected elementary set: one for each
// check that a spanning tree leaves out.
func (g *graph) cyclesOf(set []int) (cycles [][]term) {
	paths := map[int32][]term{int32(set[0]): nil} // from the tree's root
	used := map[int32]bool{}
	for queue := []int32{int32(set[0])}; len(queue) > 0; queue = queue[1:] {
		for _, out := range g.arcs[queue[0]] {
			for _, on := range g.arcs[out.to] {
				if used[out.to] || on.to == queue[0] || !slices.Contains(set, int(on.to)) {
					continue
				}
				used[out.to] = true
				path := append(slices.Clone(paths[queue[0]]), term{out.circulant, 1}, term{on.circulant, -1})
				back, reached := paths[on.to]
				if !reached {
					paths[on.to], queue = path, append(queue, on.to)
					continue
				}
				for _, t := range back {
					path = append(path, term{t.circulant, -t.sign})
				}
				cycles = append(cycles, path)
			}
		}
	}
	return cycles
}

// cycles lists the cycles of one length, one for each orbit of the circulant shift. From
// the first variable of each block, it joins the paths of half that length that end alike.
func (g *graph) cycles(length int) (cycles [][]term, complete bool) {
	half, steps := length/2, 0
	var arcs []arc // the paths from one root, end to end
	ending := make([][]int32, len(g.arcs))
	for root := int32(0); int(root) < g.variables; root += int32(g.z) {
		arcs = arcs[:0]
		var extend func(from int32, path []arc)
		extend = func(from int32, path []arc) {
			steps++
			if len(path) == half {
				arcs = append(arcs, path...)
				return
			}
			for _, a := range g.arcs[from] {
				if a.to > root && steps < cycleSteps && len(arcs) < maxCycles*half && !visits(path, a.to) {
					extend(a.to, append(path, a))
				}
			}
		}
		extend(root, make([]arc, 0, half))
		if len(arcs) >= maxCycles*half {
			return cycles, false
		}
		for start := 0; start < len(arcs); start += half {
			path := arcs[start:][:half]
			end := path[half-1].to
			for _, earlier := range ending[end] {
				if cycle := g.join(root, path, arcs[earlier:][:half]); cycle != nil {
					cycles = append(cycles, cycle)
				}
			}
			steps += len(ending[end])
			if steps >= cycleSteps || len(cycles) > maxCycles {
				return cycles, false
			}
			ending[end] = append(ending[end], int32(start))
		}
		for last := half - 1; last < len(arcs); last += half {
			ending[arcs[last].to] = ending[arcs[last].to][:0]
		}
	}
	return cycles, steps < cycleSteps
}

func visits(path []arc, node int32) bool {
	return slices.ContainsFunc(path, func(a arc) bool { return a.to == node })
}

// join returns the cycle that two paths from a root make. It returns nil if they meet
// before their end, or if a shift of the cycle that also holds the root stands for it.
func (g *graph) join(root int32, a, b []arc) []term {
	if slices.ContainsFunc(a[:len(a)-1], func(x arc) bool { return visits(b, x.to) }) {
		return nil
	}
	z, nodes := int32(g.z), []int32{root}
	cycle := make([]term, 0, 2*len(a))
	for k := range a {
		sign := int32(1 - k%2*2)
		cycle = append(cycle, term{a[k].circulant, sign}, term{b[k].circulant, -sign})
		nodes = append(nodes, a[k].to, b[k].to)
	}
	nodes = nodes[:len(nodes)-1] // the end came twice
	shifted := func(by int32) []int32 {
		moved := make([]int32, len(nodes))
		for k, node := range nodes {
			moved[k] = node/z*z + (node+z-by)%z
		}
		slices.Sort(moved)
		return moved
	}
	for _, node := range nodes[1:] {
		if node < root+z && slices.Compare(shifted(node-root), shifted(0)) < 0 {
			return nil
		}
	}
	return cycle
}
