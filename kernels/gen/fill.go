package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
)

func (g *gen) copyVectors(e element) string {
	return g.function(fmt.Sprintf("func(to, from []%s, moves []uint32)", e), func() {
		to, from, moves := g.base("to"), g.base("from"), g.base("moves")
		g.repeat(g.count("moves", 2), func() {
			g.move(g.load(indexed(from, g.word(at(moves, 0)))), indexed(to, g.word(at(moves, 4))))
			g.advance(moves, 8)
		})
	}, "copy", string(e))
}

// shuffleInto replaces the mask's bytes of a vector in memory by shuffled ones, and
// returns the result.
func (g *gen) shuffleInto(to mem, m mask, shuffle func(...op), a, b op) vec {
	v := g.load(to)
	if g.wide {
		shuffle(b, a, m, v)
	} else {
		v = g.blend(int8s, m, g.do(shuffle, a, b), v)
	}
	g.move(v, to)
	return v
}

// weave takes two blocks at a time. The window layout has it on AVX2 alone.
func (g *gen) weave(e element, l layout) string {
	return g.function(fmt.Sprintf("func(posteriors, inputs []%s, rests []uint32, spreads []byte, z, twin int, lanes uint64)", e), func() {
		blocks, inputs, rests, spreads := g.base("posteriors"), g.base("inputs"), g.base("rests"), g.base("spreads")
		z, lanes, home := g.param("z"), g.maskOf(int8s, g.param("lanes")), 64*len(g.block(l))
		var twin gpr
		if l == window {
			twin = g.param("twin")
		}
		loop := func(load func(bits mem) []vec) {
			g.repeat(g.count("rests", 2), func() {
				for i, from := range []mem{at(inputs, 0), indexed(inputs, z)} {
					bits, block, spread := load(from), at(blocks, i*home), indexed(spreads, g.word(at(rests, 4*i)))
					if l == window {
						g.move(g.shuffleInto(block, lanes, g.VPSHUFB, bits[0], spread), indexed(blocks, twin).Offset(i*home))
						continue
					}
					for v := range g.block(l) {
						spreadOut := g.load(spread.Offset(v * g.size))
						if len(bits) == 1 {
							g.permute(bits[0], spreadOut, spreadOut)
						} else {
							g.permuteTwo(bits[1], bits[0], spreadOut)
						}
						g.VMOVDQU8(spreadOut, lanes, block.Offset(v*g.size))
					}
				}
				g.LEAQ(mem{Base: inputs, Index: z, Scale: 2}, inputs)
				g.advance(blocks, 2*home)
				g.advance(rests, 8)
			})
		}
		if l == window {
			loop(func(bits mem) []vec { return []vec{g.broadcast16(bits)} })
			return
		}
		// A whole vector nearly always straddles two cache lines, so load half if that is enough.
		whole, done := g.newLabel("whole"), g.newLabel("done")
		g.CMPQ(z, operand.U8(g.size/2))
		g.JG(whole)
		loop(func(bits mem) []vec { return g.loadPieces(e, bits, g.size/2) })
		g.JMP(done)
		g.Label(string(whole))
		loop(func(bits mem) []vec { return g.loadPieces(e, bits, g.size) })
		g.Label(string(done))
	}, "weave", string(e), string(l))
}

// loadPieces loads half a vector of values or a whole one, as pieces that a shuffle can move. A
// byte that it cannot move alone fills both halves of a word.
func (g *gen) loadPieces(e element, from mem, bytes int) (pieces []vec) {
	if e.bytes() < g.shuffleBytes() {
		for offset := 0; offset < bytes; offset += g.size / 2 {
			words := g.do1(g.VPMOVZXBW, from.Offset(offset))
			pieces = append(pieces, g.do(g.bitOr, words, g.shift(g.VPSLLW, words, 8)))
		}
		return pieces
	}
	if bytes == g.size {
		return []vec{g.load(from)}
	}
	v := g.ZMM()
	g.VMOVDQU(from, v.AsY())
	return []vec{v}
}

// interleave is one stage of a transposition: it interleaves neighbouring vectors,
// and returns the low results followed by the high ones.
func (g *gen) interleave(v []vec, low, high func(...op)) []vec {
	out := make([]vec, len(v))
	for i := range len(v) / 2 {
		out[i], out[len(v)/2+i] = g.do(low, v[2*i], v[2*i+1]), g.do(high, v[2*i], v[2*i+1])
	}
	return out
}

// transpose takes a vector's worth of bits from each of 16 frames, and turns each
// 16×16 square through the stack, so that 16 bytes there hold one bit of all frames.
// It turns eight frames at a time, which is all that AVX2's registers hold.
// Words have 8×8 squares.
func (g *gen) transpose(e element) string {
	side, values := 16/e.bytes(), g.size/e.bytes()
	return g.function(fmt.Sprintf("func(posteriors, inputs []%s, stride int, sources *[64]byte, lanes uint64)", e), func() {
		posteriors, inputs, stride := g.base("posteriors"), g.base("inputs"), g.param("stride")
		sources, lanes := g.load(at(g.param("sources"), 0)), g.maskOf(int8s, g.param("lanes"))
		stack, square := g.GP64(), func(base gpr, i int) mem { return at(base, i*g.size) }
		g.LEAQ(g.AllocLocal(17*g.size).Offset(g.size-1), stack)
		g.ANDQ(operand.I32(-g.size), stack)
		g.repeat(g.count("posteriors", values*values), func() {
			frame := g.GP64()
			g.MOVQ(inputs, frame)
			for half := range side / 8 {
				v := make([]vec, 8)
				for i := range v {
					v[i] = g.load(at(frame, 0))
					g.ADDQ(stride, frame)
				}
				if e == int8s {
					v = g.interleave(v, g.VPUNPCKLBW, g.VPUNPCKHBW)
				}
				v = g.interleave(v, g.VPUNPCKLWD, g.VPUNPCKHWD)
				v = g.interleave(v, g.VPUNPCKLDQ, g.VPUNPCKHDQ)
				if e == int16s {
					v = g.interleave(v, g.VPUNPCKLQDQ, g.VPUNPCKHQDQ)
				}
				for i := range v {
					// The stages have chosen the top three bits of the bit's number, the highest first.
					bit := (i&1<<3 | i&2<<1 | i&4>>1) / e.bytes()
					if half == 1 {
						first := g.load(square(stack, bit))
						g.move(g.do(g.VPUNPCKHQDQ, first, v[i]), square(stack, bit+1))
						v[i] = g.do(g.VPUNPCKLQDQ, first, v[i])
					}
					g.move(v[i], square(stack, bit))
				}
			}
			for bit := range values {
				frames := g.broadcast16(square(stack, bit%side).Offset(bit / side * 16))
				g.shuffleInto(square(posteriors, bit), lanes, g.VPSHUFB, frames, sources)
			}
			g.advance(posteriors, values*g.size)
			g.advance(inputs, g.size)
		})
	}, "transpose", string(e))
}
