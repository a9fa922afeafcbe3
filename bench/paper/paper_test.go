package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var program string

func TestMain(m *testing.M) {
	folder, err := os.MkdirTemp("", "paper")
	if err != nil {
		panic(err)
	}
	program = filepath.Join(folder, "scldpc.exe")
	status := 1
	if printed, err := exec.Command("go", "build", "-o", program, "../../cmd/scldpc").CombinedOutput(); err != nil {
		fmt.Printf("cannot build scldpc: %v\n%s", err, printed)
	} else {
		status = m.Run()
	}
	_ = os.RemoveAll(folder)
	os.Exit(status)
}

func testTool(t *testing.T, log io.Writer) *tool {
	t.Helper()
	tool, err := newTool(program, t.TempDir(), 0, log)
	if err != nil {
		t.Fatal(err)
	}
	return tool
}

// Of Table II, three columns are the counts of the paper's own matrices, and two are not.
func TestTableIIAgainstThePaper(t *testing.T) {
	tab := tableII
	tab.rows = slices.DeleteFunc(slices.Clone(tab.rows), func(r row) bool { return r.published == nil })
	if len(tab.rows) != 9 {
		t.Fatalf("the paper has 9 rows, not %d", len(tab.rows))
	}
	counted, err := tab.count(t.Context(), testTool(t, io.Discard))
	if err != nil {
		t.Fatal(err)
	}
	// Where the paper differs, these are the counts of a separate enumeration of paths.
	enumerated := map[string]map[string]int64{
		"nlm-gd-4-24":  {"cycles-6": 33_728, "2-2-2": 712_742},
		"nlm-tc-4-24":  {"cycles-6": 32_130, "2-2-2": 727_651},
		"nlm-unf-4-24": {"cycles-6": 57_698, "2-2-2": 1_193_893},
		"bsc-gd-4-24":  {"cycles-6": 34_459, "2-2-2": 725_543},
		"bsc-tc-4-24":  {"cycles-6": 33_218, "2-2-2": 719_882},
		"bsc-unf-4-24": {"cycles-6": 57_698, "2-2-2": 1_193_893},
		"mr-gd-4-20":   {"cycles-6": 8_619, "2-2-2": 135_707},
		"mr-tc-4-20":   {"cycles-6": 10_088, "2-2-2": 140_686},
		"mr-unf-4-20":  {"cycles-6": 14_105, "2-2-2": 233_324},
	}
	for i, r := range tab.rows {
		for j, c := range tab.columns {
			want, differs := enumerated[r.code][c.title]
			if !differs {
				want = r.published[j]
			}
			if got := c.of(counted[i]); got != want {
				t.Errorf("%s, %s: counted %d, want %d", r.code, c.title, got, want)
			}
		}
	}
}

// A misspelt name or flag would otherwise show only many minutes into a run.
func TestEveryCurveRuns(t *testing.T) {
	tool := testTool(t, io.Discard)
	builtin, err := tool.run(t.Context(), "codes")
	if err != nil {
		t.Fatal(err)
	}
	check := func(code string) {
		if !bytes.Contains(builtin, []byte("\n"+code+" ")) && !slices.ContainsFunc(recipes, func(r recipe) bool { return r.file == code }) {
			t.Errorf("%s is neither built in nor designed", code)
		}
	}
	for _, tab := range tables {
		for _, r := range tab.rows {
			check(r.code)
		}
	}
	for _, f := range figures {
		for _, c := range f.curves {
			check(c.code)
		}
		c := f.curves[0]
		if strings.HasSuffix(c.code, ".json") {
			c.code = "mr-gd-4-20"
		}
		f.frames, f.curves = 1, []curve{{code: c.code, counted: c.counted[:1]}}
		if points, err := f.measure(t.Context(), tool, quick); err != nil || points[0][0].Frames != 1 {
			t.Errorf("%s: want one frame, got %v, %v", f.name, points, err)
		}
	}
}

var tiny = study{
	recipes: []recipe{{"tiny.json", "--gamma 3 --kappa 7 --memory 1 --z 7 --replicas 4" + unf, 5}},
	tables:  []table{{title: "Cycles", columns: tableI.columns, rows: []row{{"gd-4-29", []int64{0, 528_090}}}}},
	figures: []figure{{
		name: "tiny", title: "Tiny", frames: 1600, effort: 0.002,
		curves: []curve{{"tiny.json", []float64{0, 12}, []float64{9}}},
	}},
}

func TestATinyStudy(t *testing.T) {
	var log strings.Builder
	tool := testTool(t, &log)
	run := func(d depth) (report string) {
		t.Helper()
		log.Reset()
		if err := tiny.run(t.Context(), tool, d); err != nil {
			t.Fatal(err)
		}
		file, err := os.ReadFile(tool.path(d.name, reportFile))
		if err != nil {
			t.Fatal(err)
		}
		return string(file)
	}
	wantIn := func(report string, patterns ...string) {
		t.Helper()
		for _, pattern := range patterns {
			if !regexp.MustCompile(pattern).MatchString(report) {
				t.Errorf("nothing matches %s in\n%s", pattern, report)
			}
		}
	}
	wantRuns := func(designs, simulations, floors int) {
		t.Helper()
		for command, want := range map[string]int{"design": designs, "simulate": simulations, "floor": floors} {
			if got := strings.Count(log.String(), "scldpc "+command); got != want {
				t.Errorf("%s ran %d times, want %d:\n%s", command, got, want, &log)
			}
		}
	}

	// With no errors in n frames, the bound is 1 − 0.025^(1/n).
	wantIn(run(quick), `\| 0 \(=\) \| 533,716 \(528,090\) \|`, `\| 0 \| \S+ \(20\) \|`, `\| 12 \| < 3.6e-2 \(0\) \|`)
	wantRuns(5, 2, 0)

	report := run(full)
	wantIn(report, `\| 0 \| \S+ \(60\) \|`, `\| 9 \| \S+ \(\S+ to \S+\)`, `\| 12 \| < 2.3e-3 \(0\) \|`)
	wantRuns(0, 2, 1)
	if picture, err := os.ReadFile(tool.path(full.name, "tiny.png")); err != nil || !bytes.HasPrefix(picture, []byte("\x89PNG")) {
		t.Errorf("no picture: %v", err)
	}

	if again := run(full); again != report {
		t.Errorf("a second run gives\n%s\nnot\n%s", again, report)
	}
	wantRuns(0, 0, 0)

	wantIn(run(full.times(2)), `\| 0 \| \S+ \(120\) \|`, `--frames 3200`, `--effort 0.004`)

	// A design that is gone is made again, and another build trusts no answer.
	if err := os.Remove(tool.path("tries", "2-tiny.json")); err != nil {
		t.Fatal(err)
	}
	run(full)
	wantRuns(1, 0, 0)
	tool.build[0]++
	if again := run(full); again != report {
		t.Errorf("from the results file, a run gives\n%s\nnot\n%s", again, report)
	}
	wantRuns(5, 2, 1)
}

func TestOneFigureTakesOnlyItsOwnDesigns(t *testing.T) {
	part := study{recipes, tables, figures}.only(regexp.MustCompile("3-7"))
	if len(part.figures) != 1 || len(part.tables) != 0 || !slices.Equal(part.recipes, recipes[:3]) {
		t.Errorf("got %+v", part)
	}
}

func TestTheBestSeedIsKept(t *testing.T) {
	tool, r := testTool(t, io.Discard), tiny.recipes[0]
	d, err := r.design(t.Context(), tool)
	if err != nil {
		t.Fatal(err)
	}
	kept, err := ask[counts](t.Context(), tool, "analyze "+r.file)
	if err != nil {
		t.Fatal(err)
	}
	cycles := func(c counts) []int64 { return []int64{c.Cycles4, c.Cycles6, c.Cycles8} }
	worse := 0
	for _, other := range d.tries {
		switch slices.Compare(cycles(other.counts), cycles(kept)) {
		case -1:
			t.Errorf("seed %d has %v cycles, but the code that was kept has %v", other.seed, cycles(other.counts), cycles(kept))
		case 1:
			worse++
		}
	}
	if worse == 0 {
		t.Error("the seeds do not differ, so no choice was tested")
	}
}

func TestAFailureNamesTheCommandAndItsCause(t *testing.T) {
	tool := testTool(t, io.Discard)
	for range 2 { // and is not kept as an answer
		_, err := ask[point](t.Context(), tool, "simulate gd-4-29 --at 2 --channel smoke")
		if err == nil || !strings.Contains(err.Error(), "scldpc simulate") || !strings.Contains(err.Error(), "awgn") {
			t.Errorf("got %v", err)
		}
	}
}
