package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/design"
	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/internal/campaigns/slurm"
)

func designCommand() *cli.Command {
	return &cli.Command{
		Name:  "design",
		Usage: "design a spatially-coupled code with few short cycles, or for a low error rate",
		Description: `Writes the code, and prints what analyze would. Ctrl-C writes the best code so far.

   scldpc design --gamma 4 --kappa 29 --memory 19 --z 29 --replicas 20 -o mine.json
   scldpc design --gamma 3 --kappa 17 --memory 9 --z 7 --replicas 100 --method ao-cpo -o gd.json
   scldpc design --base ar4ja.txt --memory 1 --z 64 --replicas 20 -o coupled.json
   scldpc design --gamma 4 --kappa 20 --memory 6 --z 13 --replicas 20 --for "--at 3.3" --time 10m -o best.json`,
		Flags: slices.Concat(designFlags(), []cli.Flag{
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write the code to the JSON file `FILE`"},
			&cli.StringFlag{Name: "name", Usage: "call the code `NAME`", DefaultText: "the file's name"},
			&cli.StringFlag{Name: "save-sets", Usage: "with --for, write the sets that seem the most harmful to `FILE`, for floor --sets"},
			threadsFlag(), jsonFlag(),
		}),
		Action: runDesign,
	}
}

// designFlags returns the flags that decide which code comes out.
func designFlags() []cli.Flag {
	return append(slices.Concat(baseFlags(), ensembleFlags()),
		&cli.IntFlag{Name: "z", Usage: "circulant size `Z`", DefaultText: "none"},
		&cli.IntFlag{Name: "prelift", Usage: "lift by `N` first, and then by circulants of Z/N", DefaultText: "none"},
		&cli.StringFlag{
			Name: "powers", DefaultText: "varying for parallel edges with no --prelift, else repeating",
			Usage: "make the powers `KIND`: repeating in every replica, or varying",
		},
		&cli.StringFlag{Name: "punctured-columns", Usage: "leave the base matrix's columns `J,…` unsent, counted from 0; or none", DefaultText: "from the file"},
		&cli.StringFlag{Name: "objective", Value: string(design.Cycles), Usage: "minimise `WHAT`: cycles or objects"},
		&cli.StringFlag{
			Name: "weights", DefaultText: "1000,1 or 5000,68,150,1",
			Usage: "weights `W,…` of cycles-6 and cycles-8, or of 2-1-2, 2-1-3, 2-2-2 and 3-1-3 objects",
		},
		&cli.Float64Flag{
			Name: "spread", DefaultText: "3 for objects with no --weights, else 0",
			Usage: "reward `S` for columns that reach far along the chain: a better waterfall, but more cycles",
		},
		&cli.StringFlag{Name: "method", Value: string(design.Anneal), Usage: "search by `METHOD`: anneal, ao-cpo (the paper's) or oo (optimal overlap)"},
		&cli.StringFlag{Name: "distribution", Value: "grade", Usage: "start from the edge distribution `NAME`: grade or uniform"},
		&cli.IntFlag{Name: "d1", Usage: "let ao-cpo change the components' sizes by `N` in all", DefaultText: "γκ/4"},
		&cli.IntFlag{Name: "d2", Usage: "let ao-cpo change any one component's size by `N`", DefaultText: "d1/4"},
		&cli.IntFlag{Name: "remove-absorbing-sets", Usage: "then change powers to break the absorbing sets of up to `A` variables", DefaultText: "none"},
		&cli.IntFlag{Name: "field", Value: 2, Usage: "then choose edge labels over GF(`Q`), for Q = 4 to 256"},
		&cli.StringFlag{
			Name: "for", DefaultText: "none",
			Usage: "minimise the FER on the channel and decoder that `FLAGS` name, such as \"--channel bsc --at 0.011\"",
		},
		&cli.Float64Flag{Name: "effort", Value: 1, Usage: "do `X` times the usual work; the seed alone then decides the code"},
		&cli.DurationFlag{Name: "time", Usage: "search for `TIME`, such as 90s, instead", DefaultText: "none"},
		seedFlag(),
	)
}

func designOptions(c *cli.Context) (design.Options, error) {
	o := design.Options{
		Z: c.Int("z"), Prelift: c.Int("prelift"), D1: c.Int("d1"), D2: c.Int("d2"), RemoveAbsorbingSets: c.Int("remove-absorbing-sets"),
		Seed: c.Uint64("seed"), Threads: c.Int("threads"), Time: c.Duration("time"),
	}
	var errs [9]error
	var distribution string
	errs[0] = require(c, "z", "output")
	o.Ensemble, errs[1] = designEnsemble(c)
	o.Objective, errs[2] = choice(c, "objective", design.Cycles, design.Objects)
	o.Method, errs[3] = choice(c, "method", design.Anneal, design.AOCPO, design.OptimalOverlap)
	distribution, errs[4] = choice(c, "distribution", "grade", "uniform")
	o.Weights, errs[5] = list[float64](c, "weights")
	errs[6] = cmp.Or(positive(c, "prelift", "d1", "d2", "remove-absorbing-sets"), checkField(c))
	o.Uniform = distribution == "uniform"
	if c.IsSet("powers") {
		o.Powers, errs[8] = choice(c, "powers", design.Repeating, design.Varying)
	}
	if c.IsSet("spread") {
		o.Spread = new(c.Float64("spread"))
	}
	if c.IsSet("effort") {
		o.Effort = c.Float64("effort")
	}
	noEffort, noTime := c.IsSet("effort") && o.Effort == 0, c.IsSet("time") && o.Time <= 0
	if noEffort || noTime {
		errs[7] = usageError{errors.New("--effort and --time must be positive")}
	}
	return o, cmp.Or(errs[:]...)
}

func runDesign(c *cli.Context) (err error) {
	o, err := designOptions(c)
	if err != nil {
		return err
	}
	path := c.String("output")
	if err := cmp.Or(checkWritable(path), checkSaveSets(c)); err != nil {
		return err
	}
	bar := newProgress()
	o.Progress = func(fraction float64) { bar.show(fraction, "designing") }
	o = o.LeavingTimeToCount()
	var aim *target
	var result *design.Result
	if c.IsSet("for") {
		if aim, err = openTarget(c, &o); err != nil {
			return err
		}
		defer func() { err = cmp.Or(err, aim.devices.Close()) }()
		result, err = aim.design(c, o, bar)
	} else {
		result, err = design.New(c.Context, o)
	}
	bar.clear()
	if result == nil {
		return asUsage(err)
	}
	failure := err
	made, err := withField(c, result.Code.WithName(c.String("name")).WithCommand(designCommandLine(c)))
	if err != nil {
		return err
	}
	if err := codefile.Save(path, made, codefile.JSON); err != nil {
		return err
	}
	if failure != nil && !errors.Is(failure, c.Err()) {
		return fmt.Errorf("%w; %s holds the best code so far", failure, path)
	}
	if c.Err() != nil {
		note(c, "Interrupted: "+path+" holds the best code so far.")
	}
	made = made.WithName(cmp.Or(made.Name(), strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))))
	plan := analysisPlan{o.Objective == design.Objects, o.RemoveAbsorbingSets, o.Time / 4}
	a, err := analyze(context.WithoutCancel(c.Context), c, made, plan)
	if err != nil {
		return err
	}
	if o.Method == design.OptimalOverlap {
		a.overlapProof = &overlapProof{result.ProtographCycles, result.ProvedOptimal}
	}
	for _, remark := range designRemarks(o, result, a) {
		note(c, remark)
	}
	var rate *errorRate
	if aim != nil {
		err = saveSuspects(c, made, result.Suspects)
		var measuring error
		rate, measuring = aim.measure(c, made, result.Suspects)
		err = errors.Join(err, measuring)
	}
	return cmp.Or(printDesign(c, a, rate), err)
}

// checkWritable fails now for a file that could not be saved after the search.
func checkWritable(path string) error {
	info, err := os.Stat(path)
	isFolder := err == nil && info.IsDir()
	if path == "" || isFolder {
		return usageError{fmt.Errorf("-o %q is a folder; name a file", path)}
	}
	probe, err := os.CreateTemp(filepath.Dir(path), ".scldpc")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	return cmp.Or(probe.Close(), os.Remove(probe.Name()))
}

// designCommandLine returns a command that makes the same code again.
func designCommandLine(c *cli.Context) string {
	words := []string{"scldpc design"}
	for _, flag := range designFlags() {
		name := flag.Names()[0]
		switch _, isSwitch := flag.(*cli.BoolFlag); {
		case isSwitch && c.Bool(name):
			words = append(words, "--"+name)
		case !isSwitch && (c.IsSet(name) || name == "seed"):
			value := c.String(name)
			if name == "pattern" || name == "weights" {
				value = strings.ReplaceAll(value, " ", "")
			}
			words = append(words, "--"+name, slurm.Quote(value))
		}
	}
	return strings.Join(words, " ")
}

func designRemarks(o design.Options, result *design.Result, a analysis) (remarks []string) {
	if o.PseudoMemory > 0 {
		remarks = append(remarks, "Chose the pattern "+strings.ReplaceAll(strings.Trim(fmt.Sprint(result.Pattern), "[]"), " ", ",")+".")
	}
	if o.Uniform && o.Method != design.AOCPO {
		remarks = append(remarks, "The uniform distribution was only the start. For the paper's UNF codes, add --method ao-cpo.")
	}
	if o.Method == design.OptimalOverlap {
		verdict := "proved optimal"
		if !result.ProvedOptimal {
			verdict = "not proved optimal: the search ran out of time (raise --time or --effort)"
		}
		remarks = append(remarks, "The partition has "+grouped(result.ProtographCycles)+" cycles-6 in its protograph, and is "+verdict+".")
	}
	switch {
	case result.FourCyclesForced:
		remarks = append(remarks, "4-cycles cannot be avoided at these sizes: two rows can differ in fewer than κ ways. Raise --z or --memory.")
	case a.Girth != nil && *a.Girth == 4:
		remarks = append(remarks, "4-cycles remain: the search found no way to avoid them all. Raise --z, --memory or --effort.")
	}
	if a.absorbingCounts != nil && len(a.Classes) > 0 {
		remarks = append(remarks, "Some absorbing sets remain: no change of one power that was tried leaves fewer.")
	}
	if hasSums(result.Code) {
		remarks = append(remarks, "Some blocks are sums of circulants, which limit the distance and decode more slowly. --prelift parts them.")
	}
	if a.K == 0 {
		remarks = append(remarks, "The code has no information bits: the ends of the chain use them all. Raise --replicas or use --tail-biting.")
	}
	return remarks
}
