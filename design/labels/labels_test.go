package labels

import (
	"slices"
	"testing"

	"github.com/scldpc/scldpc/design"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/codefile"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func tannerCode() *code.Code {
	rows := make([][]code.Circulant, 3)
	for i, powers := range [][]int{{1, 2, 4, 8, 16}, {5, 10, 20, 9, 18}, {25, 19, 7, 14, 28}} {
		for j, power := range powers {
			rows[i] = append(rows[i], code.Circulant{Column: j, Shift: power})
		}
	}
	return must(code.NewQuasiCyclic(31, 5, rows))
}

// supportsAWord reports whether the checks that join two of the variables have a solution.
func supportsAWord(c *code.Code, variables []int) bool {
	var rows, labels [][]int
	for i := range c.M() {
		var row, rowLabels []int
		for k, j := range c.Row(i) {
			if at := slices.Index(variables, j); at >= 0 {
				row, rowLabels = append(row, at), append(rowLabels, c.Labels(i)[k])
			}
		}
		if len(row) == 2 {
			rows, labels = append(rows, row), append(labels, rowLabels)
		}
	}
	return must(must(code.NewSparse(len(variables), rows)).WithLabels(c.Field(), labels)).K() > 0
}

// The Tanner code's (4,4) sets are its 8-cycles, and the others up to 7 variables with
// fewer odd checks than variables have several cycles.
func TestTheReportAgreesWithRanks(t *testing.T) {
	for _, q := range []int{4, 64} {
		c, classes, err := Assign(tannerCode(), q)
		if err != nil {
			t.Fatal(err)
		}
		sets, cycles := Class{SetSize: classes[0].SetSize}, Class{CycleLength: 8}
		found := must(design.FindAbsorbingSets(t.Context(), tannerCode(), design.AbsorbingOptions{MaxSize: sets.SetSize, Keep: func(a, b int) bool { return b < a || a == 4 }}))
		for _, set := range found.Sets {
			class := &sets
			if len(set.Variables) == 4 {
				class = &cycles
			}
			class.Found++
			if supportsAWord(c, set.Variables) {
				class.Left++
			}
		}
		if classes[0] != sets || classes[1] != cycles || cycles.Found != 465/31 || sets.Found == 0 {
			t.Errorf("GF(%d): the report is %+v, but ranks give %+v and %+v", q, classes, sets, cycles)
		}
		if q == 64 && sets.Left+cycles.Left > 0 {
			t.Errorf("GF(64) leaves %+v", classes)
		}
	}
}

func TestThePapersCodeLosesEveryShortestCycle(t *testing.T) {
	graph := must(codefile.Builtin("nlm-gd-4-24"))
	c, classes, err := Assign(graph, 4)
	t.Logf("%+v", classes)
	if err != nil || !slices.Contains(classes, Class{CycleLength: 6, Found: 33_728 / 17}) {
		t.Errorf("got %+v, %v", classes, err)
	}
	if last := classes[len(classes)-1]; last.CycleLength != 8 || 100*last.Left > 32*last.Found {
		t.Errorf("chance alone leaves a third of the 8-cycles, and the labels %+v", last)
	}
	again, _, _ := Assign(c, 4)
	for i := range c.BlockRows() {
		if !slices.Equal(c.BlockLabels(i), again.BlockLabels(i)) {
			t.Fatalf("row %d has other labels the second time", i)
		}
	}
}
