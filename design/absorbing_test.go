package design_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/scldpc/scldpc/design"
	"github.com/scldpc/scldpc/host/code"
)

func coupled(t *testing.T, s code.Coupling) *code.Code {
	t.Helper()
	c, err := code.NewCoupled(s)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func absorbingSetsOf(t *testing.T, c *code.Code, o design.AbsorbingOptions) design.AbsorbingSets {
	t.Helper()
	found, err := design.FindAbsorbingSets(t.Context(), c, o)
	if err != nil || found.ExhaustiveTo != o.MaxSize {
		t.Fatalf("exhaustive to %d: %v", found.ExhaustiveTo, err)
	}
	return found
}

func TestAbsorbingSetsOfTheTannerCode(t *testing.T) {
	c := coupled(t, code.Coupling{
		Z: 31, Replicas: 1, Partition: slices.Repeat([][]int{make([]int, 5)}, 3),
		Lifting: [][]int{{1, 2, 4, 8, 16}, {5, 10, 20, 9, 18}, {25, 19, 7, 14, 28}},
	})
	var want []design.AbsorbingClass
	for _, row := range [][3]int{
		{4, 4, 465}, {5, 3, 155}, {5, 5, 3720}, {6, 4, 930}, {6, 6, 22_630}, {7, 3, 930}, {7, 5, 16_275},
		{7, 7, 140_430}, {8, 2, 465}, {8, 4, 5115}, {8, 6, 229_090}, {8, 8, 823_515},
	} {
		want = append(want, design.AbsorbingClass{A: row[0], B: row[1], Elementary: true, Count: int64(row[2])})
	}
	want = append(want, design.AbsorbingClass{A: 8, B: 8, Count: 5580})
	if diff := cmp.Diff(want, absorbingSetsOf(t, c, design.AbsorbingOptions{MaxSize: 8}).Classes); diff != "" {
		t.Error(diff)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	found, err := design.FindAbsorbingSets(ctx, c, design.AbsorbingOptions{MaxSize: 20, Keep: func(a, _ int) bool {
		if a == 7 {
			cancel()
		}
		return false
	}})
	if !errors.Is(err, context.Canceled) || found.ExhaustiveTo < 6 || found.ExhaustiveTo > 7 {
		t.Errorf("a search cut short at size 7 is exhaustive to %d, with error %v", found.ExhaustiveTo, err)
	}
}

// bruteAbsorbingSets tries every subset. It describes each set by its bits.
func bruteAbsorbingSets(c *code.Code, maxSize int) map[uint]string {
	rows := make([]uint, c.M())
	for i := range rows {
		for _, v := range c.Row(i) {
			rows[i] |= 1 << v
		}
	}
	sets := map[uint]string{}
	for set := uint(1); set < 1<<c.N(); set++ {
		if bits.OnesCount(set) > maxSize {
			continue
		}
		balance, b, elementary, reached := make([]int, c.N()), 0, true, set&-set
		for _, row := range rows {
			degree := bits.OnesCount(row & set)
			b, elementary = b+degree%2, elementary && degree <= 2
			for rest := row & set; rest != 0; rest &= rest - 1 {
				balance[bits.TrailingZeros(rest)] += 1 - 2*(degree%2)
			}
		}
		absorbing := true
		for rest := set; rest != 0 && absorbing; rest &= rest - 1 {
			absorbing = balance[bits.TrailingZeros(rest)] > 0
			for _, row := range rows {
				if row&reached != 0 {
					reached |= row & set
				}
			}
		}
		if absorbing && reached == set {
			sets[set] = fmt.Sprint(b, elementary)
		}
	}
	return sets
}

func TestAbsorbingSetsEqualBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	symmetric := 0
	for range 150 {
		s := code.Coupling{Z: 1 + r.IntN(4), TailBiting: r.IntN(2) == 0}
		kappa := 2 + r.IntN(3)
		s.Replicas = 1 + r.IntN(16/kappa/s.Z)
		for range 2 + r.IntN(4) {
			components, powers := make([]int, kappa), make([]int, kappa)
			for j := range kappa {
				components[j], powers[j] = max(r.IntN(8)-1, -1)%3, r.IntN(s.Z)
			}
			s.Partition, s.Lifting = append(s.Partition, components), append(s.Lifting, powers)
		}
		c, size := coupled(t, s), 2+r.IntN(7)
		found := absorbingSetsOf(t, c, design.AbsorbingOptions{MaxSize: size, Keep: func(_, _ int) bool { return true }, Threads: 1 + r.IntN(3)})
		got, images, counted := map[uint]string{}, 0, 0
		for _, set := range found.Sets {
			for shift := range set.Multiplicity {
				mask := uint(0)
				for _, v := range set.Variables {
					mask |= 1 << (v/s.Z*s.Z + (v+shift)%s.Z)
				}
				got[mask] = fmt.Sprint(set.B, set.Elementary)
				images++
			}
			if set.Multiplicity < s.Z {
				symmetric++
			}
		}
		for _, class := range found.Classes {
			counted += int(class.Count)
		}
		if want := bruteAbsorbingSets(c, size); !maps.Equal(got, want) || images != len(want) || counted != len(want) {
			t.Fatalf("%+v up to size %d: %d sets from %d images, counted as %d; want %d", s, size, len(got), images, counted, len(want))
		}
	}
	if symmetric == 0 {
		t.Error("no set had a short orbit")
	}
}
