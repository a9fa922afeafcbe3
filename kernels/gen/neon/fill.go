package main

import "fmt"

func (g *gen) copyVectors(e element) string {
	return g.function(fmt.Sprintf("func(to, from []%s, moves []uint32)", e.name), func(a *assembler) {
		to, from, moves := a.base("to"), a.base("from"), a.base("moves")
		a.repeat(a.count("moves", 2), func() {
			move := a.loadIntegers(transfer32, next(moves), 2)
			a.storeIndexed(to, move[1], a.loadIndexed(from, move[0]))
		})
	}, "copy", e.name)
}

// mergeNext puts a mask's lanes of v into the vector at a pointer, and moves the pointer on.
func (a *assembler) mergeNext(pointer gpr, v, mask vec) {
	a.storeVectors(next(pointer), a.into(a.loadVector(at(pointer, 0)), bit, v, mask))
}

func (g *gen) merge(e element) string {
	return g.function(fmt.Sprintf("func(to, from []%s, lanes uint64)", e.name), func(a *assembler) {
		to, from, lanes := a.base("to"), a.base("from"), a.maskOf(e, a.param("lanes"))
		a.repeat(a.count("to", e.lanes()), func() { a.mergeNext(to, a.loadVector(next(from)), lanes) })
	}, "merge", e.name)
}

// weave is for the window layout, where a block that fits one vector has a home of two.
func (g *gen) weave(e element) string {
	signature := fmt.Sprintf("func(posteriors, inputs []%s, rests []uint32, spreads []byte, z, twin int, lanes uint64)", e.name)
	return g.function(signature, func(a *assembler) {
		blocks, inputs, rests, spreads := a.base("posteriors"), a.base("inputs"), a.base("rests"), a.base("spreads")
		z, twin, lanes := a.param("z"), a.param("twin"), a.maskOf(int8s, a.param("lanes"))
		a.repeat(a.count("rests", 1), func() {
			spread := a.do(tbl(1), a.loadVector(at(inputs, 0)), a.loadIndexed(spreads, a.loadWord(next(rests))))
			block := a.into(a.loadVector(at(blocks, 0)), bit, spread, lanes)
			a.storeVectors(at(blocks, 0), block)
			a.storeIndexed(blocks, twin, block)
			a.advanceBy(inputs, z)
			a.advance(blocks, 2*vectorBytes)
		})
	}, "weave", e.name)
}

// transpose takes a vector of bits from as many frames, and turns the square in registers.
func (g *gen) transpose(e element) string {
	signature := fmt.Sprintf("func(posteriors, inputs []%s, stride int, sources *[64]byte, lanes uint64)", e.name)
	return g.function(signature, func(a *assembler) {
		side := e.lanes()
		posteriors, inputs, stride := a.base("posteriors"), a.base("inputs"), a.param("stride")
		sources, lanes := a.loadVector(at(a.param("sources"), 0)), a.maskOf(int8s, a.param("lanes"))
		a.repeat(a.count("posteriors", side*side), func() {
			frame := a.cloneGPR(inputs)
			square := several(side, func(int) vec {
				bits := a.loadVector(at(frame, 0))
				a.advanceBy(frame, stride)
				return bits
			})
			// A perfect shuffle rotates the binary digits of an element's place in the square,
			// so log₂ side of them exchange its row and its column.
			for turned := 1; turned < side; turned *= 2 {
				var shuffled []vec
				for i, upper := range square[:side/2] {
					lower := square[side/2+i]
					shuffled = append(shuffled, a.do(zip1.on(e), upper, lower), a.do(zip2.on(e), upper, lower))
				}
				square = shuffled
			}
			for _, frames := range square {
				a.mergeNext(posteriors, a.do(tbl(1), frames, sources), lanes)
			}
			a.advance(inputs, vectorBytes)
		})
	}, "transpose", e.name)
}
