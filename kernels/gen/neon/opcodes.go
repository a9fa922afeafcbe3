package main

import (
	"encoding/binary"
	"fmt"
	"log"
	"strings"

	"golang.org/x/arch/arm64/arm64asm"
)

// Go's assembler lacks most of NEON's arithmetic, so all of that is written as words.

// An opcode is an instruction on whole vectors, with its register fields zero. Names and bits
// are those of the Arm Architecture Reference Manual.
type opcode struct {
	name string
	bits uint32
}

// These work on bytes, or by [opcode.on] on wider integers.
var (
	abs      = opcode{"abs", 0x4E20B800}
	add      = opcode{"add", 0x4E208400}
	addp     = opcode{"addp", 0x4E20BC00}     // the sums of neighbours: a's, then b's
	addv     = opcode{"addv", 0x4E31B800}     // the sum of all lanes
	cmeq     = opcode{"cmeq", 0x6E208C00}     // a = b, as a lane of ones
	cmhi     = opcode{"cmhi", 0x6E203400}     // a > b, unsigned
	cmhs     = opcode{"cmhs", 0x6E203C00}     // a ≥ b, unsigned
	cmlt0    = opcode{"cmlt", 0x4E20A800}     // a < 0
	cmtst    = opcode{"cmtst", 0x4E208C00}    // a ∧ b ≠ 0
	mla      = opcode{"mla", 0x4E209400}      // adds a·b to its target
	neg      = opcode{"neg", 0x6E20B800}      // −a
	smax     = opcode{"smax", 0x4E206400}     // signed
	smin     = opcode{"smin", 0x4E206C00}     // signed
	sqabs    = opcode{"sqabs", 0x4E207800}    // saturating
	sqrdmulh = opcode{"sqrdmulh", 0x6E20B400} // a·b/2¹⁵ in int16, rounded
	sqsub    = opcode{"sqsub", 0x4E202C00}    // saturating
	sqadd    = opcode{"sqadd", 0x4E200C00}    // saturating
	sqxtn    = opcode{"sqxtn", 0x0E214800}    // narrows, saturating, into the low half
	sqxtn2   = opcode{"sqxtn2", 0x4E214800}   // the same into its target's high half
	sub      = opcode{"sub", 0x6E208400}
	uabd     = opcode{"uabd", 0x6E207400}   // |a − b|, unsigned
	umax     = opcode{"umax", 0x6E206400}   // unsigned
	umaxp    = opcode{"umaxp", 0x6E20A400}  // the greater of neighbours
	umin     = opcode{"umin", 0x6E206C00}   // unsigned
	umull    = opcode{"umull", 0x2E20C000}  // the double-width products of the low halves
	umull2   = opcode{"umull2", 0x6E20C000} // and of the high halves
	uqadd    = opcode{"uqadd", 0x6E200C00}  // unsigned and saturating
	uqsub    = opcode{"uqsub", 0x6E202C00}  // unsigned and saturating
	uzp1     = opcode{"uzp1", 0x4E001800}   // the even lanes: a's, then b's
	uzp2     = opcode{"uzp2", 0x4E005800}   // the odd lanes
	zip1     = opcode{"zip1", 0x4E003800}   // interleaves the low halves
	zip2     = opcode{"zip2", 0x4E007800}   // and the high halves
)

// These work on bits.
var (
	and = opcode{"and", 0x4E201C00}
	bit = opcode{"bit", 0x6EA01C00} // puts a into its target where b is set
	bsl = opcode{"bsl", 0x6E601C00} // a where its target is set, and b elsewhere
	eor = opcode{"eor", 0x6E201C00}
	orr = opcode{"orr", 0x4EA01C00}
)

// These work on float32.
var (
	fabs   = opcode{"fabs", 0x4EA0F800}
	facge  = opcode{"facge", 0x6E20EC00} // |a| ≥ |b|
	fadd   = opcode{"fadd", 0x4E20D400}
	fcmeq  = opcode{"fcmeq", 0x4E20E400}
	fcvtns = opcode{"fcvtns", 0x4E21A800} // to the nearest int32, or at a tie to the even one
	fdiv   = opcode{"fdiv", 0x6E20FC00}
	fmax   = opcode{"fmax", 0x4E20F400}
	fmin   = opcode{"fmin", 0x4EA0F400}
	fmla   = opcode{"fmla", 0x4E20CC00} // adds a·b to its target, and rounds once
	fmls   = opcode{"fmls", 0x4EA0CC00} // subtracts it
	fmul   = opcode{"fmul", 0x6E20DC00}
	fneg   = opcode{"fneg", 0x6EA0F800}
	fsqrt  = opcode{"fsqrt", 0x6EA1F800}
	fsub   = opcode{"fsub", 0x4EA0D400}
	scvtf  = opcode{"scvtf", 0x4E21D800} // from int32
)

// These load and store at a base plus the low 32 bits of another register.
var (
	ldrIndexed = opcode{"ldr", 0x3CE04800}
	strIndexed = opcode{"str", 0x3CA04800}
)

var (
	mov  = opcode{"mov", orr.bits}    // with one register as both a and b
	movi = opcode{"movi", 0x6F00E400} // zero
)

// on returns the form of an integer opcode for lanes as wide as e's.
func (o opcode) on(e element) opcode { return opcode{o.name, o.bits | uint32(e.logSize)<<22} }

// tbl looks bytes up in a table of so many registers in a row. An index beyond it gives 0.
func tbl(registers int) opcode { return opcode{"tbl", 0x4E000000 | uint32(registers-1)<<13} }

// shl and ushr shift each word left and right.
func shl(count uint32) opcode  { return opcode{"shl", 0x4F005400 | (32+count)<<16} }
func ushr(count uint32) opcode { return opcode{"ushr", 0x6F000400 | (64-count)<<16} }

// halve divides unsigned lanes by two, and rounds up.
func halve(e element) opcode { return opcode{"urshr", 0x6F002400 | uint32(16*e.size()-1)<<16} }

// dupWord copies one word of a vector to all.
func dupWord(i uint32) opcode { return opcode{"dup", 0x4E040400 | i<<19} }

// dupScalar copies a general-purpose register to every lane.
func dupScalar(e element) opcode { return opcode{"dup", 0x4E000C00 | uint32(e.size())<<16} }

// umov copies the low 16 or 64 bits of a vector to a general-purpose register.
var (
	umov16 = opcode{"umov", 0x0E023C00}
	umov64 = opcode{"mov", 0x4E083C00}
)

// encode adds an instruction whose registers are its target and then its operands. Its comment
// comes from a disassembler, which must agree on the name.
func (a *assembler) encode(kind instructionKind, o opcode, registers ...*register) {
	text := func() string {
		word, fields := o.bits, [...]int{0, 5, 16}
		for i, r := range registers {
			word |= uint32(r.number) << fields[i]
		}
		decoded, err := arm64asm.Decode(binary.LittleEndian.AppendUint32(nil, word))
		meaning := arm64asm.GNUSyntax(decoded)
		if err != nil || !strings.HasPrefix(meaning, o.name+" ") {
			log.Fatalf("%#08x should be %s, but is %q", word, o.name, meaning)
		}
		return fmt.Sprintf("WORD $0x%08x // %s", word, meaning)
	}
	a.code = append(a.code, instruction{registers: registers, text: text, kind: kind})
}
