package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/host/threshold"
)

// A namedEnsemble is an argument of threshold.
type namedEnsemble struct {
	*threshold.Ensemble
	name  string
	field int // q of the code that it came from, or 2
}

// loadEnsemble reads a code, or a file of edge counts.
func loadEnsemble(c *cli.Context, arg string) (namedEnsemble, error) {
	o, err := codeOptions(c, arg)
	if err != nil {
		return namedEnsemble{}, err
	}
	source, err := codefile.LoadSource(arg, o)
	if err != nil {
		return namedEnsemble{}, err
	}
	read := ensembleOfCode
	if source.Code == nil {
		read = ensembleOfCounts
	}
	e, err := read(c, source)
	if err != nil {
		return e, fmt.Errorf("%s: %w", arg, err)
	}
	return e, nil
}

func ensembleOfCode(c *cli.Context, source codefile.Source) (namedEnsemble, error) {
	h, err := withFieldAndPuncturing(c, source.Code)
	if err != nil {
		return namedEnsemble{}, err
	}
	// The shortened code gives the name. Its matrix may have lost the protograph.
	short, err := withShortening(c, h)
	if err != nil {
		return namedEnsemble{}, err
	}
	shortened, err := listedBits(c, "shorten", h.N())
	if err != nil {
		return namedEnsemble{}, err
	}
	e, err := threshold.OfCode(h, shortened)
	return namedEnsemble{e, short.Name(), h.Field()}, err
}

func ensembleOfCounts(c *cli.Context, source codefile.Source) (namedEnsemble, error) {
	for _, flag := range []string{"transpose", "z", "z0", "lifting", "field", "refine-labels", "labels", "binary-image"} {
		if c.IsSet(flag) {
			return namedEnsemble{}, usageError{fmt.Errorf("--%s is for a code, and the file is read as edge counts; if it is a code, name its format with --from", flag)}
		}
	}
	p := source.Protograph
	chain := threshold.Chain{Replicas: cmp.Or(c.Int("replicas"), source.Replicas), TailBiting: c.Bool("tail-biting")}
	switch components := len(p.Components); {
	case components > 1 && chain.Replicas == 0:
		return namedEnsemble{}, usageError{fmt.Errorf("the file holds %d components; give --replicas to couple them", components)}
	case components == 1 && chain != threshold.Chain{}:
		return namedEnsemble{}, usageError{errOneComponent}
	}
	columns := len(p.Components[0][0])
	punctured, punctureErr := listedBits(c, "puncture", columns)
	shortened, shortenErr := listedBits(c, "shorten", columns)
	if err := cmp.Or(punctureErr, shortenErr); err != nil {
		return namedEnsemble{}, err
	}
	if c.IsSet("puncture") {
		p.Punctured = punctured
	}
	e, err := threshold.OfProtograph(p, chain, shortened)
	return namedEnsemble{e, source.Name, 2}, err
}

var errOneComponent = errors.New("a chain needs components, parted by blank lines or labels, and the file is read as one matrix")

// listedBits returns the positions below n that a flag lists, or nil if it is not set.
func listedBits(c *cli.Context, flag string, n int) ([]int, error) {
	if !c.IsSet(flag) {
		return nil, nil
	}
	bits, err := parseBits(c.String(flag), n)
	if err != nil {
		return nil, usageError{fmt.Errorf("--%s: %w", flag, err)}
	}
	return bits, nil
}
