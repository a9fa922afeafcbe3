package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type (
	op  = operand.Op
	mem = operand.Mem
	vec = reg.VecVirtual
	gpr = reg.Register
)

// A gen emits kernels for one instruction set. Its helpers hide the differences
// between the sets. They take operands in the order of a formula, a − b, which is
// the reverse of Go assembly's, and only the second may be in memory.
type gen struct {
	*build.Context
	isa  string
	size int  // bytes in a vector
	wide bool // AVX-512, with mask registers

	// withVBMI is set for AVX-512 that cannot permute bytes. It is the set that can, and every
	// kernel of its that permutes none serves for both.
	withVBMI  *gen
	needsVBMI map[string]bool // by the name of a kernel, less its set's

	data    map[string]mem // constants, by content
	hoisted map[string]vec // those that the current function keeps in registers
	setup   []func()       // what loads them
	labels  int
}

// An element is the type of a vector's lanes.
type element string

const (
	int8s  element = "int8"
	int16s element = "int16"
	floats element = "float32"
)

// pick chooses an element's form of something.
func pick[T any](e element, forBytes, forWords, forFloats T) T {
	if e == floats {
		return forFloats
	}
	return pickFixed(e, forBytes, forWords)
}

// pickFixed is pick for what only fixed point has.
func pickFixed[T any](e element, forBytes, forWords T) T {
	if e == int8s {
		return forBytes
	}
	return forWords
}

func (e element) bytes() int { return pick(e, 1, 2, 4) }

// splat returns a vector with one whole number in every lane.
func (g *gen) splat(e element, value int) op {
	return g.words(pick(e, uint32(uint8(value))*0x01010101, uint32(uint16(value))*0x00010001, uint32(value)))
}

// broadcast returns an element of memory in every lane.
func (g *gen) broadcast(e element, from mem) vec {
	return g.do1(pick(e, g.VPBROADCASTB, g.VPBROADCASTW, g.VBROADCASTSS), from)
}

// function emits a function whose name joins the words, and returns that name. The
// constants that its body asks for are loaded on entry.
func (g *gen) function(signature string, body func(), words ...string) string {
	name := words[0]
	for _, word := range words[1:] {
		name += strings.ToUpper(word[:1]) + word[1:]
	}
	if g.withVBMI != nil && !g.withVBMI.needsVBMI[name] {
		return g.withVBMI.spell(name)
	}
	g.Function(g.spell(name))
	g.Attributes(0)
	g.SignatureExpr(signature)
	g.Pragma("noescape")
	g.hoisted, g.setup, g.labels = map[string]vec{}, nil, 0
	g.JMP(operand.LabelRef("setup"))
	g.Label("start")
	body()
	g.VZEROUPPER()
	g.RET()
	g.Label("setup")
	for _, load := range g.setup {
		load()
	}
	g.JMP(operand.LabelRef("start"))
	g.needsVBMI[name] = slices.ContainsFunc(g.emitted(), func(n ir.Node) bool {
		instruction, ok := n.(*ir.Instruction)
		return ok && slices.Contains(instruction.ISA, "AVX512VBMI")
	})
	return g.spell(name)
}

func (g *gen) spell(kernel string) string { return kernel + strings.ToUpper(g.isa) }

// permutesBytes reports whether one instruction can take any byte of a vector to any other.
func (g *gen) permutesBytes() bool { return g.wide && g.withVBMI == nil }

func (g *gen) newLabel(purpose string) operand.LabelRef {
	g.labels++
	return operand.LabelRef(fmt.Sprint(purpose, g.labels))
}

// label marks this place, for a jump back to it.
func (g *gen) label(purpose string) operand.LabelRef {
	name := g.newLabel(purpose)
	g.Label(string(name))
	return name
}

// emitted returns the instructions and labels of the current function.
func (g *gen) emitted() []ir.Node {
	file, _ := g.Result() // its errors are reported at the end
	return file.Functions()[len(file.Functions())-1].Nodes
}

// overlap applies f to each input, with their instructions taking turns. A processor finds
// little to overlap by itself when long chains of dependent steps come one after another.
func (g *gen) overlap(inputs []vec, f func(vec) vec) (outputs []vec) {
	start := len(g.emitted())
	for _, input := range inputs {
		outputs = append(outputs, f(input))
	}
	nodes := g.emitted()[start:]
	serial := slices.Clone(nodes)
	for i := range nodes {
		nodes[i] = serial[i%len(inputs)*len(serial)/len(inputs)+i/len(inputs)]
	}
	return outputs
}

// repeat runs body count times, and at least once. It uses up the count.
func (g *gen) repeat(count gpr, body func()) {
	top := g.label("loop")
	body()
	g.DECQ(count)
	g.JG(top)
}

func (g *gen) param(name string) gpr { return g.Load(g.Param(name), g.GP64()) }
func (g *gen) base(slice string) gpr { return g.Load(g.Param(slice).Base(), g.GP64()) }
func (g *gen) advance(r gpr, by int) { g.ADDQ(operand.I32(by), r) }
func at(base gpr, offset int) mem    { return mem{Base: base, Disp: offset} }
func indexed(base, offset gpr) mem   { return mem{Base: base, Index: offset, Scale: 1} }

// argument returns the place of a scalar argument.
func (g *gen) argument(name string) mem {
	basic, err := g.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

// count returns a slice's length divided by per, a power of two.
func (g *gen) count(slice string, per int) gpr {
	n := g.Load(g.Param(slice).Len(), g.GP64())
	if per > 1 {
		g.SHRQ(operand.U8(uint8(math.Log2(float64(per)))), n)
	}
	return n
}

// word loads a uint32 from a table.
func (g *gen) word(from mem) gpr {
	r := g.GP64()
	g.MOVL(from, r.As32())
	return r
}

func (g *gen) vector() vec {
	if g.wide {
		return g.ZMM()
	}
	return g.YMM()
}

// table returns a vector in memory whose 32-bit words are f(0), f(1), ….
func (g *gen) table(f func(i int) uint32) mem {
	words := make([]uint32, g.size/4)
	for i := range words {
		words[i] = f(i)
	}
	key := fmt.Sprint(words)
	if _, ok := g.data[key]; !ok {
		g.data[key] = g.StaticGlobal(fmt.Sprint("constant", len(g.data)))
		g.DataAttributes(attr.RODATA | attr.NOPTR)
		for i := 0; i < len(words); i += 2 {
			g.AppendDatum(operand.U64(uint64(words[i]) | uint64(words[i+1])<<32))
		}
	}
	return g.data[key]
}

// words returns a vector of one word: a register where there are plenty, else memory.
func (g *gen) words(word uint32) op {
	from := g.table(func(int) uint32 { return word })
	const spare = 18 // registers that the busiest kernel can do without
	key := from.Asm()
	if _, ok := g.hoisted[key]; !ok {
		if !g.wide || len(g.hoisted) == spare {
			return from
		}
		v := g.vector()
		g.hoisted[key] = v
		g.setup = append(g.setup, func() { g.move(from, v) })
	}
	return g.hoisted[key]
}

func (g *gen) bytes(b uint8) op   { return g.words(uint32(b) * 0x01010101) }
func (g *gen) float(f float32) op { return g.words(math.Float32bits(f)) }

func (g *gen) move(from, to op) {
	if g.wide {
		g.VMOVDQU64(from, to)
	} else {
		g.VMOVDQU(from, to)
	}
}

// load returns a copy of x in a new register.
func (g *gen) load(x op) vec {
	v := g.vector()
	g.move(x, v)
	return v
}

// register returns x, loading it first if it is in memory.
func (g *gen) register(x op) op {
	if operand.IsMem(x) {
		return g.load(x)
	}
	return x
}

func (g *gen) zero() vec {
	v := g.vector()
	g.bitXor(v, v, v)
	// Unless told, the allocator believes that VPXORD reads v, and reserves it from the start.
	nodes := g.emitted()
	nodes[len(nodes)-1].(*ir.Instruction).CancellingInputs = true
	return v
}

// do returns the result of a two-source instruction in a new register.
func (g *gen) do(instruction func(...op), a, b op) vec {
	v := g.vector()
	instruction(b, g.register(a), v)
	return v
}

// do1 is do for an instruction with one source.
func (g *gen) do1(instruction func(...op), a op) vec {
	v := g.vector()
	instruction(a, v)
	return v
}

func (g *gen) either(wide func(...op), narrow func(a, b, c op), ops []op) {
	if g.wide {
		wide(ops...)
	} else {
		narrow(ops[0], ops[1], ops[2])
	}
}

func (g *gen) bitAnd(ops ...op)    { g.either(g.VPANDD, g.VPAND, ops) }
func (g *gen) bitAndNot(ops ...op) { g.either(g.VPANDND, g.VPANDN, ops) } // ¬a ∧ b
func (g *gen) bitOr(ops ...op)     { g.either(g.VPORD, g.VPOR, ops) }
func (g *gen) bitXor(ops ...op)    { g.either(g.VPXORD, g.VPXOR, ops) }

// xor3 returns a ⊕ b ⊕ c, and may overwrite a.
func (g *gen) xor3(a vec, b, c op) vec {
	if !g.wide {
		return g.do(g.bitXor, a, g.do(g.bitXor, b, c))
	}
	g.VPTERNLOGD(operand.U8(0x96), c, b, a)
	return a
}

// flipSign returns x with its sign flipped where sign's top bit is set. It may
// overwrite x.
func (g *gen) flipSign(x vec, sign op) vec {
	if !g.wide {
		return g.do(g.bitXor, x, g.do(g.bitAnd, sign, g.words(1<<31)))
	}
	g.VPTERNLOGD(operand.U8(0x78), g.words(1<<31), sign, x)
	return x
}

// broadcast16 returns 16 bytes of memory in every 128-bit part of a vector.
func (g *gen) broadcast16(from mem) vec {
	v := g.vector()
	if g.wide {
		g.VBROADCASTI32X4(from, v)
	} else {
		g.VBROADCASTI128(from, v)
	}
	return v
}

// lookup loads a table of 64 bytes, and returns a function that indexes it by
// bytes in 0…63.
func (g *gen) lookup(table mem) func(index vec) vec {
	if g.permutesBytes() {
		whole := g.load(table)
		return func(index vec) vec { return g.do(g.VPERMB, index, whole) }
	}
	// VPSHUFB reaches 16 entries, and gives 0 for a negative index. Each quarter is
	// kept as its difference from the one before, so the lookups add up.
	var quarters [4]vec
	for i := range quarters {
		quarters[i] = g.broadcast16(table.Offset(16 * i))
	}
	for i := 3; i > 0; i-- {
		g.bitXor(quarters[i-1], quarters[i], quarters[i])
	}
	return func(index vec) vec {
		sum := g.do(g.VPSHUFB, quarters[0], index)
		for _, quarter := range quarters[1:] {
			index = g.do(g.VPSUBB, index, g.bytes(16))
			g.bitXor(g.do(g.VPSHUFB, quarter, index), sum, sum)
		}
		return sum
	}
}
