package main

import "math/bits"

// param returns an argument that is an integer or a pointer.
func (a *assembler) param(name string) gpr { return a.argument("MOVD", name) }

func (a *assembler) base(slice string) gpr { return a.param(slice + "_base") }

// floatParam returns a float32 argument in every lane.
func (a *assembler) floatParam(name string) vec {
	return a.broadcast(floats, a.argument("MOVWU", name))
}

func (a *assembler) argument(move, name string) gpr {
	r := newGPR()
	a.emit(loadOrStore, "%s %s+%d(FP), %v", move, name, a.arguments[name], r)
	return r
}

// count returns a slice's length divided by per, a power of two.
func (a *assembler) count(slice string, per int) gpr {
	length := a.param(slice + "_len")
	if per == 1 {
		return length
	}
	return a.divided(length, per)
}

func (a *assembler) result(name string, r gpr) {
	a.emit(loadOrStore, "MOVD %v, %s+%d(FP)", r, name, a.arguments[name])
}

// divided returns r/per in a new register, for a power of two.
func (a *assembler) divided(r gpr, per int) gpr {
	quotient := newGPR()
	a.emit(scalarWork, "LSR $%d, %v, %v", bits.TrailingZeros(uint(per)), r, quotient)
	return quotient
}

func (a *assembler) integer(value int) gpr {
	r := newGPR()
	a.emit(scalarWork, "MOVD $%d, %v", value, r)
	return r
}

func (a *assembler) cloneGPR(r gpr) gpr {
	c := newGPR()
	a.emit(scalarWork, "MOVD %v, %v", r, c)
	return c
}

func (a *assembler) sum(x, y gpr) gpr {
	r := newGPR()
	a.emit(scalarWork, "ADD %v, %v, %v", x, y, r)
	return r
}

func (a *assembler) advance(r gpr, by int) {
	if by < 0 {
		a.emit(scalarWork, "SUB $%d, %v", -by, r)
	} else {
		a.emit(scalarWork, "ADD $%d, %v", by, r)
	}
}

func (a *assembler) advanceBy(r, by gpr) { a.emit(scalarWork, "ADD %v, %v", by, r) }
