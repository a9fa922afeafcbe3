package flash

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func integral(f func(float64) float64, low, high float64) (sum float64) {
	const pieces = 60
	for i := range pieces {
		sum += quad.Fixed(f, low+(high-low)*float64(i)/pieces, low+(high-low)*float64(i+1)/pieces, 16, nil, 0)
	}
	return sum
}

// The law's definition: a normal density convolved with a two-sided exponential one.
func TestTheDensityIsTheConvolution(t *testing.T) {
	for _, l := range []Level{{1, 0.2, 10, 25}, {0, 0.3, 900, 4}, {-2, 0.05, 3, 3}} {
		for _, z := range []float64{-30, -9, -1, 0, 2, 12, 30} {
			v := l.Mu + z*l.Sigma
			side := func(rate, sign float64) float64 {
				f := func(e float64) float64 {
					normal := (v - sign*e - l.Mu) / l.Sigma
					return math.Exp(-rate*e - normal*normal/2)
				}
				near := min(40/rate, l.Sigma)
				return integral(f, 0, near) + integral(f, near, 45*l.Sigma)
			}
			want := l.Alpha * l.Beta / (l.Alpha + l.Beta) * (side(l.Alpha, 1) + side(l.Beta, -1)) / l.Sigma / math.Sqrt(2*math.Pi)
			if got := l.density(v); !(math.Abs(got/want-1) < 1e-7) {
				t.Errorf("%+v at %g: the density is %g, not %g", l, v, got, want)
			}
		}
	}
}

func TestTheTableIsTheIntegratedDensities(t *testing.T) {
	for _, cycles := range []float64{0, 7000, 30_000} {
		for _, reads := range []int{3, 6, 9} {
			c := must(Options{Reads: reads}.AtCycles(cycles))
			ends := slices.Concat([]float64{-6}, c.Thresholds, []float64{8})
			for bin, masses := range c.Transition {
				for level, got := range masses {
					if want := integral(func(v float64) float64 { return c.Density(v)[level] }, ends[bin], ends[bin+1]); !(math.Abs(got/want-1) < 1e-8) {
						t.Errorf("%g cycles, %d reads: level %d gives bin %d with probability %g, not %g", cycles, reads, level, bin, got, want)
					}
				}
			}
		}
	}
}

// mixedTerms has so many levels, which between them lack each term and each two terms.
func mixedTerms(levels int) *Profile {
	w := Wear{ErasedToHighest: 0.002, ProgrammingErrors: []ProgrammingError{{From: levels - 1, To: 0, Probability: 0.004}}}
	for k := range levels {
		l, terms := Level{Mu: float64(k)}, 1+(k+2)%7
		l.Sigma, l.Alpha, l.Beta = 0.15*float64(terms&1), 7*float64(terms>>1&1), 8*float64(terms>>2)
		w.Levels = append(w.Levels, l)
	}
	return &Profile{Wear: []Wear{w}}
}

// program draws the voltage of a cell that is meant for a level.
func program(random *rand.Rand, w Wear, meant int) float64 {
	level, u := meant, random.Float64()
	for _, e := range append([]ProgrammingError{{0, len(w.Levels) - 1, w.ErasedToHighest}, {1, 2, w.FirstToSecond}}, w.ProgrammingErrors...) {
		if e.From != meant {
			continue
		}
		if u >= 0 && u < e.Probability {
			level = e.To
		}
		u -= e.Probability
	}
	l := w.Levels[level]
	voltage := l.Mu + l.Sigma*random.NormFloat64()
	if l.Alpha > 0 {
		voltage += random.ExpFloat64() / l.Alpha
	}
	if l.Beta > 0 {
		voltage -= random.ExpFloat64() / l.Beta
	}
	return voltage
}

func TestTheTableIsADirectDrawOfVoltages(t *testing.T) {
	const cells = 400_000
	random := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct {
		Options
		cycles float64
	}{
		{Options{Reads: 9}, 27_000},
		{Options{Builtin: Parnell, Reads: 9}, 29_000},
		{Options{Builtin: Parnell, Reads: 6, Page: Lower}, 15_000},
		{Options{Builtin: CaiTLC, Reads: 21}, 2000},
		{Options{Profile: mixedTerms(2), Reads: 5}, 0},
		{Options{Profile: mixedTerms(8), Reads: 14, Page: Middle}, 0},
		{Options{Profile: mixedTerms(16), Reads: 30}, 0},
	} {
		expect := func(what string, count int, expected float64) {
			if !(math.Abs(float64(count)-expected) <= 5*math.Sqrt(expected)+2) {
				t.Errorf("%s, %s: %d were drawn, and %g expected", c.Options, what, count, expected)
			}
		}
		soft := must(c.AtCycles(c.cycles))
		hard := must(Options{Profile: c.Profile, Builtin: c.Builtin}.AtCycles(c.cycles))
		wrong, draws := 0, cells/len(soft.Levels)
		for meant := range soft.Levels {
			counts := make([]int, len(soft.Table))
			stored, _ := soft.Bits(meant)
			for range draws {
				voltage := program(random, soft.Wear, meant)
				bin, _ := slices.BinarySearch(soft.Thresholds, voltage)
				level, _ := slices.BinarySearch(hard.Thresholds, voltage)
				read, _ := soft.Bits(level)
				counts[bin]++
				wrong += bits.OnesCount(uint(stored ^ read))
			}
			for bin, count := range counts {
				expect("cells in a bin", count, float64(draws)*soft.Table[bin][meant])
			}
		}
		_, width := soft.Bits(0)
		expect("raw bit errors", wrong, float64(width*cells)*soft.RBER)
	}
}

func TestLevelsWithAbsentTermsHaveTheirDensities(t *testing.T) {
	for _, l := range mixedTerms(8).Wear[0].Levels {
		for _, span := range [][2]float64{{-3, -1}, {-0.4, 0}, {0, 0.3}, {1, 3}} {
			low, high := l.Mu+span[0], l.Mu+span[1]
			if got, want := l.mass(low, high), integral(l.density, low, high); !(math.Abs(got-want) <= 1e-8*want) {
				t.Errorf("%+v has %g between %g and %g, and its density gives %g", l, got, low, high, want)
			}
		}
	}
}

// The rates come from a separate script, whose thresholds were the whole numbers with the fewest level errors.
func TestParnellsModelHasItsErrorRates(t *testing.T) {
	for _, c := range []struct{ endurances, rber, information float64 }{{1, 9.5e-5, 1.997}, {5, 7.6e-4, 1.985}, {9, 0.0111, 1.870}, {9.75, 0.0238, 1.760}} {
		cell := must(Options{Builtin: Parnell}.AtCycles(3000 * c.endurances))
		if math.Abs(cell.RBER/c.rber-1) > 0.01 || math.Abs(cell.Information-c.information) > 0.001 {
			t.Errorf("%+v: the RBER is %g, with %g bits a cell", c, cell.RBER, cell.Information)
		}
		if back := must(Options{Builtin: Parnell}.AtRBER(cell.RBER)).Cycles; math.Abs(back-cell.Cycles) > 0.01 {
			t.Errorf("%g cycles come back as %g", cell.Cycles, back)
		}
	}
}

func TestGrayMapsAndPages(t *testing.T) {
	for levels, want := range map[int]string{2: "1 0", 4: "11 01 00 10", 8: "111 011 001 101 100 000 010 110"} {
		cell := must(Options{Profile: mixedTerms(levels)}.AtCycles(0))
		for level, label := range strings.Fields(want) {
			if cell.Label(level) != label {
				t.Errorf("level %d of %d stores %s, not %s", level, levels, cell.Label(level), label)
			}
		}
	}
	for page, want := range map[Page]int{Lower: 1, Middle: 2, Upper: 4, Top: 8} {
		changes, gray := 0, usualGrayMap(16)
		for level := range 15 {
			below, _ := gray.bits(page, level)
			above, _ := gray.bits(page, level+1)
			changes += below ^ above
		}
		if changes != want {
			t.Errorf("the %s page of 16 levels changes %d times, not %d", page, changes, want)
		}
	}

	// A map with its two bits exchanged exchanges the pages.
	own := mixedTerms(4)
	own.Gray = []string{"11", "10", "00", "01"}
	got, want := must(Options{Profile: own, Page: Lower}.AtCycles(0)), must(Options{Profile: mixedTerms(4), Page: Upper}.AtCycles(0))
	if got.RBER != want.RBER {
		t.Errorf("the profile's own map gives the RBER %g, not %g", got.RBER, want.RBER)
	}
}

func TestAnErrorThatAStageLacksIsZeroThere(t *testing.T) {
	p := mixedTerms(4)
	p.Wear = append(p.Wear, Wear{Cycles: 100, Levels: p.Wear[0].Levels, ProgrammingErrors: []ProgrammingError{{2, 1, 0.01}}})
	got := must(Options{Profile: p}.AtCycles(50)).ProgrammingErrors
	if want := []ProgrammingError{{3, 0, 0.002}, {2, 1, 0.005}}; !slices.Equal(got, want) {
		t.Errorf("half way the errors are %v, not %v", got, want)
	}
}

func TestUsersProfilesLoad(t *testing.T) {
	for name, levels := range map[string]int{"comment": 4, "gaussian": 4, "levels": 8} {
		cell := must(Options{Profile: must(LoadProfile("testdata/" + name + ".json"))}.AtCycles(3000))
		if len(cell.Table) != levels {
			t.Errorf("%s has %d bins, not %d", name, len(cell.Table), levels)
		}
		// Gaussian levels err at each of three thresholds, from both sides, in one bit of eight. The
		// outer two thresholds are a little off the middle, for the sake of information.
		if want := 6.0 / 8 * normalTail(0.5/0.17); name == "gaussian" && math.Abs(cell.RBER/want-1) > 0.001 {
			t.Errorf("Gaussian levels have the RBER %g, not %g", cell.RBER, want)
		}
	}
}

func TestTemplatesLoadAsTheirProfiles(t *testing.T) {
	for name, cycles := range map[Builtin]float64{Illustrative: 5000, Parnell: 27_000, CaiTLC: 2000} {
		o := Options{Builtin: name}
		got, want := must(Options{Profile: must(parseProfile(must(o.Template())))}.AtCycles(cycles)), must(o.AtCycles(cycles))
		if got.RBER != want.RBER {
			t.Errorf("the template of %s has the RBER %g, not %g", name, got.RBER, want.RBER)
		}
	}
}

func TestNoOtherThresholdsGiveMoreInformation(t *testing.T) {
	random, fewer := rand.New(rand.NewPCG(2, 2)), 0.0
	for _, reads := range []int{3, 6, 9} {
		c := must(Options{Reads: reads}.AtCycles(20_000))
		information := func(thresholds []float64) (sum float64) {
			for ends := edges(thresholds); len(ends) > 1; ends = ends[1:] {
				mass := c.mass(ends[0], ends[1])
				for _, p := range mass {
					sum += p / Levels * math.Log2(max(p, 1e-300)*Levels/(mass[0]+mass[1]+mass[2]+mass[3]))
				}
			}
			return sum
		}
		if math.Abs(information(c.Thresholds)-c.Information) > 1e-12 || c.Information <= fewer {
			t.Errorf("%d reads give %g bits, and claim %g", reads, information(c.Thresholds), c.Information)
		}
		for trial := range 3000 {
			others := slices.Clone(c.Thresholds)
			for i := range others {
				others[i] += math.Pow(10, -float64(trial%12)/3) * random.NormFloat64()
			}
			slices.Sort(others)
			if information(others) > c.Information {
				t.Fatalf("%v is better than %v", others, c.Thresholds)
			}
		}
		fewer = c.Information
	}
}

func TestRBERAndCyclesNameTheSamePoints(t *testing.T) {
	for _, cycles := range []float64{0, 1, 3000, 12_345, 30_000} {
		rates := map[Page]float64{}
		for _, page := range Pages() {
			rates[page] = must(Options{Page: page}.AtCycles(cycles)).RBER
			if back := must(Options{Page: page}.AtRBER(rates[page])).Cycles; math.Abs(back-cycles) > 1e-4 {
				t.Errorf("%s: %g cycles come back as %g", page, cycles, back)
			}
		}
		if math.Abs((rates[Lower]+rates[Upper])/2/rates[Both]-1) > 1e-12 {
			t.Errorf("the pages' rates are %v", rates)
		}
	}
	for _, rber := range []float64{0, -1, 1e-12, 0.4, math.NaN()} {
		if _, err := (Options{}).AtRBER(rber); err == nil || !strings.Contains(err.Error(), "cannot reach") {
			t.Errorf("RBER %g: got %v", rber, err)
		}
	}
}

func TestSenselessProfilesNameTheCause(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{`"mu": 1.01`, `"mu": 2.5`, "at 3000 cycles, the levels are out of order: level 2"},
		{`"sigma": 0.23`, `"sigma": -0.23`, "level 0 has sigma = -0.23"},
		{`"alpha": 22, `, ``, `level 0 differs from the stage at 0 cycles in having "alpha"`},
		{`, "sigma": 0.20, "alpha": 22, "beta": 18`, ``, "level 0 has no spread"},
		{`"first_to_second": 1e-6`, `"programming_errors": [{"from": 1, "to": 4, "probability": 0.1}]`, "outside the cell"},
		{`"first_to_second": 1e-6`, `"programming_errors": [{"from": 1, "to": 1, "probability": 0.1}]`, "is no error"},
		{`"first_to_second": 1e-6`, `"programming_errors": [{"from": 0, "to": 3, "probability": 0.1}]`, "given twice"},
		{`"first_to_second": 1e-6`, `"programming_errors": [{"from": 0, "to": 2, "probability": 0.5}]`, "must be below 0.5"},
		{`"first_to_second": 1e-6`, `"programming_errors": [{"from": 0, "to": 2, "probability": -1}]`, "has the probability -1"},
		{`"first_to_second": 1e-6`, `"programming_errors": [{"to": 2, "probability": 0.1}]`, `lacks its "from"`},
		{`"wear"`, `"gray": ["11", "01", "00"], "wear"`, "3 entries"},
		{`"wear"`, `"gray": ["11", "01", "00", "1"], "wear"`, "it needs 2 bits"},
		{`"wear"`, `"gray": ["11", "01", "00", "01"], "wear"`, "both level 1 and level 3"},
		{`"mu": -0.40, `, ``, `level 0 has no "mu"`},
		{`"cycles": 10000`, `"cycles": 100`, "rising cycles"},
		{`4e-3`, `4`, "first_to_second is 4"},
		{`"sigma": 0.20`, `"sigme": 0.20`, `unknown field "sigme"`},
		{`"sigma": 0.20`, `"sigma": "x"`, "line 6"},
		{`"sigma": 0.20`, `"sigma": 0,20`, "line 6"},
		{`{"mu": 1.00, "sigma": 0.07, "alpha": 45, "beta": 35},`, ``, "there are 3 levels"},
		{illustrative, `{}`, "no stage"},
		{illustrative, ``, "ends before"},
	} {
		if _, err := parseProfile(strings.Replace(illustrative, c.from, c.to, 1)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s: got %v, want %q", c.to, err, c.want)
		}
	}
}

// Levels that never meet, that lie on top of each other, or that are measured in other units.
func TestExtremeProfilesGiveATable(t *testing.T) {
	for _, scale := range [][2]float64{{1, 1e-4}, {1, 50}, {1e6, 1e5}} {
		var w Wear
		for k := range Levels {
			w.Levels = append(w.Levels, Level{float64(k) * scale[0], scale[1], 10 / scale[1], 5 / scale[1]})
		}
		c := must(Options{Profile: &Profile{Wear: []Wear{w}}, Reads: 9}.AtCycles(0))
		total := 0.0
		for _, mass := range c.Transition {
			total += mass[0] + mass[1] + mass[2] + mass[3]
		}
		if !(math.Abs(total-Levels) < 1e-9) || !slices.IsSorted(c.Thresholds) || scale[1] < 1 && c.RBER > 1e-100 {
			t.Errorf("at the scales %v, the cell is %+v", scale, c)
		}
	}
}
