package floor

import (
	"math"
	"slices"
)

// A move draws some of a frame's sites afresh. It chooses them without looking at the noise, so it
// leaves the tilted distribution of failures as it is.
type moveKind int

const (
	// A scattered move takes sites at random.
	scattered moveKind = iota
	// A local move takes sites that are close in the Tanner graph. Where a failure is local, as on a
	// long chain, the rest of the frame can then be redrawn in large pieces. Otherwise noise that
	// has no part in the failure would linger, and decide which particles survive.
	local
	moveKinds = 2
)

// byMove has a number for each kind of move.
type byMove [moveKinds]float64

// A mover makes moves.
type mover struct {
	sites  []int32   // that are live
	orders [][]int32 // of those sites; any run of an order is close together
}

func (e *evaluator) newMover(s seed) *mover {
	m := &mover{sites: e.live}
	if e.memoryless == nil {
		m.orders = [][]int32{e.live} // on a track, neighbours are next to each other
		return m
	}
	random, root := s.Stream(), int32(0)
	for i := range localOrders {
		// Every other order starts where the last one ended, which on a chain is at an end.
		if i%2 == 0 {
			root = int32(random.Below(len(e.graph.Checks)))
		}
		nodes := e.graph.LocalOrder(root, random)
		root = nodes[len(nodes)-1]
		left, order := slices.Clone(e.isLive), make([]int32, 0, len(e.live))
		for _, node := range nodes {
			for site := range e.sitesOf(node) {
				if left[site] {
					left[site], order = false, append(order, site)
				}
			}
		}
		m.orders = append(m.orders, order)
	}
	return m
}

// appendMove appends the changes of a move that redraws about some share of the sites.
func (m *mover) appendMove(changes []change, kind moveKind, share float64, channel *distribution, random *stream) []change {
	share *= math.Exp2(sizeOctaves * (random.Uniform() - 0.5))
	count := min(int(1+share*float64(len(m.sites))), len(m.sites))
	switch kind {
	case scattered:
		for range count {
			changes = channel.appendDraw(changes, m.sites[random.Below(len(m.sites))], random)
		}
	case local:
		order := m.orders[random.Below(len(m.orders))]
		first := random.Below(len(order))
		for _, run := range [][]int32{order[first:min(first+count, len(order))], order[:max(0, first+count-len(order))]} {
			for _, site := range run {
				changes = channel.appendDraw(changes, site, random)
			}
		}
	}
	return changes
}

// steered returns sizes at which the share of moves that are kept should be nearer its aim.
func (m *mover) steered(sizes, accepted byMove) byMove {
	for kind, size := range sizes {
		sizes[kind] = min(max(size*math.Exp(tuningGain*(accepted[kind]-acceptance)), 1/float64(len(m.sites))), 1)
	}
	return sizes
}
