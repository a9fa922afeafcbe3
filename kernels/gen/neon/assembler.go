package main

import (
	"fmt"
	"slices"
)

// An instruction is a line of assembly. Its text is put off until its registers have numbers.
type instruction struct {
	registers []*register
	text      func() string
	kind      instructionKind
	target    string // the label that it is, or branches to
}

type instructionKind int

const (
	scalarWork instructionKind = iota // addresses and counts
	vectorWork
	loadOrStore
	branch
	label
)

// An assembler collects the instructions of one function.
type assembler struct {
	arguments map[string]int // their offsets from the frame pointer
	code      []instruction
	labels    int
	fixed     int // the number of vector registers, from the last one down, that hold tables

	// Constants are loaded just before the outermost loop that uses them.
	depth     int // of loops
	constants map[vectorValue]vec
	preamble  []instruction

	edgeLoops []edgeLoop
}

// emit adds an instruction in Go's syntax. It is formatted as by [fmt.Sprintf].
func (a *assembler) emit(kind instructionKind, format string, operands ...any) {
	var registers []*register
	for _, operand := range operands {
		switch r := operand.(type) {
		case gpr:
			registers = append(registers, r.register)
		case wholeVec:
			registers = append(registers, r.register)
		case vec:
			registers = append(registers, r.register)
		}
	}
	text := func() string { return fmt.Sprintf(format, operands...) }
	a.code = append(a.code, instruction{registers: registers, text: text, kind: kind})
}

func (a *assembler) newLabel(purpose string) string {
	a.labels++
	return fmt.Sprint(purpose, a.labels)
}

func (a *assembler) place(name string) {
	a.emit(label, "%s:", name)
	a.code[len(a.code)-1].target = name
}

// jump adds a branch on a register. The condition is Go's syntax up to that register.
func (a *assembler) jump(condition string, r gpr, target string) {
	a.emit(branch, "%s %v, %s", condition, r, target)
	a.code[len(a.code)-1].target = target
}

// unless runs body unless a condition of [assembler.jump] holds.
func (a *assembler) unless(condition string, r gpr, body func()) {
	skip := a.newLabel("skip")
	a.jump(condition, r, skip)
	body()
	a.place(skip)
}

// repeat runs body count times, which must be at least once, and uses up the count. It returns
// the instructions of the loop.
func (a *assembler) repeat(count gpr, body func()) []instruction {
	outer := a.code
	a.code = nil
	a.depth++
	top := a.newLabel("loop")
	a.place(top)
	body()
	a.advance(count, -1)
	a.jump("CBNZ", count, top)
	a.depth--
	loop := a.code
	if a.depth == 0 {
		outer = append(outer, a.preamble...)
		a.preamble = nil
		clear(a.constants)
	}
	a.code = slices.Concat(outer, loop)
	return loop
}

// overlap calls f(0), … f(count−1), which must emit equally many instructions, and makes those
// take turns. A processor finds little to overlap by itself when long chains of dependent steps
// come one after another.
func (a *assembler) overlap(count int, f func(i int)) {
	start := len(a.code)
	for i := range count {
		f(i)
	}
	serial := slices.Clone(a.code[start:])
	for i := range serial {
		a.code[start+i] = serial[i%count*len(serial)/count+i/count]
	}
}
