// Command paper reruns Tables I and II and the error-rate comparisons of Yang, Hareedy,
// Calderbank and Dolecek, "Breaking the Computational Bottleneck: Design of Near-Optimal
// High-Memory Spatially-Coupled Codes". Run it as "make paper" or "make paper-quick".
//
// It only drives the scldpc command, and prints each command line, so any one figure can be
// had again by hand. No limit is a time, so every number is a function of the seed alone.
// docs/paper.md discusses the results.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
)

func main() {
	program := flag.String("scldpc", "bin/scldpc", "the scldpc `PROGRAM` to run")
	folder := flag.String("o", "out/paper", "keep codes, results and reports in `FOLDER`")
	threads := flag.Int("threads", 0, "use `N` threads (default: all)")
	isQuick := flag.Bool("quick", false, "count fewer errors and frames, and estimate no floors")
	effort := flag.Float64("effort", 1, "multiply the errors, the frames and the floors' effort by `X`")
	var only *regexp.Regexp
	flag.Func("only", "make only the figures whose names match a `REGEXP`, and no tables", func(text string) (err error) {
		only, err = regexp.Compile(text)
		return err
	})
	flag.Parse()
	if flag.NArg() > 0 || *threads < 0 || !(*effort >= 0.01 && *effort <= 1e4) {
		fmt.Fprintln(os.Stderr, "paper takes no arguments; the threads cannot be negative, and the effort must be in 0.01…10000")
		flag.Usage()
		os.Exit(2)
	}
	d := full
	if *isQuick {
		d = quick
	}
	s := study{recipes, tables, figures}
	if only != nil {
		if s = s.only(only); len(s.figures) == 0 {
			fmt.Fprintf(os.Stderr, "paper: no figure's name matches %s; they are those of the pictures in docs/paper\n", only)
			os.Exit(2)
		}
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	t, err := newTool(*program, *folder, *threads, os.Stderr)
	if err == nil {
		err = s.run(ctx, t, d.times(*effort))
	}
	interrupted := ctx.Err() != nil
	stop()
	switch {
	case err == nil:
		fmt.Println("The tables and plots are in", filepath.Join(*folder, d.name, reportFile))
	case interrupted:
		fmt.Fprintln(os.Stderr, "paper: interrupted; the same command goes on from here")
		os.Exit(130)
	default:
		fmt.Fprintln(os.Stderr, "paper:", err)
		os.Exit(1)
	}
}

const reportFile = "report.md"

// A study is codes to design, and the tables and figures that use them.
type study struct {
	recipes []recipe
	tables  []table
	figures []figure
}

// only returns the figures whose names match, with the recipes that they need.
func (s study) only(names *regexp.Regexp) (part study) {
	needed := map[string]bool{}
	for _, f := range s.figures {
		if names.MatchString(f.name) {
			part.figures = append(part.figures, f)
			for _, c := range f.curves {
				needed[c.code] = true
			}
		}
	}
	part.recipes = slices.DeleteFunc(slices.Clone(s.recipes), func(r recipe) bool { return !needed[r.file] })
	return part
}

// run writes a report and its pictures in a folder named after the depth.
func (s study) run(ctx context.Context, t *tool, d depth) error {
	if err := os.MkdirAll(t.path(d.name), 0o777); err != nil {
		return err
	}
	sections := []string{"# The paper's results, rerun (" + d.name + ")\n\nCommands run in the folder above this one.\n"}

	designs := make([]design, len(s.recipes))
	for i, r := range s.recipes {
		var err error
		if designs[i], err = r.design(ctx, t); err != nil {
			return err
		}
	}
	if len(designs) > 0 {
		sections = append(sections, designSection(designs))
	}

	for _, tab := range s.tables {
		counted, err := tab.count(ctx, t)
		if err != nil {
			return err
		}
		sections = append(sections, tableSection(tab, counted))
	}

	for _, f := range s.figures {
		points, err := f.measure(ctx, t, d)
		if err == nil {
			err = f.draw(ctx, t, d, points)
		}
		if err != nil {
			return err
		}
		sections = append(sections, figureSection(f, d, points))
	}
	return os.WriteFile(t.path(d.name, reportFile), []byte(strings.Join(sections, "\n")), 0o666)
}
