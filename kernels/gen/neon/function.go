package main

import (
	"bytes"
	"fmt"
	"go/token"
	"go/types"
	"log"
	"strings"
)

// A gen collects the functions of the assembly file, and their declarations.
type gen struct {
	assembly, declarations bytes.Buffer
	costs                  []sweepCost
}

// function emits a function whose name joins the words, and returns that name.
func (g *gen) function(signature string, body func(a *assembler), words ...string) string {
	name := words[0]
	for _, word := range words[1:] {
		name += exported(word)
	}
	name += "NEON"
	arguments, size, err := frame(signature)
	if err != nil {
		log.Fatalf("%s: %v", name, err)
	}
	a := &assembler{arguments: arguments, constants: map[vectorValue]vec{}}
	body(a)
	if err := a.allocate(); err != nil {
		log.Fatalf("%s: %v", name, err)
	}

	declaration := "func " + name + strings.TrimPrefix(signature, "func")
	fmt.Fprintf(&g.declarations, "\n//go:noescape\n%s\n", declaration)
	fmt.Fprintf(&g.assembly, "\n// %s\nTEXT ·%s(SB), NOSPLIT, $0-%d\n", declaration, name, size)
	for _, in := range a.code {
		if in.kind != label {
			g.assembly.WriteByte('\t')
		}
		fmt.Fprintln(&g.assembly, in.text())
	}
	g.assembly.WriteString("\tRET\n")
	return name
}

// exported returns a name as package simd spells it.
func exported(name string) string { return strings.ToUpper(name[:1]) + name[1:] }

// frame returns the offsets of a signature's arguments and results, by their names in assembly,
// and the bytes that they take.
func frame(signature string) (offsets map[string]int, size int, err error) {
	evaluated, err := types.Eval(token.NewFileSet(), nil, token.NoPos, signature)
	if err != nil {
		return nil, 0, err
	}
	const pointerBytes = 8
	function, sizes := evaluated.Type.(*types.Signature), types.SizesFor("gc", "arm64")
	align := func(to int) { size = (size + to - 1) / to * to }
	offsets = map[string]int{}
	for _, tuple := range []*types.Tuple{function.Params(), function.Results()} {
		if tuple.Len() > 0 {
			align(pointerBytes)
		}
		for v := range tuple.Variables() {
			align(int(sizes.Alignof(v.Type())))
			if _, isSlice := v.Type().(*types.Slice); isSlice {
				offsets[v.Name()+"_base"], offsets[v.Name()+"_len"] = size, size+pointerBytes
			} else {
				offsets[v.Name()] = size
			}
			size += int(sizes.Sizeof(v.Type()))
		}
	}
	return offsets, size, nil
}
