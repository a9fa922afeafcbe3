package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
)

// The tables of plan.Jacobian, in the order of a rule's constants.
const (
	strengthenTable = iota
	joinTable
	partTable
	weakenTable
	jacobianTables

	tableBytes = 16
)

// jacobian follows kernels/internal/decode/jacobian.go. Under the layered schedule, an edge's strength
// waits in the scratch between its two visits.
type jacobian struct {
	*gen
	element   element
	constants gpr
	strengths gpr // the end of its half of the scratch; nil under flooding
	zeros     vec
	tables    *[jacobianTables]vec
	largest   vec

	least, others, sign vec
	whole               vec // set at the turn
}

func (g *gen) newJacobians(kind sweepKind, constants gpr) (rules []rule) {
	shared := jacobian{gen: g, element: kind.element, constants: constants, zeros: g.zero(), tables: new([jacobianTables]vec)}
	shared.largest = g.broadcast(kind.element, at(constants, jacobianTables*tableBytes))
	if g.wide {
		shared.loadTables(strengthenTable, joinTable, partTable, weakenTable)
	}
	for v := range g.block(kind.layout) {
		own := shared
		if !kind.flooding {
			own.strengths = g.count("scratch", 1)
			g.IMUL3Q(operand.I8((v+1)*kind.element.bytes()), own.strengths, own.strengths)
			g.SHRQ(operand.U8(1), own.strengths)
			g.ADDQ(g.base("scratch"), own.strengths)
		}
		rules = append(rules, &own)
	}
	return rules
}

func (r *jacobian) loadTables(tables ...int) {
	for _, table := range tables {
		r.tables[table] = r.broadcast16(at(r.constants, table*tableBytes))
	}
}

// use loads the tables of one pass, where there are too few registers for all.
func (r *jacobian) use(tables ...int) {
	if !r.wide {
		r.loadTables(tables...)
	}
}

// The arithmetic of strengths is unsigned, and saturates.

func (r *jacobian) lesser(a, b op) vec { return r.do(pickFixed(r.element, r.VPMINUB, r.VPMINUW), a, b) }
func (r *jacobian) greater(a, b op) vec {
	return r.do(pickFixed(r.element, r.VPMAXUB, r.VPMAXUW), a, b)
}
func (r *jacobian) plus(a, b op) vec { return r.do(pickFixed(r.element, r.VPADDUSB, r.VPADDUSW), a, b) }
func (r *jacobian) minus(a, b op) vec {
	return r.do(pickFixed(r.element, r.VPSUBUSB, r.VPSUBUSW), a, b)
}
func (r *jacobian) half(a op) vec { return r.do(pickFixed(r.element, r.VPAVGB, r.VPAVGW), a, r.zeros) }

func (r *jacobian) entry(table int, index vec) vec {
	index = r.lesser(index, r.splat(r.element, tableBytes-1))
	if r.element == int16s {
		index = r.do(r.bitOr, index, r.splat(int16s, math.MinInt16)) // the high byte looks up 0
	}
	return r.do(r.VPSHUFB, r.tables[table], index)
}

func (r *jacobian) strength(toCheck vec) vec {
	magnitude := r.magnitude(r.element, toCheck)
	return r.plus(r.plus(magnitude, magnitude), r.entry(strengthenTable, magnitude))
}

// join stores the sum of two strengths.
func (r *jacobian) join(a, b, sum vec) {
	lesser := r.lesser(a, b)
	lowering := r.entry(joinTable, r.half(r.minus(r.greater(a, b), lesser)))
	pickFixed(r.element, r.VPSUBUSB, r.VPSUBUSW)(lowering, lesser, sum)
}

func (r *jacobian) begin() {
	r.use(strengthenTable, joinTable)
	ceiling := r.table(func(int) uint32 { return math.MaxUint32 })
	r.least, r.others, r.sign = r.load(ceiling), r.load(ceiling), r.zero()
}

func (r *jacobian) take(edges []edge, toChecks []vec) {
	r.flipSigns(r.sign, toChecks)
	for k, toCheck := range toChecks {
		own := r.strength(toCheck)
		if r.strengths != nil {
			r.move(own, edges[k].in(r.strengths, r.size))
		}
		greater := r.greater(r.least, own)
		pickFixed(r.element, r.VPMINUB, r.VPMINUW)(own, r.least, r.least)
		r.join(r.others, greater, r.others)
	}
}

func (r *jacobian) turn() {
	r.whole = r.vector()
	r.join(r.least, r.others, r.whole)
	r.use(partTable, weakenTable)
}

func (r *jacobian) give(edges []edge, toChecks []vec) (toBits []vec) {
	for k, toCheck := range toChecks {
		var own op
		if r.strengths != nil {
			own = edges[k].in(r.strengths, r.size)
		} else {
			own = r.strength(toCheck)
		}
		half := r.half(r.lesser(r.plus(r.whole, r.part(r.minus(own, r.whole))), r.others))
		magnitude := r.lesser(r.minus(half, r.entry(weakenTable, half)), r.largest)
		toBits = append(toBits, r.withSign(r.element, magnitude, r.do(r.bitXor, r.sign, toCheck), r.zeros))
	}
	return toBits
}

// part looks up a difference. A dominant entry saturates whatever it is added to.
func (r *jacobian) part(difference vec) vec {
	part := r.entry(partTable, r.half(difference))
	if r.element == int16s {
		part = r.shift(r.VPSRAW, r.shift(r.VPSLLW, part, 8), 8) // all other entries are under 128
	}
	return part
}

// giveToFullRange gives to an edge whose posterior takes up all of its precision, so that
// the posterior less the old message might not fit. It adds the change in the message instead.
func (s *sweeper) giveToFullRange(e edge) {
	add, subtract := pickFixed(s.element, s.VPADDB, s.VPADDW), pickFixed(s.element, s.VPSUBB, s.VPSUBW)
	lowest := s.splat(s.element, pickFixed(s.element, -math.MaxInt8, -math.MaxInt16))
	var toChecks []vec
	if s.flooding {
		toChecks = s.seen(e)
	}
	entry := e.in(s.edges, edgeBytes)
	from := s.word(entry)
	posteriors := s.fetch(s.layout, indexed(s.posteriors, from), s.turns, entry, s.block(s.layout))
	to := from
	if s.layout == window {
		to = s.word(entry.Offset(4))
	}
	for v, before := range posteriors {
		old := s.only(s.element, s.keep, e.in(s.messages[v], s.size))
		if !s.flooding {
			toChecks = append(toChecks, s.do(s.subtraction(), before, old))
		}
		toBit := s.rules[v].give([]edge{e}, toChecks[v:v+1])[0]
		sum := s.do(pickFixed(s.element, s.VPADDSB, s.VPADDSW), before, s.do(subtract, toBit, old))
		after := s.do(pickFixed(s.element, s.VPMAXSB, s.VPMAXSW), sum, lowest)
		s.put(e, v, to, after, s.do(add, after, s.do(subtract, old, before)))
	}
}
