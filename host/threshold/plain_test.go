package threshold

import (
	"math"
	"slices"

	"github.com/scldpc/scldpc/host/channel"
)

// A pairRule is what a check of degree 3 makes of two LLRs.
type pairRule func(a, b float64) float64

func boxPlus(a, b float64) float64 { return 2 * math.Atanh(math.Tanh(a/2)*math.Tanh(b/2)) }

func leastOf(a, b float64) float64 { return math.Copysign(min(math.Abs(a), math.Abs(b)), a*b) }

// A histogram has the chances of the LLRs −reach…reach steps.
type histogram []float64

// plainEvolution is the textbook's discretised density evolution, which shares nothing with the
// package's: every edge has a histogram, and nodes combine them in pairs. It returns the bit error rate
// after each flooding iteration. Every check must have at least two edges.
func plainEvolution(base [][]int, punctured []int, llr channel.LLRDistribution, step float64, reach int,
	pair pairRule, correct func(float64) float64, iterations int,
) (rates []float64) {
	size := 2*reach + 1
	bin := func(value float64) int { return min(max(int(math.Round(value/step)), -reach), reach) + reach }
	valueOf := func(i int) float64 { return float64(i-reach) * step }
	tabulate := func(rule pairRule) (table []int) {
		for k := range size * size {
			table = append(table, bin(rule(valueOf(k/size), valueOf(k%size))))
		}
		return table
	}
	atCheck, atVariable := tabulate(pair), tabulate(func(a, b float64) float64 { return a + b })
	combine := func(table []int, all []histogram) histogram {
		result := all[0]
		for _, b := range all[1:] {
			next := make(histogram, size)
			for i, chance := range result {
				for j, to := range table[i*size:][:size] {
					next[to] += chance * b[j]
				}
			}
			result = next
		}
		return result
	}

	zero, received := make(histogram, size), make(histogram, size)
	zero[reach] = 1
	if llr.Deviation > 0 {
		for i := range received {
			received[i] = normalDensity((valueOf(i)-llr.Mean)/llr.Deviation) * step / llr.Deviation
		}
	} else {
		received[bin(llr.Mean)], received[bin(-llr.Mean)] = 1-llr.Flipped, llr.Flipped
	}
	var rowOf, columnOf []int
	for i, row := range base {
		for j, count := range row {
			for range count {
				rowOf, columnOf = append(rowOf, i), append(columnOf, j)
			}
		}
	}
	at := func(nodeOf []int, node, except int, messages []histogram) (all []histogram) {
		for edge := range messages {
			if nodeOf[edge] == node && edge != except {
				all = append(all, messages[edge])
			}
		}
		return all
	}
	up, down := make([]histogram, len(rowOf)), slices.Repeat([]histogram{zero}, len(rowOf))
	belief := func(column, except int) histogram {
		own := received
		if slices.Contains(punctured, column) {
			own = zero
		}
		return combine(atVariable, append(at(columnOf, column, except, down), own))
	}
	for range iterations {
		for edge := range up {
			up[edge] = belief(columnOf[edge], edge)
		}
		for edge := range down {
			sent, total := combine(atCheck, at(rowOf, rowOf[edge], edge, up)), 0.0
			for _, chance := range sent {
				total += chance
			}
			down[edge] = make(histogram, size)
			for i, chance := range sent {
				// Half goes either way from a tie.
				down[edge][bin(correct(valueOf(i))-1e-9)] += chance / total / 2
				down[edge][bin(correct(valueOf(i))+1e-9)] += chance / total / 2
			}
		}
		rate := 0.0
		for column := range base[0] {
			posterior := belief(column, -1)
			for _, chance := range posterior[:reach] {
				rate += chance
			}
			rate += posterior[reach] / 2
		}
		rates = append(rates, rate/float64(len(base[0])))
	}
	return rates
}
