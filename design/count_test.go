package design_test

import (
	"testing"

	"github.com/scldpc/scldpc/design"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/codefile"
)

func builtin(tb testing.TB, name string) *code.Code {
	tb.Helper()
	c, err := codefile.Builtin(name)
	if err != nil {
		tb.Fatal(err)
	}
	return c
}

func cyclesOf(tb testing.TB, c *code.Code) design.CycleCounts {
	tb.Helper()
	counts, err := design.CountCycles(tb.Context(), c, 0)
	if err != nil {
		tb.Fatal(err)
	}
	return counts
}

func objectsOf(tb testing.TB, c *code.Code) [4]int64 {
	tb.Helper()
	n, err := design.CountObjects(tb.Context(), c, 0)
	if err != nil {
		tb.Fatal(err)
	}
	return [4]int64{n.Objects212, n.Objects213, n.Objects222, n.Objects313}
}

// The figures come from a separate enumeration of paths in each expanded graph.
// The paper's Table II has the same 2-1-2, 2-1-3 and 3-1-3 counts.
func TestCountsOfThePapersCodes(t *testing.T) {
	for _, want := range []struct {
		name       string
		six, eight int64
		objects    [4]int64
	}{
		{"gd-4-29", 0, 533_716, [4]int64{}},
		{"unf-4-29", 0, 1_098_230, [4]int64{}},
		{"nlm-gd-4-24", 33_728, 4_885_834, [4]int64{1_751, 1_162_035, 712_742, 125_869_717}},
		{"nlm-tc-4-24", 32_130, 4_909_583, [4]int64{4_301, 1_125_400, 727_651, 126_903_436}},
		{"nlm-unf-4-24", 57_698, 6_319_274, [4]int64{7_293, 2_615_297, 1_193_893, 208_425_933}},
		{"bsc-gd-4-24", 34_459, 4_899_723, [4]int64{1_802, 1_212_100, 725_543, 126_514_918}},
		{"bsc-tc-4-24", 33_218, 4_907_611, [4]int64{4_097, 1_139_000, 719_882, 126_434_525}},
		{"bsc-unf-4-24", 57_698, 6_319_274, [4]int64{7_293, 2_615_297, 1_193_893, 208_425_933}},
		{"mr-gd-4-20", 8_619, 951_353, [4]int64{338, 238_160, 135_707, 19_638_372}},
		{"mr-tc-4-20", 10_088, 974_064, [4]int64{1_404, 262_509, 140_686, 20_571_499}},
		{"mr-unf-4-20", 14_105, 1_270_373, [4]int64{2_860, 540_865, 233_324, 34_362_393}},
	} {
		c := builtin(t, want.name)
		cycles := design.CycleCounts{Girth: 6, Cycles6: want.six, Cycles8: want.eight}
		if want.six == 0 {
			cycles.Girth = 8
		} else if got := objectsOf(t, c); got != want.objects {
			t.Errorf("%s: objects %v, want %v", want.name, got, want.objects)
		}
		if got := cyclesOf(t, c); got != cycles {
			t.Errorf("%s: %+v, want %+v", want.name, got, cycles)
		}
	}
}

// The manual makes these claims for the built-in designs.
func TestBuiltinDesigns(t *testing.T) {
	if n := cyclesOf(t, builtin(t, "anneal-4-29")); n.Girth != 8 || n.Cycles8 > 400_000 {
		t.Errorf("anneal-4-29: %+v", n)
	}
	for name, papers := range map[string][4]int64{
		"anneal-4-20": {338, 238_160, 135_707, 19_638_372},
		"anneal-4-24": {1_802, 1_212_100, 725_543, 126_514_918},
	} {
		for k, count := range objectsOf(t, builtin(t, name)) {
			if count >= papers[k] {
				t.Errorf("%s has %d of an object, and the paper's code %d", name, count, papers[k])
			}
		}
	}
	for name, papers := range map[string]string{"tuned-4-20": "mr-gd-4-20", "tuned-4-24": "bsc-gd-4-24", "tuned-4-29": "gd-4-29"} {
		c, rival := builtin(t, name), builtin(t, papers)
		if c.N() != rival.N() || c.K() != rival.K() || cyclesOf(t, c).Cycles4 > 0 {
			t.Errorf("%s is a (%d, %d) code with %+v, and the paper's is (%d, %d)", name, c.N(), c.K(), cyclesOf(t, c), rival.N(), rival.K())
		}
	}
	for _, name := range []string{"anneal-4-20", "anneal-4-24", "wide-4-20", "wide-4-24"} {
		if found := absorbingSetsOf(t, builtin(t, name), design.AbsorbingOptions{MaxSize: 7}); len(found.Classes) > 0 {
			t.Errorf("%s has the absorbing sets %+v", name, found.Classes)
		}
	}
}

func BenchmarkCountCycles(b *testing.B) {
	c := builtin(b, "bsc-unf-4-24")
	for b.Loop() {
		cyclesOf(b, c)
	}
}

func BenchmarkCountObjects(b *testing.B) {
	c := builtin(b, "bsc-unf-4-24")
	for b.Loop() {
		objectsOf(b, c)
	}
}
