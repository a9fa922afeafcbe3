package main

import "fmt"

// merge copies some lanes of every vector. Its contract is in package simd.
func (g *gen) merge(e element) string {
	return g.function(fmt.Sprintf("func(to, from []%s, lanes uint64)", e), func() {
		to, from, lanes := g.base("to"), g.base("from"), g.maskOf(e, g.param("lanes"))
		g.repeat(g.count("to", g.size/e.bytes()), func() {
			g.move(g.blend(e, lanes, at(from, 0), at(to, 0)), at(to, 0))
			g.advance(to, g.size)
			g.advance(from, g.size)
		})
	}, "merge", string(e))
}
