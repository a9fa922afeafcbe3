package design

import (
	"context"

	"github.com/scldpc/scldpc/design/internal/census"
	"github.com/scldpc/scldpc/host/code"
)

// ErrTooDense reports a matrix with too many short paths for its cycles or objects
// to be counted.
var ErrTooDense = census.ErrTooDense

// CycleCounts are the numbers of short cycles in a Tanner graph.
type CycleCounts struct {
	Girth                     int // 0 if there is no cycle of any length
	Cycles4, Cycles6, Cycles8 int64
}

// CountCycles counts the cycles of any code. With ErrTooDense, it still gives the girth.
func CountCycles(ctx context.Context, c *code.Code, threads int) (CycleCounts, error) {
	g := census.NewGraph(c)
	n, err := g.Cycles(ctx, threads)
	if err != nil {
		girth, _ := g.Girth(ctx, 4) // it fails only as the count did
		return CycleCounts{Girth: girth}, err
	}
	counts := CycleCounts{Cycles4: n[0], Cycles6: n[1], Cycles8: n[2]}
	for k, count := range n {
		if count > 0 {
			counts.Girth = 4 + 2*k
			return counts, nil
		}
	}
	counts.Girth, err = g.Girth(ctx, 10)
	return counts, err
}

// ObjectCounts are the numbers of concatenated cycles in a Tanner graph. They need
// not be induced subgraphs.
type ObjectCounts struct{ Objects212, Objects213, Objects222, Objects313 int64 }

// CountObjects counts the 2-1-2, 2-1-3, 2-2-2 and 3-1-3 objects of any code.
func CountObjects(ctx context.Context, c *code.Code, threads int) (ObjectCounts, error) {
	n, err := census.NewGraph(c).Objects(ctx, threads)
	if err != nil {
		return ObjectCounts{}, err
	}
	return ObjectCounts{n[0], n[1], n[2], n[3]}, nil
}
