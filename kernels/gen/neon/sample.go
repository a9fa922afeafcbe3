package main

// The kernels here follow package sample.

const (
	philoxM0     = 0xD2511F53
	philoxM1     = 0xCD9E8D57
	philoxRounds = 10
	philoxGroups = 4 // vectors of blocks in hand at once, to hide the multiplier's latency
	philoxStep   = philoxGroups * vectorBytes / 4
)

// product returns the high and the low words of each word's product with a constant.
func (a *assembler) product(x vec, factor uint32) (high, low vec) {
	m := a.word(factor)
	first, last := a.do(umull.on(words), x, m), a.do(umull2.on(words), x, m)
	return a.do(uzp2.on(words), first, last), a.do(uzp1.on(words), first, last)
}

// philox keeps each of a block's four words in a vector of its own.
func (g *gen) philox() string {
	return g.function("func(low, high []uint64, keys *[20]uint64, first, frame uint64)", func(a *assembler) {
		low, high, keys, frame := a.base("low"), a.base("high"), a.param("keys"), a.param("frame")
		roundKeys := func(round int) (k0, k1 vec) {
			both := a.loadVector(at(keys, round*vectorBytes))
			return a.do(dupWord(0), both), a.do(dupWord(2), both)
		}
		counting := a.constant(words, func(lane int) uint32 { return uint32(lane) })
		index := a.do(add.on(words), a.broadcast(words, a.param("first")), counting)

		// The counter is (index, 0, frame), so half of the first two rounds is the same for
		// every block. What it yields is folded into their keys.
		k0, k1 := roundKeys(0)
		high1, low1 := a.product(a.broadcast(words, frame), philoxM1)
		high0, low0 := a.product(a.do(eor, high1, k0), philoxM0)
		firstK1 := a.do(eor, a.broadcast(words, a.divided(frame, 1<<32)), k1)
		k0, k1 = roundKeys(1)
		secondK0, secondK1 := a.do(eor, low1, k0), a.do(eor, high0, k1)

		a.repeat(a.count("low", philoxStep), func() {
			groups := several(philoxGroups, func(int) [4]vec {
				indexHigh, indexLow := a.product(index, philoxM0)
				a.update(index, add.on(words), a.word(uint32(words.lanes())))
				nextHigh, nextLow := a.product(a.do(eor, indexHigh, firstK1), philoxM1)
				return [4]vec{a.do(eor, nextHigh, secondK0), nextLow, a.do(eor, indexLow, secondK1), low0}
			})
			for round := 2; round < philoxRounds; round++ {
				k0, k1 := roundKeys(round)
				for i, x := range groups {
					groups[i] = a.philoxRound(x, k0, k1)
				}
			}
			for _, x := range groups {
				a.storeVectors(next(low), a.do(zip1.on(words), x[0], x[1]), a.do(zip2.on(words), x[0], x[1]))
				a.storeVectors(next(high), a.do(zip1.on(words), x[2], x[3]), a.do(zip2.on(words), x[2], x[3]))
			}
		})
	}, "philox")
}

func (a *assembler) philoxRound(x [4]vec, k0, k1 vec) [4]vec {
	high0, low0 := a.product(x[0], philoxM0)
	x2 := a.do(eor, high0, a.do(eor, x[3], k1))
	high1, low1 := a.product(x[2], philoxM1)
	return [4]vec{a.do(eor, high1, a.do(eor, x[1], k0)), low1, x2, low0}
}

func (g *gen) alias() string {
	return g.function("func(values []int8, low, high []uint64, tables *[128]byte, ties [][2]uint64) (count int)", func(a *assembler) {
		const symbols, symbolBias = 64, 32
		values, low, high, tables := a.base("values"), a.base("low"), a.base("high"), a.param("tables")
		tops, rests := a.lookup(tables, 0), a.lookup(tables, symbols)
		ties, count, first := a.base("ties"), a.integer(0), a.integer(0)
		a.repeat(a.count("values", vectorBytes), func() {
			lowByte, highByte := a.loadVector(next(low)), a.loadVector(next(high))
			column := a.do(and, lowByte, a.every(int8s, symbols-1))
			top, rest := tops(column), rests(column)
			// The draw is the high byte and the low byte's top two bits; the threshold is top and rest's.
			same := a.do(cmeq, highByte, top)
			tie := a.do(and, same, a.do(cmhi, a.every(int8s, symbols), a.do(eor, lowByte, rest)))
			other := a.blend(same, a.do(cmhs, lowByte, rest), a.do(cmhi, highByte, top))
			symbol := a.blend(other, a.do(and, rest, a.every(int8s, symbols-1)), column)
			a.storeVectors(next(values), a.do(sub, symbol, a.every(int8s, symbolBias)))

			a.unless("CBZ", a.anySet(tie), func() { // one vector in 64
				store(a, transfer64, next(ties), []gpr{first, a.maskBits(int8s, tie)})
				a.advance(count, 1)
			})
			a.advance(first, vectorBytes)
		})
		a.result("count", count)
	}, "alias")
}

// gauss goes over the values twice, since the constants of both passes would not fit the
// registers. The first leaves each radius in the place of its pair's first value.
func (g *gen) gauss() string {
	return g.function("func(values []float32, low, high []uint64, mean, deviation float32) (deep uint64)", func(a *assembler) {
		const (
			pairs    = 16        // give their first values to as many bits, and their second values to the next
			runBytes = 4 * pairs // of first values
			deepTail = 1 << 13
		)
		values, low, deviation := a.base("values"), a.base("low"), a.floatParam("deviation")
		least := a.word(1<<32 - 1)
		a.repeat(a.count("values", 2*pairs), func() {
			radii := append(a.loadVectors(next(low), 2), a.loadVectors(next(low), 2)...)
			a.overlap(len(radii), func(k int) {
				a.update(least, umin.on(words), radii[k])
				log := a.logRatio(1<<31, a.do(fadd, a.do(scvtf, a.do(ushr(1), radii[k])), a.float(0.5)))
				radii[k] = a.do(fmul, a.do(fsqrt, a.do(fadd, log, log)), deviation)
			})
			a.storeVectors(at(values, 0), radii[:2]...)
			a.storeVectors(at(values, 2*vectorBytes), radii[2:]...)
			a.advance(values, 2*runBytes)
		})
		a.result("deep", a.anySet(a.do(cmhi.on(words), a.word(deepTail), least)))

		values, high, mean := a.base("values"), a.base("high"), a.floatParam("mean")
		a.repeat(a.count("values", 2*pairs), func() {
			for offset := 0; offset < runBytes; offset += 2 * vectorBytes {
				angles, radii := a.loadVectors(next(high), 2), a.loadVectors(at(values, offset), 2)
				var firsts, seconds [2]vec
				a.overlap(len(angles), func(k int) {
					x, y := a.unitVector(angles[k])
					firsts[k] = a.do(fadd, a.do(fmul, radii[k], x), mean)
					seconds[k] = a.do(fadd, a.do(fmul, radii[k], y), mean)
				})
				a.storeVectors(at(values, offset), firsts[:]...)
				a.storeVectors(at(values, runBytes+offset), seconds[:]...)
			}
			a.advance(values, 2*runBytes)
		})
	}, "gauss")
}
