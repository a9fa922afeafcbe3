package main

import (
	"encoding/binary"
	"math"
)

const vectorBytes = 16

// An element is the type of a vector's lanes.
type element struct {
	name    string
	logSize int // of its bytes
}

var (
	int8s  = element{"int8", 0}
	int16s = element{"int16", 1}
	words  = element{"uint32", 2}
	floats = element{"float32", 2}
)

func (e element) size() int  { return 1 << e.logSize }
func (e element) lanes() int { return vectorBytes / e.size() }

// largest returns the largest number of a signed integer.
func (e element) largest() uint32 { return 1<<(8*e.size()-1) - 1 }

// pick returns the opcode for e: the integer one at e's width, or the float one.
func (e element) pick(integer, float opcode) opcode {
	if e == floats {
		return float
	}
	return integer.on(e)
}

// do returns the result of an instruction in a new register. Operands are in the order of a
// formula, a − b.
func (a *assembler) do(o opcode, operands ...vec) vec { return a.into(newVec(), o, operands...) }

// into is do for a register that is in use.
func (a *assembler) into(target vec, o opcode, operands ...vec) vec {
	registers := []*register{target.register}
	for _, v := range operands {
		registers = append(registers, v.register)
	}
	a.encode(vectorWork, o, registers...)
	return target
}

// update replaces v by the result of an instruction on it and x.
func (a *assembler) update(v vec, o opcode, x vec) { a.into(v, o, v, x) }

func (a *assembler) zero() vec       { return a.do(movi) }
func (a *assembler) clone(v vec) vec { return a.do(mov, v, v) }

// blend returns yes in the mask's lanes and no in the others. It uses up the mask.
func (a *assembler) blend(mask, yes, no vec) vec { return a.into(mask, bsl, yes, no) }

// fused returns x·y + z, rounded once. It uses up z.
func (a *assembler) fused(x, y, z vec) vec { return a.into(z, fmla, x, y) }

// magnitude returns |v|.
func (a *assembler) magnitude(e element, v vec) vec { return a.do(e.pick(abs, fabs), v) }

// broadcast returns a register's low bits in every lane.
func (a *assembler) broadcast(e element, r gpr) vec {
	v := newVec()
	a.encode(vectorWork, dupScalar(e), v.register, r.register)
	return v
}

// extract returns a vector's low bits, by umov16 or umov64.
func (a *assembler) extract(umov opcode, v vec) gpr {
	r := newGPR()
	a.encode(vectorWork, umov, r.register, v.register)
	return r
}

type vectorValue [vectorBytes]byte

// constant returns a vector whose lane i is f(i). It must not be changed.
func (a *assembler) constant(e element, f func(lane int) uint32) vec {
	var value vectorValue
	for i := range value {
		value[i] = byte(f(i/e.size()) >> (i % e.size() * 8))
	}
	v, loaded := a.constants[value]
	if loaded {
		return v
	}
	v = newVec()
	a.emit(loadOrStore, "VMOVQ $%#016x, $%#016x, %v",
		binary.LittleEndian.Uint64(value[:]), binary.LittleEndian.Uint64(value[8:]), wholeVec(v))
	if a.depth > 0 {
		last := len(a.code) - 1
		a.preamble, a.code = append(a.preamble, a.code[last]), a.code[:last]
		a.constants[value] = v
	}
	return v
}

// every returns a constant with one value in every lane.
func (a *assembler) every(e element, value uint32) vec {
	return a.constant(e, func(int) uint32 { return value })
}

func (a *assembler) word(value uint32) vec   { return a.every(words, value) }
func (a *assembler) float(value float32) vec { return a.word(math.Float32bits(value)) }

// laneBits returns a constant in which each lane has its own bit. Bytes have room for only
// eight, so theirs come twice.
func (a *assembler) laneBits(e element) vec {
	return a.constant(e, func(lane int) uint32 { return 1 << (lane % 8) })
}

// maskOf turns the bits of a register into a mask: a vector whose chosen lanes are all ones.
func (a *assembler) maskOf(e element, bits gpr) vec {
	spread := a.broadcast(int16s, bits)
	if e == int8s {
		spread = a.do(tbl(1), spread, a.constant(e, func(lane int) uint32 { return uint32(lane / 8) }))
	}
	return a.do(cmtst.on(e), spread, a.laneBits(e))
}

// maskBits is the reverse of maskOf.
func (a *assembler) maskBits(e element, mask vec) gpr {
	bits := a.do(and, mask, a.laneBits(e))
	if e != int8s {
		return a.extract(umov16, a.do(addv.on(e), bits))
	}
	for range 3 { // each half of the vector shrinks to a byte
		a.update(bits, addp, bits)
	}
	return a.extract(umov16, bits)
}

// signBits returns the top bit of each lane, as the bits of a register.
func (a *assembler) signBits(e element, v vec) gpr { return a.maskBits(e, a.do(cmlt0.on(e), v)) }

// anySet returns a register that is zero if the whole vector is.
func (a *assembler) anySet(v vec) gpr { return a.extract(umov64, a.do(umaxp.on(words), v, v)) }

// lookup loads a table of 64 bytes, and returns a function that indexes it by bytes.
func (a *assembler) lookup(base gpr, offset int) func(index vec) vec {
	quarters := a.consecutive(4)
	load(a, vectorTransfer, at(base, offset), quarters[:2])
	load(a, vectorTransfer, at(base, offset+2*vectorBytes), quarters[2:])
	return func(index vec) vec { return a.do(tbl(len(quarters)), quarters[0], index) }
}
