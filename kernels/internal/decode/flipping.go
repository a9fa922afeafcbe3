package decode

import (
	"encoding/binary"
	"slices"

	"github.com/scldpc/scldpc/internal/basics/packed"
	"github.com/scldpc/scldpc/internal/basics/tanner"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

// flipper is gradient-descent bit flipping, in one slot. An input that is not positive starts as a 1.
//
// It has no vector form, and needs none: only a bit that is flipped or that has an unsatisfied check
// has any energy, so an iteration's work grows with the number of errors and not with the frame.
type flipper struct {
	graph *tanner.Graph
	level int8 // a posterior's magnitude

	inputs []int8
	bits   []flipperBit
	odd    []bool // by check

	suspects          []int32 // all the bits that have energy, and some that have lost it
	worst             []int32
	ones, unsatisfied int
}

type flipperBit struct {
	energy                int32
	one, flipped, suspect bool
}

// CompileFlipper prepares a plan of bit flipping, and returns a function that makes a decoder.
func CompileFlipper(p *plan.Plan) func() backend.Lanes[int8] {
	graph := p.Graph.Tanner()
	return func() backend.Lanes[int8] {
		return &flipper{
			graph: graph, level: int8(p.Decoder.InputLimit),
			inputs: make([]int8, p.Graph.N()), bits: make([]flipperBit, p.Graph.N()), odd: make([]bool, len(graph.Variables)),
		}
	}
}

func (f *flipper) Slots() int { return 1 }

func (f *flipper) Fill(slots uint64, source func(slot int, inputs []int8)) {
	if slots == 0 {
		return
	}
	source(0, f.inputs)
	clear(f.bits)
	clear(f.odd)
	f.suspects, f.ones, f.unsatisfied = f.suspects[:0], 0, 0
	for bit := nextOne(f.inputs, 0); bit < len(f.inputs); bit = nextOne(f.inputs, bit+1) {
		f.toggle(int32(bit))
	}
}

// nextOne returns the first input from a given one that is not positive, or the number of inputs.
func nextOne(inputs []int8, from int) int {
	for data := packed.BytesOf(inputs); from+8 <= len(data); from += 8 {
		eight := binary.LittleEndian.Uint64(data[from:])
		if (eight|(eight-packed.LowBits))&packed.TopBits != 0 {
			break
		}
	}
	for from < len(inputs) && inputs[from] > 0 {
		from++
	}
	return from
}

// toggle changes a bit's value, and with it the energies of all who share its checks.
func (f *flipper) toggle(bit int32) {
	f.ones += flip(&f.bits[bit].one)
	for _, check := range f.graph.Checks[bit] {
		change := flip(&f.odd[check])
		f.unsatisfied += change
		for _, neighbour := range f.graph.Variables[check] {
			f.addEnergy(neighbour, change)
		}
	}
}

// flip negates a flag, and returns the change in the number of flags that are set.
func flip(flag *bool) int {
	*flag = !*flag
	if *flag {
		return 1
	}
	return -1
}

func (f *flipper) addEnergy(bit int32, change int) {
	b := &f.bits[bit]
	b.energy += int32(change)
	if !b.suspect {
		b.suspect, f.suspects = true, append(f.suspects, bit)
	}
}

// Iterate leaves a codeword as it is.
func (f *flipper) Iterate() {
	if f.unsatisfied == 0 {
		return
	}
	highest := int32(0)
	f.suspects = slices.DeleteFunc(f.suspects, func(bit int32) bool {
		b := &f.bits[bit]
		if b.energy > highest {
			highest, f.worst = b.energy, f.worst[:0]
		}
		if b.energy == highest {
			f.worst = append(f.worst, bit)
		}
		b.suspect = b.energy > 0
		return !b.suspect
	})
	for _, bit := range f.worst {
		f.toggle(bit)
		f.addEnergy(bit, flip(&f.bits[bit].flipped))
	}
}

func (f *flipper) Decided(slots uint64) (codeword, allZero uint64) {
	switch {
	case f.ones == 0:
		return slots, slots
	case f.unsatisfied == 0:
		return slots, 0
	}
	return 0, 0
}

func (f *flipper) Posteriors(_ int, posteriors []int8) {
	for i, b := range f.bits {
		posteriors[i] = f.level
		if b.one {
			posteriors[i] = -f.level
		}
	}
}
