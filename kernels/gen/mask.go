package main

import "github.com/mmcloughlin/avo/operand"

// A mask selects lanes. It is a mask register on AVX-512, and on AVX2 a vector
// whose chosen lanes are all ones.
type mask = op

// maskOf turns the bits of a register into a mask.
func (g *gen) maskOf(e element, bits gpr) mask {
	if g.wide {
		k := g.K()
		g.KMOVQ(bits, k)
		return k
	}
	v := g.vector()
	g.VMOVQ(bits, v.AsX())
	g.VPBROADCASTD(v.AsX(), v)
	if e == floats {
		own := g.table(func(i int) uint32 { return 1 << i })
		return g.do(g.VPCMPEQD, g.do(g.bitAnd, v, own), own)
	}
	if e == int16s {
		own := g.table(func(i int) uint32 { return 0x00020001 << (2 * i) })
		return g.do(g.VPCMPEQW, g.do(g.bitAnd, g.do1(g.VPBROADCASTW, v.AsX()), own), own)
	}
	spread := g.do(g.VPSHUFB, v, g.table(func(i int) uint32 { return uint32(i/2) * 0x01010101 }))
	own := g.table(func(i int) uint32 { return 0x08040201 << (i % 2 * 4) })
	return g.do(g.VPCMPEQB, g.do(g.bitAnd, spread, own), own)
}

// signBits returns the top bit of each lane, as the bits of a register.
func (g *gen) signBits(e element, v op) gpr {
	bits := g.GP64()
	switch {
	case g.wide:
		k := g.K()
		pick(e, g.VPMOVB2M, g.VPMOVW2M, g.VPMOVD2M)(v, k)
		g.KMOVQ(k, bits)
	case e == int8s:
		g.VPMOVMSKB(v, bits.As32())
	case e == int16s:
		const evenQuarters = 0b11_01_10_00 // packing works within halves of a vector
		g.VPMOVMSKB(g.shift(g.VPERMQ, g.do(g.VPACKSSWB, v, v), evenQuarters).AsX(), bits.As32())
	default:
		g.VMOVMSKPS(v, bits.As32())
	}
	return bits
}

// maskBits is the reverse of maskOf, for bytes.
func (g *gen) maskBits(m mask) gpr {
	if !g.wide {
		return g.signBits(int8s, m)
	}
	bits := g.GP64()
	g.KMOVQ(m, bits)
	return bits
}

// equal compares the bits of each lane.
func (g *gen) equal(e element, a, b op) mask {
	m := mask(g.vector())
	if g.wide {
		m = g.K()
	}
	pick(e, g.VPCMPEQB, g.VPCMPEQW, g.VPCMPEQD)(b, a, m)
	return m
}

// blend returns yes in the mask's lanes and no in the others.
func (g *gen) blend(e element, m mask, yes, no op) vec { return g.blendInto(g.vector(), e, m, yes, no) }

// blendInto is blend for a register that has served. The allocator believes that a blend
// reads its target, so a new one would be reserved from the start of the function.
func (g *gen) blendInto(v vec, e element, m mask, yes, no op) vec {
	if g.wide {
		pick(e, g.VPBLENDMB, g.VPBLENDMW, g.VPBLENDMD)(yes, g.register(no), m, v)
	} else {
		g.VPBLENDVB(m, yes, g.register(no), v)
	}
	return v
}

// subtractIn takes b from a in the mask's lanes.
func (g *gen) subtractIn(e element, m mask, a vec, b op) vec {
	return g.subtractInBy(pick(e, g.VPSUBB, g.VPSUBW, g.VSUBPS), m, a, b)
}

// subtractInBy is subtractIn with a given instruction.
func (g *gen) subtractInBy(subtract func(...op), m mask, a vec, b op) vec {
	if g.wide {
		subtract(b, a, m, a)
	} else {
		subtract(g.do(g.bitAnd, m, b), a, a)
	}
	return a
}

// only returns the mask's lanes of fixed-point values in memory, and 0 in the others.
func (g *gen) only(e element, m mask, from mem) vec {
	if !g.wide {
		return g.do(g.bitAnd, m, from)
	}
	v := g.vector()
	pickFixed(e, g.VMOVDQU8_Z, g.VMOVDQU16_Z)(from, m, v)
	return v
}

// shift returns each word of v shifted by an immediate count.
func (g *gen) shift(instruction func(...op), v op, count uint8) vec {
	return g.do(instruction, v, operand.U8(count))
}
