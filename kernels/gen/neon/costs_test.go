package main

import (
	"os"
	"strings"
	"testing"
)

func TestTheManualHasTodaysCosts(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/benchmarks.md")
	if err != nil {
		t.Fatal(err)
	}
	g := new(gen)
	g.kernelSet()
	if table := costTable(g.costs); !strings.Contains(string(manual), table) {
		t.Errorf("docs/benchmarks.md should have this table:\n%s", table)
	}
}
