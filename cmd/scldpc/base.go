package main

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/design"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/codefile"
)

// baseFlags returns the flags that name a base matrix other than all ones.
func baseFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "base", Usage: "read the base matrix, or its components B0…Bm, from `FILE`", DefaultText: "γ×κ ones"},
		&cli.StringFlag{Name: "from", Usage: "read the --base file as `FORMAT`: protograph or components", DefaultText: "told from the content"},
		&cli.StringFlag{Name: "variable", Usage: "take the matrix called `NAME` from a --base file of several", DefaultText: "the only one"},
	}
}

// loadBase reads --base. It returns nil if that is not set.
func loadBase(c *cli.Context) (_ *code.Protograph, err error) {
	if !c.IsSet("base") {
		if c.IsSet("variable") || c.IsSet("from") {
			return nil, usageError{errors.New("--from and --variable belong to --base")}
		}
		return nil, nil
	}
	path := c.String("base")
	o := codefile.Options{Variable: c.String("variable"), Note: func(text string) { note(c, path+": "+text) }}
	if c.Int("replicas") > 1 && !c.IsSet("memory") && !c.IsSet("pattern") {
		o.Replicas = c.Int("replicas") // then the file must say how they are coupled
	}
	if c.IsSet("from") {
		if o.Format, err = choice(c, "from", codefile.Protograph, codefile.Components); err != nil {
			return nil, err
		}
	}
	p, err := codefile.LoadProtograph(path, o)
	return &p, err
}

// designEnsemble returns the ensemble of design's flags. A base matrix that is spread needs no
// --memory, and one that is not coupled needs no --replicas.
func designEnsemble(c *cli.Context) (e design.Ensemble, err error) {
	base, err := loadBase(c)
	if err != nil {
		return e, err
	}
	if base == nil {
		if err := require(c, "gamma", "kappa"); err != nil {
			return e, err
		}
	}
	spread := base != nil && len(base.Components) > 1
	hasMemory := c.IsSet("memory") || c.IsSet("pattern")
	if spread && c.IsSet("memory") && c.Int("memory") == 0 {
		return e, usageError{errors.New("--memory is 0, but the file holds an edge spreading; leave --memory out")}
	}
	if !hasMemory && base != nil {
		memory := len(base.Components) - 1
		coupling := c.Int("replicas") > 1 || c.IsSet("pseudo-memory") || c.Bool("tail-biting")
		if coupling && !spread {
			return e, usageError{errors.New("the file holds one matrix, so coupling it needs --memory or --pattern")}
		}
		e, err = ensembleWith(c, memory)
	} else {
		e, err = ensemble(c)
	}
	if e.Memory > 0 || len(e.Pattern) > 1 {
		err = cmp.Or(err, require(c, "replicas"))
	}
	if err != nil {
		return e, err
	}
	e.Base = base
	return withPuncturedColumns(c, e)
}

// ensembleWith returns the ensemble of flags that name no memory.
func ensembleWith(c *cli.Context, memory int) (design.Ensemble, error) {
	return design.Ensemble{
		Gamma: c.Int("gamma"), Kappa: c.Int("kappa"), Memory: memory,
		PseudoMemory: c.Int("pseudo-memory"), Replicas: c.Int("replicas"), TailBiting: c.Bool("tail-biting"),
	}, cmp.Or(noArguments(c), positive(c, "gamma", "kappa", "pseudo-memory", "replicas"))
}

func withPuncturedColumns(c *cli.Context, e design.Ensemble) (_ design.Ensemble, err error) {
	const flag = "punctured-columns"
	switch {
	case !c.IsSet(flag):
	case e.Base == nil:
		err = usageError{errors.New("--" + flag + " belongs to --base")}
	case strings.EqualFold(c.String(flag), "none"):
		e.Base.Punctured = nil
	default:
		e.Base.Punctured, err = list[int](c, flag)
		slices.Sort(e.Base.Punctured)
	}
	return e, err
}

// hasSums reports whether some block of a code is a sum of circulants.
func hasSums(h *code.Code) bool {
	for i := range h.BlockRows() {
		row := h.BlockRow(i)
		for k := 1; k < len(row); k++ {
			if row[k].Column == row[k-1].Column {
				return true
			}
		}
	}
	return false
}
