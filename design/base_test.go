package design

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/scldpc/scldpc/host/code"
)

func protograph(components ...[][]int) *code.Protograph {
	return &code.Protograph{Components: components}
}

func ar4ja() *code.Protograph {
	p := protograph([][]int{{1, 2, 0, 0, 0}, {0, 3, 1, 1, 1}, {0, 1, 2, 1, 2}})
	p.Punctured = []int{1}
	return p
}

func randomCounts(r *rand.Rand, gamma, kappa, most int) [][]int {
	counts := make([][]int, gamma)
	for i := range counts {
		for j := range kappa {
			counts[i] = append(counts[i], r.IntN(most+1))
			if j%gamma == i {
				counts[i][j] = max(counts[i][j], 1)
			}
		}
	}
	return counts
}

// cyclesByWalking counts the cycles of a matrix from its rows alone, one at a time.
func cyclesByWalking(c *code.Code, length int) (count int64) {
	adjacent := make([][]int, c.N()+c.M())
	for i := range c.M() {
		for _, j := range c.Row(i) {
			adjacent[j], adjacent[c.N()+i] = append(adjacent[j], c.N()+i), append(adjacent[c.N()+i], j)
		}
	}
	var walk func(path []int)
	walk = func(path []int) {
		for _, next := range adjacent[path[len(path)-1]] {
			if len(path) == length && next == path[0] {
				count++
			}
			if len(path) < length && next > path[0] && !slices.Contains(path, next) {
				walk(append(path, next))
			}
		}
	}
	for root := range c.N() {
		walk(append(make([]int, 0, length), root))
	}
	return count / 2
}

// componentsOf counts, for the first bit of each column of the first replica, its checks in each
// row and component.
func componentsOf(c *code.Code, o Options, gamma, kappa, memory int) [][][]int {
	components := make([][][]int, memory+1)
	for k := range components {
		for range gamma {
			components[k] = append(components[k], make([]int, kappa))
		}
	}
	for row := range c.M() {
		for _, bit := range c.Row(row) {
			if bit < kappa*o.Z && bit%o.Z == 0 {
				components[row/o.Z/gamma][row/o.Z%gamma][bit/o.Z]++
			}
		}
	}
	return components
}

func TestDesignsLiftTheirBaseAndAreCountedExactly(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 0))
	for trial := range 36 {
		gamma, memory := 1+r.IntN(2), r.IntN(3)
		kappa := gamma + 1
		o := Options{Z: 6, Effort: 1e-4, Seed: uint64(trial), Threads: 1, Prelift: 3 * (trial / 2 % 2)}
		o.Powers = []Powers{Repeating, Varying}[trial/4%2]
		o.Ensemble = Ensemble{Base: protograph(randomCounts(r, gamma, kappa, 3)), Memory: memory, Replicas: 3, TailBiting: trial%3 == 0}
		if trial%2 == 1 {
			o.Base = protograph()
			for range memory + 1 {
				o.Base.Components = append(o.Base.Components, randomCounts(r, gamma, kappa, 1))
			}
		}
		result, err := New(t.Context(), o)
		if err != nil {
			t.Fatalf("trial %d: %v", trial, err)
		}
		c := result.Code
		got := componentsOf(c, o, gamma, kappa, memory)
		for k := range gamma * kappa {
			i, j := k/kappa, k%kappa
			var counts, given []int
			for _, component := range got {
				counts = append(counts, component[i][j])
			}
			for _, component := range o.Base.Components {
				given = append(given, component[i][j])
			}
			if len(given) == 1 {
				sum := 0
				for _, count := range counts {
					sum += count
				}
				if slices.Max(counts) > (sum+memory)/(memory+1) {
					t.Fatalf("trial %d: the edges of entry (%d, %d) crowd together, as %v", trial, i, j, counts)
				}
				counts = []int{sum}
			}
			if !slices.Equal(counts, given) {
				t.Fatalf("trial %d: entry (%d, %d) has the edges %v, want %v", trial, i, j, counts, given)
			}
		}
		counts, err := CountCycles(t.Context(), c, 1)
		want := [3]int64{cyclesByWalking(c, 4), cyclesByWalking(c, 6), cyclesByWalking(c, 8)}
		if err != nil || [3]int64{counts.Cycles4, counts.Cycles6, counts.Cycles8} != want {
			t.Fatalf("trial %d: counted %+v, %v; want %v", trial, counts, err, want)
		}
	}
}

func TestAnnealingABaseReachesItsGirth(t *testing.T) {
	half := [][]int{{1, 1}}
	for _, test := range []struct {
		name  string
		o     Options
		girth int
	}{
		// Three parallel edges make 6-cycles whatever their powers, until those vary or a prelift parts them.
		{"(3, 6) chain, repeating", Options{Ensemble: Ensemble{Base: protograph(half, half, half), Replicas: 10}, Z: 40, Powers: Repeating}, 6},
		{"(3, 6) chain", Options{Ensemble: Ensemble{Base: protograph(half, half, half), Replicas: 10}, Z: 64}, 10},
		{"AR4JA", Options{Ensemble: Ensemble{Base: ar4ja()}, Z: 128}, 6},
		{"AR4JA, prelifted", Options{Ensemble: Ensemble{Base: ar4ja()}, Z: 128, Prelift: 4}, 8},
		{"coupled AR4JA", Options{Ensemble: Ensemble{Base: ar4ja(), Memory: 2, Replicas: 8}, Z: 32}, 8},
	} {
		test.o.Effort, test.o.Threads = 0.003, 1
		result, err := New(t.Context(), test.o)
		if err != nil {
			t.Fatal(test.name, err)
		}
		c := result.Code
		counts, _ := CountCycles(t.Context(), c, 1)
		if counts.Girth < test.girth {
			t.Errorf("%s: the girth is %d, want %d", test.name, counts.Girth, test.girth)
		}
		for bit := range c.N() {
			unsent := slices.Contains(test.o.Base.Punctured, bit/test.o.Z%len(test.o.Base.Components[0][0]))
			if _, found := slices.BinarySearch(c.Punctured(), bit); found != unsent {
				t.Fatalf("%s: bit %d is punctured: %t", test.name, bit, found)
			}
		}
	}
}

func TestABaseOfOnesGivesTheUsualDesign(t *testing.T) {
	o := Options{Ensemble: Ensemble{Gamma: 3, Kappa: 7, Memory: 2, Replicas: 5}, Z: 7, Effort: 1e-3}
	want, _ := New(t.Context(), o)
	o.Gamma, o.Kappa, o.Base = 0, 0, protograph(slices.Repeat([][]int{slices.Repeat([]int{1}, 7)}, 3))
	got, err := New(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	for i := range want.Code.BlockRows() {
		if !slices.Equal(got.Code.BlockRow(i), want.Code.BlockRow(i)) {
			t.Fatalf("block row %d differs", i)
		}
	}
}

// A row of zeros changes no count, but takes the base matrix from the paper's formulas to enumeration.
func TestGradeOnABaseAgreesWithTheFormulas(t *testing.T) {
	ones := slices.Repeat([][]int{{1, 1, 1, 1}}, 3)
	for _, name := range []string{"cycle4", "cycle6", "cycle8", "2-1-2", "2-2-2"} {
		object, _ := NamedObject(name)
		o := GradeOptions{Ensemble: Ensemble{Gamma: 3, Kappa: 4, Memory: 2}, Objects: []Object{object}, Evaluate: []float64{0.5, 0.2, 0.3}}
		want, _ := Grade(t.Context(), o)
		o.Ensemble = Ensemble{Base: protograph(append(slices.Clone(ones), make([]int, 4))), Memory: 2}
		got, err := Grade(t.Context(), o)
		if err != nil || math.Abs(got.Value/want.Value-1) > 1e-9 {
			t.Errorf("%s: the value is %g, %v; want %g", name, got.Value, err, want.Value)
		}
	}
}

// Three parallel edges a, b, c close the 4-cycles abab in 3 ways and abac in 3. They survive
// if a = b, and if 2a = b + c.
func TestGradeCountsParallelEdges(t *testing.T) {
	object, _ := NamedObject("cycle4")
	o := GradeOptions{Ensemble: Ensemble{Base: protograph([][]int{{3}}), Memory: 2}, Objects: []Object{object}, Evaluate: []float64{0.5, 0.2, 0.3}}
	equal, midway := 0.25+0.04+0.09, 0.125+0.008+0.027+2*0.5*0.2*0.3
	got, err := Grade(t.Context(), o)
	if want := 3*equal + 3*midway; err != nil || math.Abs(got.Value-want) > 1e-9 {
		t.Errorf("the value is %g, %v; want %g", got.Value, err, want)
	}
}

func TestBadBasesAreRefused(t *testing.T) {
	half := [][]int{{1, 1}}
	chain := Ensemble{Base: protograph(half, half), Replicas: 4}
	for cause, o := range map[string]Options{
		"is empty":                 {Ensemble: Ensemble{Base: protograph()}},
		"must be 1×2":              {Ensemble: Ensemble{Base: protograph(half, [][]int{{1}})}},
		"has the entry -1":         {Ensemble: Ensemble{Base: protograph([][]int{{1, -1}})}},
		"column 1 of the base":     {Ensemble: Ensemble{Base: protograph([][]int{{2, 0}})}},
		"more columns than rows":   {Ensemble: Ensemble{Base: protograph([][]int{{2}, {1}})}},
		"punctured column 2":       {Ensemble: Ensemble{Base: &code.Protograph{Components: [][][]int{half}, Punctured: []int{2}}}},
		"every column":             {Ensemble: Ensemble{Base: &code.Protograph{Components: [][][]int{half}, Punctured: []int{0, 1}}}},
		"contradict":               {Ensemble: Ensemble{Base: ar4ja(), Gamma: 4}},
		"make a memory of 1":       {Ensemble: Ensemble{Base: chain.Base, Memory: 2}},
		"takes no pattern":         {Ensemble: Ensemble{Base: chain.Base, Pattern: []int{0, 1}}},
		"z must be at least 9":     {Ensemble: Ensemble{Base: protograph([][]int{{9, 1}})}},
		"prelift must be at least": {Ensemble: Ensemble{Base: ar4ja()}, Prelift: 2},
		"divide z":                 {Ensemble: chain, Prelift: 3},
		"use the method anneal":    {Ensemble: chain, Method: AOCPO},
		"use the objective cycles": {Ensemble: chain, Objective: Objects},
		"can change nothing":       {Ensemble: chain, Spread: new(1.0)},
	} {
		o.Z = 8
		_, err := New(t.Context(), o)
		if !errors.As(err, new(OptionError)) || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want a refusal that says %q", err, cause)
		}
	}
}
