package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
)

// A recipe makes a code of a size for which the paper's matrices are lost.
type recipe struct {
	file  string
	flags string // of scldpc design
	seeds int    // the best code of the seeds 1…seeds is kept
}

const (
	size3x7  = "--gamma 3 --kappa 7 --memory 5 --z 13 --replicas 100"
	size3x17 = "--gamma 3 --kappa 17 --memory 9 --z 7 --replicas 100"
	sizeTC   = "--gamma 4 --kappa 17 --pattern 0,1,4 --z 17 --replicas 50"
	sizeSC28 = "--gamma 4 --kappa 17 --memory 2 --z 28 --replicas 30" // the TC code's constraint length
	sizeSC17 = "--gamma 4 --kappa 17 --memory 2 --z 17 --replicas 50" // its circulant size

	gd      = " --method ao-cpo"
	unf     = " --method ao-cpo --distribution uniform"
	overlap = " --method oo --weights 1,0" // Table I gives these codes' cycles-6 alone

	// A greedy search ends at a local optimum, and these scatter more widely than GD and
	// UNF differ. One seed would compare luck.
	greedySeeds = 20
)

var recipes = []recipe{
	{"gd-3-7.json", size3x7 + gd, greedySeeds},
	{"unf-3-7.json", size3x7 + unf, greedySeeds},
	{"anneal-3-7.json", size3x7, 1},
	{"gd-3-17.json", size3x17 + gd, greedySeeds},
	{"unf-3-17.json", size3x17 + unf, greedySeeds},
	{"anneal-3-17.json", size3x17, 1},
	{"tc-4-17.json", sizeTC + overlap, 1},
	{"sc-z28-4-17.json", sizeSC28 + overlap, 1},
	{"sc-z17-4-17.json", sizeSC17 + overlap, 1},
	{"anneal-4-17.json", sizeTC, 1},
}

// A design is a recipe that has been followed.
type design struct {
	recipe
	tries []try // the best first
}

type try struct {
	seed int
	counts
}

// design writes the code that has the fewest of the shortest cycles.
func (r recipe) design(ctx context.Context, t *tool) (design, error) {
	const folder = "tries"
	d := design{recipe: r}
	if err := os.MkdirAll(t.path(folder), 0o777); err != nil {
		return d, err
	}
	tried := func(seed int) string { return fmt.Sprintf("%s/%d-%s", folder, seed, r.file) }
	for seed := 1; seed <= r.seeds; seed++ {
		c, err := ask[counts](ctx, t, r.command(seed)+" -o "+tried(seed))
		if err != nil {
			return d, err
		}
		d.tries = append(d.tries, try{seed, c})
	}
	slices.SortStableFunc(d.tries, func(a, b try) int {
		return cmp.Or(cmp.Compare(a.Cycles4, b.Cycles4), cmp.Compare(a.Cycles6, b.Cycles6), cmp.Compare(a.Cycles8, b.Cycles8))
	})
	best, err := os.ReadFile(t.path(tried(d.tries[0].seed)))
	if err != nil {
		return d, err
	}
	return d, os.WriteFile(t.path(r.file), best, 0o666)
}

func (r recipe) command(seed int) string { return fmt.Sprintf("design %s --seed %d", r.flags, seed) }
