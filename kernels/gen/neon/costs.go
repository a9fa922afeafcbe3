package main

import (
	"fmt"
	"strings"
)

// An edgeLoop is an inner loop, which visits so many vectors of edges in a turn.
type edgeLoop struct {
	edges int
	code  []instruction
}

// A sweepCost is the inner loops of one sweep. Each vector of edges goes through them all.
type sweepCost struct {
	sweepKind
	loops []edgeLoop
}

// perVector returns the number of instructions of some kinds that a vector of edges takes.
func (c sweepCost) perVector(counts func(instructionKind) bool) (sum float64) {
	for _, loop := range c.loops {
		for _, in := range loop.code {
			if counts(in.kind) {
				sum += 1 / float64(loop.edges)
			}
		}
	}
	return sum
}

// costTable returns the table of docs/benchmarks.md, with a row for each decoder and schedule.
func costTable(costs []sweepCost) string {
	isInstruction := func(kind instructionKind) bool { return kind != label }
	isArithmetic := func(kind instructionKind) bool { return kind == vectorWork }
	var b strings.Builder
	b.WriteString("| decoder | schedule | lanes | arithmetic | all, flat | all, window | for one edge, flat |\n")
	b.WriteString("| --- | --- | --: | --: | --: | --: | --: |\n")
	for i := 0; i < len(costs); i += 2 {
		c, windowed := costs[i], costs[i+1] // as sweepKinds pairs them
		all, lanes := c.perVector(isInstruction), c.element.lanes()
		fmt.Fprintf(&b, "| %s %s | %s | %d | %g | %g | %g | %.2f |\n", c.element.name, c.rule.title, c.schedule(),
			lanes, c.perVector(isArithmetic), all, windowed.perVector(isInstruction), all/float64(lanes))
	}
	return b.String()
}
