package main

import "fmt"

// A place is where a load or store goes, and what that does to its pointer.
type place struct {
	pointer gpr
	move    pointerMove
	offset  int // if it stays
}

type pointerMove int

const (
	stays pointerMove = iota
	rises             // past what it pointed at
	falls             // to what lay just below it
)

func at(pointer gpr, offset int) place { return place{pointer: pointer, offset: offset} }
func next(pointer gpr) place           { return place{pointer: pointer, move: rises} }
func previous(pointer gpr) place       { return place{pointer: pointer, move: falls} }

// syntax returns the suffix of an instruction that moves so many bytes, and its displacement.
func (p place) syntax(bytes int) (suffix string, displacement int) {
	switch p.move {
	case rises:
		return ".P", bytes
	case falls:
		return ".W", -bytes
	case stays:
	}
	return "", p.offset
}

// A transfer names the instructions that move one value of some size, and two.
type transfer struct {
	one, loadTwo, storeTwo string
	bytes                  int
}

var (
	vectorTransfer = transfer{"FMOVQ", "FLDPQ", "FSTPQ", vectorBytes}
	transfer64     = transfer{"MOVD", "LDP", "STP", 8}
	transfer32     = transfer{"MOVWU", "LDPW", "STPW", 4}
)

// load fills one or two registers from memory.
func load[R gpr | vec](a *assembler, t transfer, from place, to []R) []R {
	suffix, displacement := from.syntax(len(to) * t.bytes)
	address := fmt.Sprintf("%s %d(%%v), ", suffix, displacement)
	if len(to) == 1 {
		a.emit(loadOrStore, t.one+address+"%v", from.pointer, to[0])
	} else {
		a.emit(loadOrStore, t.loadTwo+address+"(%v, %v)", from.pointer, to[0], to[1])
	}
	return to
}

// store writes one or two registers to memory.
func store[R gpr | vec](a *assembler, t transfer, to place, values []R) {
	suffix, displacement := to.syntax(len(values) * t.bytes)
	if len(values) == 1 {
		a.emit(loadOrStore, t.one+suffix+" %v, %d(%v)", values[0], displacement, to.pointer)
	} else {
		a.emit(loadOrStore, t.storeTwo+suffix+" (%v, %v), %d(%v)", values[0], values[1], displacement, to.pointer)
	}
}

// several returns f(0), … f(count−1).
func several[T any](count int, f func(i int) T) []T {
	values := make([]T, count)
	for i := range values {
		values[i] = f(i)
	}
	return values
}

// loadVectors loads one or two vectors.
func (a *assembler) loadVectors(from place, count int) []vec {
	return load(a, vectorTransfer, from, several(count, func(int) vec { return newVec() }))
}

func (a *assembler) loadVector(from place) vec { return a.loadVectors(from, 1)[0] }

// storeVectors stores one or two vectors.
func (a *assembler) storeVectors(to place, values ...vec) { store(a, vectorTransfer, to, values) }

// loadIntegers loads one or two integers.
func (a *assembler) loadIntegers(t transfer, from place, count int) []gpr {
	return load(a, t, from, several(count, func(int) gpr { return newGPR() }))
}

func (a *assembler) loadWord(from place) gpr { return a.loadIntegers(transfer32, from, 1)[0] }

// loadEvery loads one element into every lane.
func (a *assembler) loadEvery(e element, from place) vec {
	narrowest := map[int]transfer{1: {one: "MOVBU", bytes: 1}, 2: {one: "MOVHU", bytes: 2}, 4: transfer32}
	return a.broadcast(e, a.loadIntegers(narrowest[e.size()], from, 1)[0])
}

// loadIndexed loads the vector at base plus the low 32 bits of offset.
func (a *assembler) loadIndexed(base, offset gpr) vec {
	v := newVec()
	a.encode(loadOrStore, ldrIndexed, v.register, base.register, offset.register)
	return v
}

func (a *assembler) storeIndexed(base, offset gpr, v vec) {
	a.encode(loadOrStore, strIndexed, v.register, base.register, offset.register)
}
