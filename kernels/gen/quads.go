package main

import "github.com/mmcloughlin/avo/operand"

// These move floats between lanes and the places where each lane has its own run of them.

const (
	quad      = 4 // floats in the 128 bits within which shuffles are cheap
	quadBytes = 4 * quad
	lineBytes = 64
)

// loadVectors returns some of the vectors that lie in a row at base.
func (g *gen) loadVectors(base gpr, first, count int) []vec {
	v := make([]vec, count)
	for i := range v {
		v[i] = g.load(at(base, (first+i)*g.size))
	}
	return v
}

// loadQuads returns four vectors, of which vector i has the quads of lanes i, 4+i, ….
func (g *gen) loadQuads(place func(lane int) mem) []vec {
	v := make([]vec, quad)
	for i := range v {
		v[i] = g.broadcast16(place(i))
		for part := 1; part < g.size/quadBytes; part++ {
			if g.wide {
				g.VINSERTF32X4(operand.U8(part), place(quad*part+i), v[i], v[i])
			} else {
				g.VINSERTF128(operand.U8(part), place(quad*part+i), v[i], v[i])
			}
		}
	}
	return v
}

// storeQuads is the reverse of loadQuads.
func (g *gen) storeQuads(v []vec, place func(lane int) mem) {
	for i := range v {
		g.VMOVUPS(v[i].AsX(), place(i))
		for part := 1; part < g.size/quadBytes; part++ {
			if g.wide {
				g.VEXTRACTF32X4(operand.U8(part), v[i], place(quad*part+i))
			} else {
				g.VEXTRACTF128(operand.U8(part), v[i], place(quad*part+i))
			}
		}
	}
}

// transposeQuads transposes the 4×4 squares of floats that four vectors make.
func (g *gen) transposeQuads(v []vec) []vec {
	low01, high01 := g.do(g.VUNPCKLPS, v[0], v[1]), g.do(g.VUNPCKHPS, v[0], v[1])
	low23, high23 := g.do(g.VUNPCKLPS, v[2], v[3]), g.do(g.VUNPCKHPS, v[2], v[3])
	return []vec{
		g.do(g.VUNPCKLPD, low01, low23), g.do(g.VUNPCKHPD, low01, low23),
		g.do(g.VUNPCKLPD, high01, high23), g.do(g.VUNPCKHPD, high01, high23),
	}
}
