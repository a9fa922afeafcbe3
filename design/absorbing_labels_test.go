package design_test

import (
	"fmt"
	"maps"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/scldpc/scldpc/design"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/internal/basics/gf"
)

// A denseCode has a row of labels for each check, with 0 for no edge.
type denseCode struct {
	field *gf.Field
	rows  [][]byte
}

func denseOf(c *code.Code) denseCode {
	d := denseCode{gf.Of(c.Field()), make([][]byte, c.M())}
	for i := range d.rows {
		d.rows[i] = make([]byte, c.N())
		for k, j := range c.Row(i) {
			d.rows[i][j] = byte(c.Labels(i)[k])
		}
	}
	return d
}

// judge returns the checks that some symbols leave unsatisfied, and whether they absorb.
func (d denseCode) judge(variables []int, symbols []byte) (b int, absorbing bool) {
	var balance [16]int
	for _, row := range d.rows {
		var sum byte
		for k, v := range variables {
			sum ^= d.field.Mul(row[v], symbols[k])
		}
		unsatisfied := int(min(sum, 1))
		b += unsatisfied
		for k, v := range variables {
			balance[k] += int(min(row[v], 1)) * (1 - 2*unsatisfied)
		}
	}
	for k := range variables {
		if balance[k] <= 0 {
			return b, false
		}
	}
	return b, true
}

// bruteLabelledSets tries every symbol on every connected subset. It describes each set by its bits.
func bruteLabelledSets(c *code.Code, maxSize int) map[uint]string {
	d, sets := denseOf(c), map[uint]string{}
	rows := make([]uint, c.M())
	for i := range rows {
		for _, v := range c.Row(i) {
			rows[i] |= 1 << v
		}
	}
	for set := uint(1); set < 1<<c.N(); set++ {
		if bits.OnesCount(set) > maxSize {
			continue
		}
		var variables []int
		elementary, reached := true, set&-set
		for rest := set; rest != 0; rest &= rest - 1 {
			variables = append(variables, bits.TrailingZeros(rest))
			for _, row := range rows {
				elementary = elementary && bits.OnesCount(row&set) <= 2
				if row&reached != 0 {
					reached |= row & set
				}
			}
		}
		symbols, least := make([]byte, len(variables)), c.M()+1
		var try func(k int)
		try = func(k int) {
			if k == len(symbols) {
				b, absorbing := d.judge(variables, symbols)
				if absorbing {
					least = min(least, b)
				}
				return
			}
			for symbol := 1; symbol < c.Field(); symbol++ {
				symbols[k] = byte(symbol)
				try(k + 1)
			}
		}
		if reached == set {
			symbols[0] = 1 // every multiple has the same checks satisfied
			try(1)
		}
		if least <= c.M() {
			sets[set] = fmt.Sprint(least, elementary)
		}
	}
	return sets
}

func randomLabelledChain(t *testing.T, r *rand.Rand, q, mostBits int) *code.Code {
	kappa := 3 + r.IntN(2)
	s := code.Coupling{Z: 1 + r.IntN(mostBits/kappa), TailBiting: r.IntN(2) == 0}
	s.Replicas = mostBits / kappa / s.Z
	for range 3 + r.IntN(3) {
		components, powers := make([]int, kappa), make([]int, kappa)
		for j := range kappa {
			components[j], powers[j] = (r.IntN(12)-1)%2, r.IntN(s.Z)
		}
		s.Partition, s.Lifting = append(s.Partition, components), append(s.Lifting, powers)
	}
	graph := coupled(t, s)
	labels := make([][]int, graph.BlockRows())
	ones := r.Float64() // the more labels are 1, the more sets survive
	for i := range labels {
		for range graph.BlockRow(i) {
			label := 1 + r.IntN(q-1)
			if r.Float64() < ones {
				label = 1
			}
			labels[i] = append(labels[i], label)
		}
	}
	c, err := graph.WithLabels(q, labels)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestLabelledAbsorbingSetsEqualBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(8, 4))
	for _, test := range []struct{ q, size, mostBits, codes int }{{4, 6, 10, 30}, {8, 5, 9, 14}} {
		elementary, others := 0, 0
		for range test.codes {
			c := randomLabelledChain(t, r, test.q, test.mostBits)
			d, z := denseOf(c), c.Z()
			found := absorbingSetsOf(t, c, design.AbsorbingOptions{MaxSize: test.size, Keep: func(_, _ int) bool { return true }, Threads: 2})
			got, counted := map[uint]string{}, 0
			for _, set := range found.Sets {
				b, absorbing := d.judge(set.Variables, set.Symbols)
				if b != set.B || !absorbing {
					t.Fatalf("GF(%d): the symbols of %+v leave %d checks unsatisfied; absorbing: %t", test.q, set, b, absorbing)
				}
				for shift := range set.Multiplicity {
					mask := uint(0)
					for _, v := range set.Variables {
						mask |= 1 << (v/z*z + (v+shift)%z)
					}
					got[mask] = fmt.Sprint(set.B, set.Elementary)
				}
			}
			for _, class := range found.Classes {
				counted += int(class.Count)
				if class.Elementary {
					elementary++
				} else {
					others++
				}
			}
			want := bruteLabelledSets(c, test.size)
			if !maps.Equal(got, want) || counted != len(want) {
				t.Fatalf("GF(%d): %d sets, counted as %d; want %d", test.q, len(got), counted, len(want))
			}
		}
		if min(elementary, others) < 10 {
			t.Errorf("GF(%d): only %d elementary classes and %d others were tried", test.q, elementary, others)
		}
	}
}
