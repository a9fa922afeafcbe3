package labels

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/internal/basics/splitmix"
	"github.com/scldpc/scldpc/internal/basics/tanner"
)

// RefineOptions bound the work of [Refine].
type RefineOptions struct {
	Effort  float64 // multiplies the work; default 1
	Threads int     // which do not change the result; 0 is one for each core
}

// A Refinement says what [Refine] did. Objects that the circulant shift maps onto each other count once.
type Refinement struct {
	Matrices int // the weight consistency matrices that were weighed
	Changed  int // labels
	// HarmLeft is the harm of the sets that survive, over that of the sets that survived before.
	// It is a guess, and only for the sets that were found.
	HarmLeft float64
}

// The work at effort 1.
const (
	smallSetPolls = 100
	graphSearch   = 3e9 // in the search's own unit, as is the next
	labelSearch   = 2e9
	annealSteps   = 3e7
	poolRoom      = 40_000
	fullSize      = 200 // the labels below which the searches get less work, in proportion
	mostRounds    = 6   // of searching the labelled code
)

// A refinement is the state of [Refine].
type refinement struct {
	pool
	graph       *code.Code // with no labels
	tanner      *tanner.Graph
	circulantOf [][]int32 // in the shape of tanner.Checks
	punctured   []bool
	q, threads  int
	judge       *judge
	random      *rand.Rand
}

// Refine changes the labels of a code over GF(q), so as to remove its most harmful absorbing sets,
// whether they are elementary or not. Where one must stay, it sees that the set takes many wrong bits.
//
// It gathers sets from the graph, and anneals the labels against all their weight consistency matrices.
// Then it searches the labelled code for sets that it did not know, and repairs those, a few times over.
// Its work is counted, not timed. If the context ends first, it returns the best labels so far with the context's error.
func Refine(ctx context.Context, c *code.Code, o RefineOptions) (*code.Code, Refinement, error) {
	effort := cmp.Or(o.Effort, 1)
	if c.Field() == 2 {
		return nil, Refinement{}, errors.New("a binary code has no labels to refine")
	}
	if !(effort > 0) {
		return nil, Refinement{}, fmt.Errorf("the effort is %g; it must be above 0", effort)
	}
	r, err := newRefinement(c, o.Threads)
	if err != nil {
		return nil, Refinement{}, err
	}
	const mostRoom = 2e6
	r.room = int(min(poolRoom*effort, mostRoom)) + 1
	searchEffort := effort * min(1, float64(len(r.judge.labels))/fullSize)
	seed := splitmix.Seed(c.Field())
	r.addSmallSets(ctx, largestSet, int(min(smallSetPolls*effort, math.MaxInt32)))
	r.growSets(ctx, r.graph, seed, graphSearch*searchEffort, r.add)
	r.addNeighbours()
	r.close()

	// Only labels that have been searched can be compared, as the others may hide sets.
	var searched [][]byte
	for round := range mostRounds {
		if c, err = r.labelled(r.judge.labels); err != nil {
			return nil, Refinement{}, err
		}
		r.addSurvivors(ctx, c, seed.At(round), labelSearch*searchEffort)
		searched = append(searched, slices.Clone(r.judge.labels))
		if round == 0 {
			r.newLandscape().anneal(ctx, annealSteps*effort)
		} else if round < mostRounds-1 {
			r.newLandscape().repair(ctx)
		}
		if slices.Equal(r.judge.labels, searched[round]) {
			break
		}
	}
	best, report := r.choose(searched)
	c, err = r.labelled(best)
	return c, report, cmp.Or(err, ctx.Err())
}

func newRefinement(c *code.Code, threads int) (*refinement, error) {
	graph, err := c.WithLabels(2, nil)
	if err != nil {
		return nil, err
	}
	r := &refinement{
		pool:  pool{mostCost: math.Inf(1), seen: map[uint64]bool{}},
		graph: graph, tanner: tanner.New(c.N(), c.M(), c.Row), circulantOf: make([][]int32, c.N()), punctured: make([]bool, c.N()),
		q: c.Field(), threads: threads, random: rand.New(rand.NewPCG(uint64(c.Field()), 2)),
	}
	for _, node := range c.Punctured() {
		r.punctured[node] = true
	}
	var labels []byte
	for i := range c.BlockRows() {
		blocks, first := c.BlockRow(i), len(labels)
		for _, label := range c.BlockLabels(i) {
			labels = append(labels, byte(label))
		}
		for row := range c.Z() { // in the order of the checks
			for k, block := range blocks {
				node := block.Column*c.Z() + (row+block.Shift)%c.Z()
				r.circulantOf[node] = append(r.circulantOf[node], int32(first+k))
			}
		}
	}
	r.judge = newJudge(r.q, labels)
	return r, nil
}

// labelled returns the code that has a label for each circulant.
func (r *refinement) labelled(labels []byte) (*code.Code, error) {
	rows := make([][]int, r.graph.BlockRows())
	for i := range rows {
		for range r.graph.BlockRow(i) {
			rows[i], labels = append(rows[i], int(labels[0])), labels[1:]
		}
	}
	return r.graph.WithLabels(r.q, rows)
}

// choose returns the least harmful of some labels, and compares them with the first.
func (r *refinement) choose(candidates [][]byte) ([]byte, Refinement) {
	harms := make([]float64, len(candidates))
	for k, labels := range candidates {
		r.judge.labels = labels
		for _, w := range r.wcms {
			harms[k] += r.judge.harm(w)
		}
	}
	best := floats.MinIdx(harms)
	report := Refinement{Matrices: len(r.wcms), HarmLeft: 1}
	if best > 0 {
		report.HarmLeft = harms[best] / harms[0]
	}
	for circulant, label := range candidates[best] {
		if label != candidates[0][circulant] {
			report.Changed++
		}
	}
	return candidates[best], report
}
