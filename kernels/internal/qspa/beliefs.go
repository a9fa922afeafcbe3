package qspa

import (
	"math"
	"slices"

	"github.com/scldpc/scldpc/internal/engine/plan"
)

// spread turns a frame's inputs into the costs of its symbols, which lie stride apart.
func (p *symbolPlan) spread(costs []float32, stride int, inputs []float32) {
	if p.q == 4 {
		spreadQuads(costs, stride, inputs, p.DigitBits)
		return
	}
	values := 1 << p.DigitBits
	var symbol [256]float32
	for at := 0; len(inputs) > 0; {
		symbol[0] = 0
		for known := 1; known < p.q; known *= values {
			// The least is taken out so that no value of the digit is special.
			least := leastOrZero(inputs[:values-1])
			for v, input := range inputs[:values-1] {
				for a := range known {
					symbol[(v+1)*known+a] = symbol[a] + (input - least)
				}
			}
			for a := range known {
				symbol[a] -= least
			}
			inputs = inputs[values-1:]
		}
		for _, cost := range symbol[:p.q] {
			costs[at] = cost
			at += stride
		}
	}
}

// spreadQuads is spread unrolled for GF(4), where it would otherwise cost as much as an iteration.
func spreadQuads(costs []float32, stride int, inputs []float32, digitBits int) {
	for at := 0; len(inputs) > 0; at += 4 * stride {
		var c0, c1, c2, c3 float32
		if digitBits == 2 {
			least := leastOrZero(inputs[:3])
			c0, c1, c2, c3 = 0-least, inputs[0]-least, inputs[1]-least, inputs[2]-least
			inputs = inputs[3:]
		} else {
			low, high := leastOrZero(inputs[:1]), leastOrZero(inputs[1:2])
			c0, c1 = 0-low, inputs[0]-low
			c0, c1, c2, c3 = c0-high, c1-high, c0+(inputs[1]-high), c1+(inputs[1]-high)
			inputs = inputs[2:]
		}
		costs[at], costs[at+stride], costs[at+2*stride], costs[at+3*stride] = c0, c1, c2, c3
	}
}

// leastOrZero returns the least of the values, or −0 if that is less. Negative floats fall as
// their bits rise, and integers compare faster.
func leastOrZero(values []float32) float32 {
	bits := uint32(1 << 31)
	for _, value := range values {
		bits = max(bits, math.Float32bits(value))
	}
	return math.Float32frombits(bits)
}

// beliefs are the posteriors of a decoder with one slot: q costs for each node.
type beliefs struct {
	*symbolPlan
	posteriors []float32
}

// decision returns a node's likeliest symbol, and whether there is just one.
func (b *beliefs) decision(node int) (symbol byte, alone bool) {
	costs := b.posteriors[node*b.q:][:b.q]
	first := slices.Index(costs, slices.Min(costs))
	return byte(first), !slices.Contains(costs[first+1:], costs[first])
}

// holds reports whether the decisions satisfy a check.
func (b *beliefs) holds(row int) bool {
	var sum byte
	for _, e := range b.graph.Row(row) {
		symbol, _ := b.decision(int(e.Column))
		sum ^= b.field.Mul(e.Factor(), symbol)
	}
	return sum == 0
}

func (b *beliefs) Posteriors(slot int, posteriors []float32) {
	clear(posteriors)
	b.Read(slot, b.whole.Final, posteriors)
}

func (b *beliefs) Read(_ int, nodes plan.Span, posteriors []float32) {
	b.bitLLRs(posteriors, nodes, b.posteriors, 1)
}

// bitLLRs gives each bit of some nodes the cost of the likeliest symbol in which it is 1,
// less that of the likeliest in which it is 0. Their signs spell the likeliest symbol, and a
// bit that a tie leaves open gets 0.
func (p *symbolPlan) bitLLRs(llrs []float32, nodes plan.Span, costs []float32, stride int) {
	var symbol [256]float32
	for node := int(nodes.Start); node < int(nodes.End); node++ {
		for a := range p.q {
			symbol[a] = costs[(node*p.q+a)*stride]
		}
		for bit := p.bits - 1; bit >= 0; bit-- {
			zeros, ones := symbol[:1<<bit], symbol[1<<bit:2<<bit]
			llrs[node*p.bits+bit] = slices.Min(ones) - slices.Min(zeros)
			for a := range zeros {
				zeros[a] = min(zeros[a], ones[a])
			}
		}
	}
}
