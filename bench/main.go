// Command bench times scldpc beside AFF3CT, and prints every speed with its frame
// error rate. docs/benchmarks.md describes the method.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"regexp"
)

type options struct {
	scldpc  string
	older   string
	aff3cts []string
	rounds  int
	seconds int
	only    *regexp.Regexp
}

func main() {
	o := options{only: regexp.MustCompile("")}
	flag.StringVar(&o.scldpc, "scldpc", "bin/scldpc", "the executable to measure")
	flag.StringVar(&o.older, "older", "", "an older `executable` of scldpc, to time on the same frames")
	flag.Func("aff3ct", "an `executable` of AFF3CT 3; repeat it for each of its builds", func(path string) error {
		o.aff3cts = append(o.aff3cts, path)
		return nil
	})
	flag.IntVar(&o.rounds, "rounds", 5, "runs of each program at each point")
	flag.IntVar(&o.seconds, "seconds", 1, "length of a run")
	flag.Func("only", "run the points whose section, code and name match this `regexp`", func(text string) (err error) {
		o.only, err = regexp.Compile(text)
		return err
	})
	flag.Parse()
	if flag.NArg() > 0 || o.rounds < 1 || o.seconds < 1 {
		fmt.Fprintln(os.Stderr, "bench: takes no arguments, and -rounds and -seconds must be at least 1")
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, o, os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, o options, out io.Writer) (err error) {
	folder, err := os.MkdirTemp("", "scldpc-bench")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()

	r := race{options: o, folder: folder}
	for _, path := range o.aff3cts {
		peer, err := findAFF3CT(ctx, path)
		if err != nil {
			return err
		}
		r.peers = append(r.peers, peer)
	}
	version, err := execute(ctx, o.scldpc, "--version")
	if err != nil {
		return err
	}
	text := preamble(string(version), r.peers, o)

	ran := false
	for _, s := range sections() {
		var rows []row
		for _, p := range s.points {
			if !o.only.MatchString(s.title + " " + p.code + " " + p.name()) {
				continue
			}
			more, err := r.measure(ctx, p)
			if err != nil {
				return fmt.Errorf("%s at %s: %w", p.code, p.name(), err)
			}
			rows = append(rows, more...)
		}
		if len(rows) == 0 {
			continue
		}
		if _, err := io.WriteString(out, text+speedTable(s.title, rows)); err != nil {
			return err
		}
		text, ran = "", true
	}
	paired, err := pairedTable(ctx, o, o.older)
	if err != nil {
		return err
	}
	if paired != "" {
		if _, err := io.WriteString(out, text+paired); err != nil {
			return err
		}
		text, ran = "", true
	}
	if o.only.MatchString(designTitle) {
		designs, err := timeDesigns(ctx, o.scldpc, folder)
		if err != nil {
			return err
		}
		_, err = io.WriteString(out, text+designTable(designs))
		return err
	}
	if !ran {
		return fmt.Errorf("no point matches %q", o.only)
	}
	return nil
}
