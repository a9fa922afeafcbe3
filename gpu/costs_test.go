//go:build cuda && nvidia

package gpu

// These tests put the PTX through NVIDIA's assembler and disassembler. make kernel-costs runs them.

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels"
)

const (
	tools12 = "../bin/nvidia/12/nvidia/cuda_nvcc/bin/"
	tools13 = "../bin/nvidia/13/nvidia/cu13/bin/"
)

// The regions of kernels/cuda/platform.cuh.
const (
	uncounted = iota
	onCheck
	onEdges
	onSamples
	regions
)

// drawsAtOnce is the number of bits that the sampler's region draws.
const drawsAtOnce = 8

var (
	regionMark = regexp.MustCompile(`// region (\d)`)
	ptxLabel   = regexp.MustCompile(`^(\$L__\w+):`)
	ptxBranch  = regexp.MustCompile(`^\s*(@\S+\s+)?bra(?:\.uni)?\s+(\S+);`)
	ptxExit    = regexp.MustCompile(`^\s*ret;`)
	ptxWork    = regexp.MustCompile(`^\s*[a-z@].*;`)
)

// withRegionsAsLines gives each instruction of the PTX a source line, which is 1 more than the
// last region marked on the way to it. ptxas passes those on to the machine code.
func withRegionsAsLines(ptx string) string {
	lines := strings.Split(ptx, "\n")
	labels := map[string]int{}
	for i, line := range lines {
		found := ptxLabel.FindStringSubmatch(line)
		if found != nil {
			labels[found[1]] = i
		}
	}
	visited := make([]bool, len(lines))
	var follow func(start, region int)
	follow = func(start, region int) {
		for i := start; !visited[i]; i++ {
			visited[i] = true
			line := lines[i]
			found := regionMark.FindStringSubmatch(line)
			if found != nil {
				region = number(found[1])
			}
			if ptxWork.MatchString(line) {
				lines[i] = fmt.Sprintf(".loc 1 %d 0\n%s", region+1, line)
			}
			branch := ptxBranch.FindStringSubmatch(line)
			if branch != nil {
				defer follow(labels[branch[2]], region)
			}
			if ptxExit.MatchString(line) || branch != nil && branch[1] == "" {
				return
			}
		}
	}
	for i, line := range lines {
		if strings.HasPrefix(line, ".visible .entry") {
			follow(i, uncounted)
		}
	}
	return strings.Join(lines, "\n") + "\n.file 1 \"regions\"\n"
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits) // a pattern has matched them
	return n
}

// A cost is what a kernel takes on one kind of card.
type cost struct {
	name                  string
	registers, spillBytes int
	generic               int          // loads and stores that could be of any memory
	instructions          [regions]int // in its machine code
	heldChunks, slots     int
}

// perEdge counts the instructions that grow with a check's degree, for one frame.
func (c cost) perEdge() float64 {
	return float64(c.instructions[onEdges]) / float64(c.heldChunks*chunkEdges*c.slots)
}

func (c cost) perCheck() float64 { return float64(c.instructions[onCheck]) / float64(c.slots) }

func (c cost) perSample() float64 { return float64(c.instructions[onSamples]) / drawsAtOnce }

// perEdgeOf also counts the work for each check, the padding and the idle lanes of a plan.
func (c cost) perEdgeOf(t *testing.T, p *plan.Plan, k kernel) float64 {
	s, err := newSchedule(p.Graph, newBlockLayout(p, k))
	if err != nil {
		t.Fatal(err)
	}
	ofLane := float64(s.chunks*chunkEdges)*c.perEdge() + float64(len(s.groupsByDegree()))*c.perCheck()
	return warp * ofLane / float64(len(s.graph.Edges))
}

func (c cost) row() string {
	if c.heldChunks == 0 {
		return fmt.Sprintf("| `%s` | %d | %d | | |", c.name, c.registers, c.spillBytes)
	}
	return fmt.Sprintf("| `%s` | %d | %d | %.1f | %.0f |", c.name, c.registers, c.spillBytes, c.perEdge(), c.perCheck())
}

func tool(t *testing.T, path string, arguments ...string) string {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), path, arguments...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", path, err, output)
	}
	return string(output)
}

var (
	sassLine        = regexp.MustCompile(`//## File "[^"]*", line (\d+)`)
	sassInstruction = regexp.MustCompile(`^\s*/\*[0-9a-f]+\*/\s+(?:@\S+\s+)?(\w+)`)
)

func costsOn(t *testing.T, architecture string) []cost {
	folder := t.TempDir()
	source, binary := filepath.Join(folder, "kernels.ptx"), filepath.Join(folder, "kernels.cubin")
	if err := os.WriteFile(source, []byte(withRegionsAsLines(kernels.PTX())), 0o666); err != nil {
		t.Fatal(err)
	}
	said := tool(t, tools13+"ptxas", "--verbose", "--generate-line-info", "--gpu-name", architecture, source, "-o", binary)
	listing := tool(t, tools13+"nvdisasm", "--print-code", "--print-line-info", "--no-dataflow", binary)

	var costs []cost
	for _, entry := range strings.Split(kernels.PTX(), ".visible .entry ")[1:] {
		name, _, _ := strings.Cut(entry, "(")
		usage := regexp.MustCompile(`(?s)properties for ` + name + `\n.*?(\d+) bytes spill stores.*?Used (\d+) registers`).FindStringSubmatch(said)
		if usage == nil {
			t.Fatalf("ptxas says nothing of %s:\n%s", name, said)
		}
		c := cost{name: name, spillBytes: number(usage[1]), registers: number(usage[2]), slots: number(name[len(name)-1:])}
		c.heldChunks = strings.Count(entry, fmt.Sprint("// region ", onEdges)) / 2 // one mark up, and one down

		_, code, _ := strings.Cut(listing, "\n.text."+name+":")
		code, _, _ = strings.Cut(code, "\n.text.")
		region := uncounted
		for line := range strings.Lines(code) {
			found := sassLine.FindStringSubmatch(line)
			if found != nil {
				region = number(found[1]) - 1
			}
			found = sassInstruction.FindStringSubmatch(line)
			if found != nil {
				c.instructions[region]++
				if found[1] == "LD" || found[1] == "ST" {
					c.generic++
				}
			}
		}
		marksEdges := !strings.HasPrefix(name, fftQSPA.name) && !strings.HasPrefix(name, bitFlipping.name)
		if c.instructions[onEdges] == 0 && marksEdges {
			t.Fatalf("found no work on edges in %s", name)
		}
		costs = append(costs, c)
	}
	return costs
}

func TestKernelCosts(t *testing.T) {
	for _, architecture := range []string{"sm_75", "sm_80", "sm_89", "sm_90", "sm_120"} {
		t.Run(architecture, func(t *testing.T) {
			t.Parallel()
			costs := costsOn(t, architecture)
			rows := []string{"| kernel | registers | bytes spilt | an edge | a check |"}
			for _, c := range costs {
				rows = append(rows, c.row())
				if c.spillBytes > 0 {
					t.Errorf("%s spills %d bytes", c.name, c.spillBytes)
				}
				if c.generic > 0 {
					t.Errorf("%s has %d generic loads and stores", c.name, c.generic)
				}
			}
			rows = append(rows, "", "| decoder on gd-4-29 | an edge, all told | a bit sampled |")
			rows = append(rows, rowsOfAWholeCode(t, costs, architecture == "sm_80")...)
			t.Log("\n" + strings.Join(rows, "\n"))
			if architecture == "sm_80" {
				expectInManual(t, slices.DeleteFunc(rows, func(row string) bool { return !strings.HasPrefix(row, "| `") }))
			}
		})
	}
}

// rowsOfAWholeCode gives the costs on gd-4-29, and if bounded is set holds them to their limits.
func rowsOfAWholeCode(t *testing.T, costs []cost, bounded bool) (rows []string) {
	code, err := codefile.Builtin("gd-4-29")
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		settings decoder.Settings
		most     float64 // instructions an edge
	}{
		{decoder.Settings{}, 8},
		{decoder.Settings{Precision: decoder.Float32}, 27},
		{decoder.Settings{Rule: decoder.SumProduct}, 60},
	} {
		p, err := plan.New(plan.Task{Code: code, Channel: channel.Channel{Kind: channel.AWGN, At: 2.6}, Decoder: test.settings})
		if err != nil {
			t.Fatal(err)
		}
		const sharedBytes = 163 << 10
		fitting, err := kernelsFor(p, sharedBytes)
		if err != nil {
			t.Fatal(err)
		}
		k := fitting[0]
		c := costs[slices.IndexFunc(costs, func(c cost) bool { return c.name == k.entry() })]
		row := fmt.Sprintf("| `%s` | %.1f |", c.name, c.perEdgeOf(t, p, k))
		if p.Sampler.Alias == nil {
			rows = append(rows, row+" |")
		} else {
			rows = append(rows, row+fmt.Sprintf(" %.1f |", c.perSample()))
		}
		if bounded && c.perEdge() > test.most {
			t.Errorf("%s takes %.1f instructions an edge, and may take %g", c.name, c.perEdge(), test.most)
		}
		iteration := c.perEdge() * float64(p.Graph.ColumnWeight)
		if bounded && c.perSample() > 2*iteration {
			t.Errorf("%s takes %.1f instructions to sample a bit, and %.1f to iterate on it", c.name, c.perSample(), iteration)
		}
	}
	return rows
}

func expectInManual(t *testing.T, rows []string) {
	manual, err := os.ReadFile("../docs/gpu.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows {
		if !strings.Contains(string(manual), row) {
			t.Errorf("docs/gpu.md lacks the row %s", row)
		}
	}
}

func TestTheOldestCardTakesThePTX(t *testing.T) {
	t.Parallel()
	tool(t, tools12+"ptxas", "--gpu-name", "sm_50", "../kernels/cuda/kernels.ptx", "-o", filepath.Join(t.TempDir(), "kernels.cubin"))
}

func TestNVCCTakesTheSource(t *testing.T) {
	t.Parallel()
	tool(t, tools13+"nvcc", "-std=c++17", "-arch=sm_80", "--ptx", "--Ofast-compile", "max", "-Werror", "all-warnings", "../kernels/cuda/kernels.cu",
		"-o", filepath.Join(t.TempDir(), "kernels.ptx"))
}
