// Command gen writes the vector kernels into the folder named by its argument: for
// each instruction set, an assembly file and a Go file that declares its functions.
package main

import (
	"bytes"
	"errors"
	"fmt"
	"go/format"
	"log"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: gen FOLDER")
	}
	avx512, avx512f := newGen("avx512", 64), newGen("avx512f", 64)
	avx512f.withVBMI = avx512
	for _, g := range []*gen{newGen("avx2", 32), avx512, avx512f} {
		if err := g.write(os.Args[1]); err != nil {
			log.Fatalf("%s: %v", g.isa, err)
		}
	}
}

func newGen(isa string, size int) *gen {
	g := &gen{Context: build.NewContext(), isa: isa, size: size, wide: size == 64, needsVBMI: map[string]bool{}, data: map[string]mem{}}
	g.ConstraintExpr("!purego")
	return g
}

// kernelSet emits every kernel, and returns Go source for the table that lists them.
func (g *gen) kernelSet() []byte {
	var b bytes.Buffer
	fmt.Fprintf(&b, "\nvar %s = Set{\nVectorBytes: %d,\nPhiloxStep: %d,\n", g.isa, g.size, g.philoxGroups()*g.size/8)
	if g.wide {
		fmt.Fprintf(&b, "ShuffleBytes: %d,\n", g.shuffleBytes())
	}
	fmt.Fprintf(&b, "Philox: %s,\nAlias: %s,\nGauss: %s,\n", g.philox(), g.alias(), g.gauss())
	b.WriteString(g.linkKernels())
	fmt.Fprintf(&b, "SweepSymbols: [...]SymbolSweepKernel{%s, %s, %s},\n", g.sweepSymbols(2), g.sweepSymbols(4), g.sweepSymbols(largestGroup))
	fmt.Fprintf(&b, "DecideSymbols: %s,\nFilter: %s,\nBcjr: %s,\n", g.decideSymbols(), g.filter(), g.bcjr())
	fmt.Fprintf(&b, "Checks: %s,\n", g.checkKernels())
	for _, e := range []element{int8s, int16s, floats} {
		layouts := []layout{flat, window}
		fmt.Fprintf(&b, "%ss: DecodeKernels[%s]{\nScan: %s,\nCopy: %s,\nMerge: %s,\n", exported(e), e, g.scan(e), g.copyVectors(e), g.merge(e))
		if e != floats {
			fmt.Fprintf(&b, "Transpose: %s,\nWeave: map[Rotation]WeaveKernel[%s]{\n", g.transpose(e), e)
			woven := []layout{window}
			if g.wide {
				woven = []layout{permute, pair}
				layouts = append(layouts, woven...)
			}
			for _, l := range woven {
				fmt.Fprintf(&b, "%s: %s,\n", exported(l), g.weave(e, l))
			}
			b.WriteString("},\n")
		}
		fmt.Fprintf(&b, "Parity: map[Rotation]ParityKernel[%s]{\n", e)
		for _, l := range layouts {
			fmt.Fprintf(&b, "%s: %s,\n", exported(l), g.parity(e, l))
		}
		fmt.Fprintf(&b, "},\nSweep: map[SweepKind]SweepKernel[%s]{\n", e)
		for _, l := range layouts {
			for _, kind := range sweepKinds(e, l) {
				fmt.Fprintf(&b, "{%s, %s, %t}: %s,\n", exported(l), exported(kind.rule), kind.flooding, g.sweep(kind))
			}
		}
		b.WriteString("},\n},\n")
	}
	fmt.Fprintf(&b, "Quantise: %s,\n}\n", g.quantise())
	return b.Bytes()
}

// exported returns a name as package simd spells it.
func exported[T ~string](name T) string { return strings.ToUpper(string(name[:1])) + string(name[1:]) }

// The allocator would hand out registers that only AVX-512 has, if it ran short.
var beyondAVX2 = regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`)

func (g *gen) write(folder string) error {
	table := g.kernelSet()
	file, err := g.Result()
	if err != nil {
		return err
	}
	if err := pass.Compile.Execute(file); err != nil {
		if i := slices.IndexFunc(file.Functions(), func(f *ir.Function) bool { return f.Allocation == nil }); i >= 0 {
			return fmt.Errorf("in or just before %s: %w", file.Functions()[i].Name, err)
		}
		return err
	}
	config := printer.Config{Name: "kernels/gen", Pkg: "simd"}
	assembly, err := printer.NewGoAsm(config).Print(file)
	if err != nil {
		return err
	}
	if g.withVBMI != nil && slices.Contains(slices.Collect(maps.Values(g.needsVBMI)), true) {
		return errors.New("a kernel needs VBMI")
	}
	if register := beyondAVX2.Find(assembly); !g.wide && register != nil {
		return fmt.Errorf("a kernel needs register %s", register)
	}
	stubs, err := printer.NewStubs(config).Print(file)
	if err != nil {
		return err
	}
	if stubs, err = format.Source(append(stubs, table...)); err != nil {
		return err
	}
	base := filepath.Join(folder, g.isa+"_amd64")
	return errors.Join(os.WriteFile(base+".s", assembly, 0o644), os.WriteFile(base+".go", stubs, 0o644))
}
