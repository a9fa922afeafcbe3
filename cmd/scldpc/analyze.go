package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/design"
	"github.com/scldpc/scldpc/host/code"
)

func analyzeCommand() *cli.Command {
	return &cli.Command{
		Name:      "analyze",
		Usage:     "count a code's cycles, concatenated cycles and absorbing sets",
		ArgsUsage: "CODE…",
		Flags: slices.Concat([]cli.Flag{
			&cli.BoolFlag{Name: "objects", Usage: "count 2-1-2, 2-1-3, 2-2-2 and 3-1-3 objects too", DisableDefaultText: true},
			&cli.IntFlag{Name: "absorbing-sets", Usage: "count the connected absorbing sets of up to `A` variables", DefaultText: "none"},
			&cli.DurationFlag{Name: "time", Value: time.Minute, Usage: "end the search for absorbing sets after `TIME`; 0 for no limit"},
		}, codeFlags(), []cli.Flag{threadsFlag(), jsonFlag()}),
		Action: runAnalyze,
	}
}

func runAnalyze(c *cli.Context) error {
	if !c.Args().Present() {
		return usageError{errors.New("analyze needs a CODE: a file, or a name that scldpc codes lists")}
	}
	if err := positive(c, "absorbing-sets", "threads"); err != nil {
		return err
	}
	if c.Duration("time") < 0 {
		return usageError{errors.New("--time cannot be negative")}
	}
	for k, arg := range c.Args().Slice() {
		subject, err := loadCode(c, arg)
		if err != nil {
			return err
		}
		a, err := analyze(c.Context, c, subject, analysisPlan{c.Bool("objects"), c.Int("absorbing-sets"), c.Duration("time")})
		if err != nil {
			return err
		}
		if k > 0 && !c.Bool("json") {
			if _, err := fmt.Fprintln(c.App.Writer); err != nil {
				return err
			}
		}
		if err := a.print(c); err != nil {
			return err
		}
	}
	return nil
}

// positive reports the first of the named flags that is set to less than 1.
func positive(c *cli.Context, names ...string) error {
	for _, name := range names {
		if c.IsSet(name) && c.Int(name) < 1 && (name != "threads" || c.Int(name) < 0) {
			return usageError{fmt.Errorf("--%s is %d; it must be at least 1", name, c.Int(name))}
		}
	}
	return nil
}

// asUsage marks the faults in a design's options as faults in the command line.
func asUsage(err error) error {
	if _, ok := errors.AsType[design.OptionError](err); ok {
		return usageError{err}
	}
	return err
}

type analysisPlan struct {
	objects bool
	setSize int // 0 for no absorbing sets
	setTime time.Duration
}

// An analysis is what analyze and design print. Its parts are nil where they were
// not counted.
type analysis struct {
	Code  string  `json:"code"`
	N     int     `json:"n"`
	M     int     `json:"m"`
	Q     int     `json:"q"`
	Edges int     `json:"edges"`
	Rank  int     `json:"rank"`
	K     int     `json:"k"`
	Rate  float64 `json:"rate"`
	Girth *int    `json:"girth"` // null with no cycle
	*cycleCounts
	*objectCounts
	*absorbingCounts
	*overlapProof
}

type cycleCounts struct {
	Cycles4 int64 `json:"cycles4"`
	Cycles6 int64 `json:"cycles6"`
	Cycles8 int64 `json:"cycles8"`
}

type objectCounts struct {
	Objects212 int64 `json:"2-1-2"`
	Objects213 int64 `json:"2-1-3"`
	Objects222 int64 `json:"2-2-2"`
	Objects313 int64 `json:"3-1-3"`
}

type absorbingCounts struct {
	Classes      []absorbingClass `json:"absorbing_sets"`
	Exhaustive   bool             `json:"exhaustive"`
	ExhaustiveTo int              `json:"exhaustive_to"`
}

type absorbingClass struct {
	A          int   `json:"a"`
	B          int   `json:"b"`
	Elementary bool  `json:"elementary"`
	Count      int64 `json:"count"`
}

type overlapProof struct {
	ProtographCycles6 int64 `json:"protograph_cycles6"`
	Optimal           bool  `json:"optimal"`
}

// analyze counts what the plan asks for. Ctrl-C ends its search for absorbing
// sets, and the end of ctx ends the rest.
func analyze(ctx context.Context, c *cli.Context, subject *code.Code, plan analysisPlan) (analysis, error) {
	threads := c.Int("threads")
	a := analysis{
		Code: subject.Name(), N: subject.N(), M: subject.M(), Q: 2, Edges: subject.Edges(),
		Rank: subject.Rank(), K: subject.K(), Rate: subject.Rate(),
	}
	cycles, err := design.CountCycles(ctx, subject, threads)
	switch {
	case errors.Is(err, design.ErrTooDense) && !plan.objects:
		note(c, err.Error())
	case err != nil:
		return a, err
	default:
		a.cycleCounts = &cycleCounts{cycles.Cycles4, cycles.Cycles6, cycles.Cycles8}
	}
	if cycles.Girth > 0 {
		a.Girth = &cycles.Girth
	}
	if plan.objects {
		objects, err := design.CountObjects(ctx, subject, threads)
		if err != nil {
			return a, err
		}
		a.objectCounts = (*objectCounts)(&objects)
	}
	if plan.setSize > 0 {
		a.absorbingCounts, err = countAbsorbingSets(c, subject, plan)
		return a, err
	}
	return a, nil
}

func countAbsorbingSets(c *cli.Context, subject *code.Code, plan analysisPlan) (*absorbingCounts, error) {
	ctx := c.Context
	if plan.setTime > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, plan.setTime)
		defer cancel()
	}
	sets, err := design.FindAbsorbingSets(ctx, subject, design.AbsorbingOptions{MaxSize: plan.setSize, Threads: c.Int("threads")})
	if err != nil && !errors.Is(err, ctx.Err()) {
		return nil, asUsage(err)
	}
	counts := &absorbingCounts{Classes: []absorbingClass{}, Exhaustive: sets.ExhaustiveTo == plan.setSize, ExhaustiveTo: sets.ExhaustiveTo}
	for _, class := range sets.Classes {
		counts.Classes = append(counts.Classes, absorbingClass(class))
	}
	return counts, nil
}

func (a analysis) print(c *cli.Context) error {
	if c.Bool("json") {
		return printJSON(c.App.Writer, a)
	}
	girth := "none"
	if a.Girth != nil {
		girth = strconv.Itoa(*a.Girth)
	}
	rows := [][]string{
		{"code", a.Code}, {"n", grouped(a.N)}, {"m", grouped(a.M)}, {"q", grouped(a.Q)}, {"edges", grouped(a.Edges)},
		{"rank", grouped(a.Rank)}, {"k", grouped(a.K)}, {"rate", fmt.Sprintf("%.4f", a.Rate)}, {"girth", girth},
	}
	if a.cycleCounts != nil {
		rows = append(rows, [][]string{{"cycles-4", grouped(a.Cycles4)}, {"cycles-6", grouped(a.Cycles6)}, {"cycles-8", grouped(a.Cycles8)}}...)
	}
	if a.objectCounts != nil {
		rows = append(rows, [][]string{
			{"2-1-2", grouped(a.Objects212)}, {"2-1-3", grouped(a.Objects213)},
			{"2-2-2", grouped(a.Objects222)}, {"3-1-3", grouped(a.Objects313)},
		}...)
	}
	if err := printTable(c.App.Writer, rows); err != nil || a.absorbingCounts == nil {
		return err
	}
	return a.absorbingCounts.print(c.App.Writer)
}

func (s *absorbingCounts) print(w io.Writer) error {
	verdict := fmt.Sprintf("exhaustive up to a = %d", s.ExhaustiveTo)
	if !s.Exhaustive {
		verdict += "; the search was cut short, so larger sets are missing"
	}
	if len(s.Classes) == 0 {
		_, err := fmt.Fprintf(w, "\nno absorbing sets (%s)\n", verdict)
		return err
	}
	if _, err := fmt.Fprintf(w, "\nabsorbing sets (%s)\n", verdict); err != nil {
		return err
	}
	rows := [][]string{{"a", "b", "elementary", "count"}}
	for _, class := range s.Classes {
		elementary := map[bool]string{true: "yes", false: "no"}[class.Elementary]
		rows = append(rows, []string{grouped(class.A), grouped(class.B), elementary, grouped(class.Count)})
	}
	return printTable(w, rows)
}
