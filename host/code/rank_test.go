package code

import (
	"math/big"
	"slices"
	"testing"
)

// greedyBasis is plain dense elimination: it keeps each column, in order, that
// is independent of those kept before.
func greedyBasis(c *Code, order []int) []int {
	columns := make([]big.Int, c.N())
	for i, row := range allRows(c) {
		for _, j := range row {
			columns[j].SetBit(&columns[j], i, 1)
		}
	}
	var basis []int
	pivots := make([]*big.Int, c.M()+1)
	for _, j := range order {
		v := &columns[j]
		for pivots[v.BitLen()] != nil {
			v.Xor(v, pivots[v.BitLen()])
		}
		if v.BitLen() > 0 {
			pivots[v.BitLen()] = v
			basis = append(basis, j)
		}
	}
	return basis
}

func upTo(n int) []int {
	numbers := make([]int, n)
	for j := range numbers {
		numbers[j] = j
	}
	return numbers
}

func without(list, dropped []int) []int {
	dropped = slices.Sorted(slices.Values(dropped))
	return slices.DeleteFunc(slices.Clone(list), func(j int) bool {
		_, found := slices.BinarySearch(dropped, j)
		return found
	})
}

// testCodes has many small codes, and a few whose gaps need several batches.
func testCodes() []*Code {
	r := seeded(1)
	tailBiting := randomCoupling(r, 4, 12, 5, 13, 30, 0)
	tailBiting.TailBiting = true
	codes := []*Code{
		regular(r, 4000, 4, 8),
		must(NewCoupled(randomCoupling(r, 4, 20, 6, 13, 30, 0))),
		must(NewCoupled(tailBiting)),
	}
	for range 1500 {
		codes = append(codes, smallCode(r))
	}
	return codes
}

func TestRankEqualsDenseElimination(t *testing.T) {
	for number, c := range testCodes() {
		want := len(greedyBasis(c, upTo(c.N())))
		if c.Rank() != want || c.K() != c.N()-want {
			t.Fatalf("code %d: rank %d and k %d, want rank %d", number, c.Rank(), c.K(), want)
		}
		// Large codes switch from the given order to peeling part of the way through.
		for _, gap := range []int{1, 7, 100} {
			e := eliminate(c, lastColumns(c, c.N()), gap)
			basis := without(upTo(c.N()), e.otherColumns())
			if len(basis) != want || len(greedyBasis(c, basis)) != want {
				t.Fatalf("code %d, ordered gap %d: the %d columns are not a basis", number, gap, len(basis))
			}
		}
	}
}

func TestInformationBitsAreTheEarliest(t *testing.T) {
	for number, c := range testCodes() {
		all := upTo(c.N())
		want := all[:c.K()]
		if len(greedyBasis(c, all[c.K():])) < c.Rank() {
			order := append(without(all, c.Punctured()), c.Punctured()...)
			slices.Reverse(order)
			want = without(all, greedyBasis(c, order))
		}
		if got := c.InformationBits(); !slices.Equal(got, want) {
			t.Fatalf("code %d: got %v, want %v", number, got, want)
		}
	}
}

func TestTannerCode(t *testing.T) {
	c := must(NewCoupled(Coupling{
		Partition: slices.Repeat([][]int{{0, 0, 0, 0, 0}}, 3),
		Lifting:   [][]int{{1, 2, 4, 8, 16}, {5, 10, 20, 9, 18}, {25, 19, 7, 14, 28}},
		Z:         31, Replicas: 1,
	}))
	if c.Rank() != 91 || c.Rate() != 64.0/155 {
		t.Errorf("rank %d and rate %v, want 91 and 64/155", c.Rank(), c.Rate())
	}
	if got := must(c.WithPunctured(upTo(27))).Rate(); got != 0.5 {
		t.Errorf("the rate with 128 bits sent is %v, want 0.5", got)
	}
}

// Unconnected replicas must be solved apart, or their gap would fill memory.
func TestManyUnconnectedReplicas(t *testing.T) {
	c := must(NewCoupled(randomCoupling(seeded(1), 3, 6, 0, 1, 100_000, 0)))
	if c.Rank() != 100_000 {
		t.Errorf("100,000 all-ones blocks have rank %d", c.Rank())
	}
}

func BenchmarkElimination(b *testing.B) {
	coupled := func(kappa, memory, z, replicas int, tailBiting bool) func() *Code {
		return func() *Code {
			s := randomCoupling(seeded(1), 4, kappa, memory, z, replicas, 0)
			s.TailBiting = tailBiting
			return must(NewCoupled(s))
		}
	}
	for _, shape := range []struct {
		name string
		make func() *Code
	}{
		{"4-29-L20", coupled(29, 19, 29, 20, false)},
		{"dvb-s2-shape", func() *Code { return repeatAccumulate(seeded(1), 64800) }},
		{"random-3-6", func() *Code { return regular(seeded(1), 64800, 3, 6) }},
		{"4-60-L132", coupled(60, 30, 127, 132, false)},
		{"4-60-L132-tail-biting", coupled(60, 30, 127, 132, true)},
		{"4-29-L1200", coupled(29, 19, 29, 1200, false)},
		{"4-29-L1200-tail-biting", coupled(29, 19, 29, 1200, true)},
	} {
		b.Run(shape.name, func(b *testing.B) {
			c := shape.make()
			c.Rank()
			measure := func(name string, work func()) {
				b.Run(name, func(b *testing.B) {
					b.ReportAllocs()
					for b.Loop() {
						work()
					}
				})
			}
			measure("rank", func() { c.computeRank() })
			measure("information", func() { c.InformationBits() })
			b.Run("encode", func(b *testing.B) {
				encoder, information := c.Encoder(), make([]byte, c.K())
				for b.Loop() {
					must(encoder.Encode(information))
				}
			})
		})
	}
}
