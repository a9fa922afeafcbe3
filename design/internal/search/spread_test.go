package search

import (
	"testing"

	"github.com/scldpc/scldpc/design/internal/cost"
)

func TestAnEvenSpreadPrefersColumnsAlike(t *testing.T) {
	column := func(components ...int) (entries []cost.Entry) {
		for _, component := range components {
			entries = append(entries, cost.Entry{Component: component})
		}
		return entries
	}
	// Their sums of (p − q)² are 123 + 123, and 144 + 104.
	alike := cost.Matrix{column(0, 1, 6, 6), column(0, 0, 5, 6)}
	unlike := cost.Matrix{column(0, 0, 6, 6), column(0, 1, 5, 6)}
	for _, even := range []bool{false, true} {
		s := newSpread(&Problem{Shape: cost.Shape{Gamma: 4, Kappa: 2, Pattern: []int{0, 1, 5, 6}}, Spread: 20, EvenSpread: even})
		if s.discount(alike) < s.discount(unlike) != even {
			t.Errorf("even %t: the discounts are %g for columns alike, and %g", even, s.discount(alike), s.discount(unlike))
		}
	}
}
