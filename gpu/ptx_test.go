//go:build cuda

package gpu_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/scldpc/scldpc/kernels"
)

func entries() []string { return strings.Split(kernels.PTX(), ".visible .entry ")[1:] }

func kernelNames(t *testing.T) (names []string) {
	for _, entry := range entries() {
		name, _, _ := strings.Cut(entry, "(")
		names = append(names, name)
	}
	if len(names) == 0 {
		t.Fatal("the PTX has no kernels")
	}
	return names
}

// The stand-in driver cannot show this: only the PTX says how a card will round.
func TestFloatsRoundAfterEveryOperation(t *testing.T) {
	// The source asks for its own fused operations in inline assembly. The compiler may add none.
	asked := regexp.MustCompile(`// begin inline asm\s*fma\.rn\.f32`)
	loose := regexp.MustCompile(`(?m)^\s*((fma|mad)\.\S*f32|(add|sub|mul|div|sqrt)\.f32|\S*\.(approx|ftz|full)\b)`)
	if found := loose.FindString(asked.ReplaceAllString(kernels.PTX(), "")); found != "" || !strings.Contains(kernels.PTX(), "mul.rn.f32") {
		t.Errorf("the PTX has %q", found)
	}
}

// edgeInstructions counts the instructions of the two loops that visit an edge, for
// one kind of sweep: from each loop's label to its first branch.
func edgeInstructions(entry string, kind int) (count int) {
	instruction := regexp.MustCompile(`(?m)^\s*[a-z@].*;`)
	for _, block := range regexp.MustCompile(`(?m)^\$L__\w+:`).Split(entry, -1) {
		if strings.Contains(block, fmt.Sprint("// edge loop ", kind)) {
			body, _, _ := strings.Cut(block, " bra")
			count += len(instruction.FindAllString(body, -1)) + 1
		}
	}
	return count
}

func TestTheManualCountsWhatThePTXHolds(t *testing.T) {
	manual, err := os.ReadFile("../docs/gpu.md")
	if err != nil {
		t.Fatal(err)
	}
	for i, name := range kernelNames(t) {
		row := fmt.Sprintf("| `%s` | %s |", name, regexp.MustCompile(`\.maxntid (\d+)`).FindStringSubmatch(entries()[i])[1])
		layered, clamped, flooding := edgeInstructions(entries()[i], 0), edgeInstructions(entries()[i], 1), edgeInstructions(entries()[i], 2)+edgeInstructions(entries()[i], 3)
		row += strings.ReplaceAll(fmt.Sprintf(" %d | %d | %d |", layered, clamped, flooding), " 0 |", " |")
		if !strings.Contains(string(manual), row) {
			t.Errorf("docs/gpu.md lacks the row %s", row)
		}
	}
}
