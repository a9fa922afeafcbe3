package main

import (
	"errors"
	"fmt"
	"slices"
)

// A register is a variable. It gets its number once its function is complete.
type register struct {
	vector bool
	fixed  bool // it had its number from the start
	number int
}

type (
	gpr struct{ *register } // a general-purpose register
	vec struct{ *register }
)

func newGPR() gpr { return gpr{&register{}} }
func newVec() vec { return vec{&register{vector: true}} }

func (r gpr) String() string { return fmt.Sprint("R", r.number) }

// String gives the name by which Go's loads and stores know a vector.
func (v vec) String() string { return fmt.Sprint("F", v.number) }

// A wholeVec is a vector by the name that Go's other instructions use.
type wholeVec vec

func (v wholeVec) String() string { return fmt.Sprint("V", v.number) }

const vectorRegisters = 32

// usableGPRs leaves out R16 and R17, which are the linker's; R18, which macOS and Windows keep;
// and R26 to R30, which are Go's context, scratch, goroutine, frame and link registers.
var usableGPRs = []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 19, 20, 21, 22, 23, 24, 25}

// consecutive returns vector registers in a row, as a table needs, for the whole function.
func (a *assembler) consecutive(count int) []vec {
	a.fixed += count
	return several(count, func(i int) vec {
		return vec{&register{vector: true, fixed: true, number: vectorRegisters - a.fixed + i}}
	})
}

// lastUses returns the index of the last instruction that needs each register. One that is set
// before a loop and used within it is needed until the loop ends.
func lastUses(code []instruction) map[*register]int {
	first, last, labels := map[*register]int{}, map[*register]int{}, map[string]int{}
	for i, in := range code {
		for _, r := range in.registers {
			if _, seen := first[r]; !seen {
				first[r] = i
			}
			last[r] = i
		}
		top, backward := labels[in.target]
		switch {
		case in.kind == label:
			labels[in.target] = i
		case backward:
			for r := range first {
				if first[r] < top && last[r] > top {
					last[r] = i
				}
			}
		}
	}
	return last
}

// allocate numbers the registers in one pass, and never spills.
func (a *assembler) allocate() error {
	last := lastUses(a.code)
	vectors := make([]int, vectorRegisters-a.fixed)
	for i := range vectors {
		vectors[i] = i
	}
	var live []*register
	for i, in := range a.code {
		// A vector result may take the place of an operand. A load that moves its pointer may not.
		live = slices.DeleteFunc(live, func(r *register) bool { return last[r] < i })
		ending := func(r *register) bool { return r.vector && last[r] == i }
		holders := slices.DeleteFunc(slices.Clone(live), ending)
		for _, r := range in.registers {
			if r.fixed || slices.Contains(live, r) {
				continue
			}
			free := slices.Clone(usableGPRs)
			if r.vector {
				free = slices.Clone(vectors)
			}
			for _, holder := range holders {
				free = slices.DeleteFunc(free, func(n int) bool { return holder.vector == r.vector && holder.number == n })
			}
			if len(free) == 0 {
				return errors.New("it needs more registers than there are")
			}
			r.number = free[0]
			live, holders = append(live, r), append(holders, r)
		}
	}
	return nil
}
