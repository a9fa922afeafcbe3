package census

import "context"

// A path3 is the interior of a 3-path: a 2-path, its end, and one more check.
type path3 struct {
	path2
	second, final int32
}

func (p path3) avoids2(q path2) bool {
	return p.avoids(q) && p.second != q.middle && !q.hasCheck(p.final)
}

func (p path3) avoids3(q path3) bool {
	return p.final != q.final && p.avoids2(q.path2) &&
		p.second != q.second && p.middle != q.second && !p.hasCheck(q.final)
}

// Objects returns the numbers of 2-1-2, 2-1-3, 2-2-2 and 3-1-3 objects. An i-j-k
// object is two variables joined by disjoint paths through i, j and k checks.
func (g *Graph) Objects(ctx context.Context, threads int) ([4]int64, error) {
	sum, err := g.sum(ctx, threads, func(n *neighborhood, sum *[4]int64) {
		n.countBridged(sum)
		for _, v := range n.ends {
			sum[2] += n.disjointTriples(n.pathsTo(v))
		}
	})
	for k := range sum {
		sum[k] /= 2 // found from both hubs
	}
	return sum, err
}

// countBridged counts the objects whose middle path has one check, the bridge.
func (n *neighborhood) countBridged(sum *[4]int64) {
	var twos []path2
	var threes []path3
	for bridge, hub := range n.neighbors(n.root) {
		twos, threes = twos[:0], threes[:0]
		for _, p := range n.pathsTo(hub) {
			if !p.hasCheck(bridge) {
				twos = append(twos, p)
			}
		}
		for final, second := range n.neighbors(hub) {
			if final == bridge {
				continue
			}
			for _, p := range n.pathsTo(second) {
				if p.middle != hub && !p.hasCheck(bridge) && !p.hasCheck(final) {
					threes = append(threes, path3{p, second, final})
				}
			}
		}
		sum[0] += disjointPairs(twos)
		for k, p := range threes {
			if k%64 == 63 && n.ctx.Err() != nil {
				return
			}
			for _, q := range twos {
				if p.avoids2(q) {
					sum[1]++
				}
			}
			for _, q := range threes[:k] {
				if p.avoids3(q) {
					sum[3]++
				}
			}
		}
	}
}

func (n *neighborhood) disjointTriples(paths []path2) int64 {
	var count int64
	for k, p := range paths {
		if k%64 == 63 && n.ctx.Err() != nil {
			break
		}
		for l, q := range paths[:k] {
			if !p.avoids(q) {
				continue
			}
			for _, r := range paths[:l] {
				if r.avoids(p) && r.avoids(q) {
					count++
				}
			}
		}
	}
	return count
}
