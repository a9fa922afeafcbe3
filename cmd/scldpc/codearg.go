package main

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"sync"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/codefile"
)

// codeFlags returns the flags of every command that takes a CODE argument.
func codeFlags() []cli.Flag {
	const category = "Reading the code:"
	return []cli.Flag{
		&cli.StringFlag{Name: "from", Category: category, DefaultText: "told from the content",
			Usage: "read the file as `FORMAT`: " + formatNames(codefile.ReadFormats())},
		&cli.StringFlag{Name: "variable", Category: category, DefaultText: "the only plausible one",
			Usage: "take the matrix, sheet or table called `NAME` from a file of several"},
		&cli.BoolFlag{Name: "transpose", Category: category, DisableDefaultText: true,
			Usage: "the file holds the transpose of the parity-check matrix"},
		&cli.IntFlag{Name: "z", Category: category, DefaultText: "from the file",
			Usage: "circulant size `Z` of a file that does not give it"},
		&cli.IntFlag{Name: "z0", Category: category, DefaultText: "shifts are taken modulo z",
			Usage: "the shifts are for circulants of `N`, and scale to --z as in 802.16e"},
		&cli.IntFlag{Name: "replicas", Category: category, DefaultText: "from the file",
			Usage: "give a coupled code `L` replicas"},
		&cli.BoolFlag{Name: "tail-biting", Category: category, DisableDefaultText: true,
			Usage: "wrap a coupled code's chain"},
		&cli.StringFlag{Name: "lifting", Category: category,
			Usage: "read the lifting matrix from `FILE`; the code's own file is then the partition"},
		&cli.StringFlag{Name: "puncture", Category: category, DefaultText: "from the file",
			Usage: "leave these `BITS` unsent, counted from 0, as in 0-223,500; or none"},
		&cli.StringFlag{Name: "shorten", Category: category,
			Usage: "fix these `BITS` at 0 and take them out of the code; they count as for --puncture"},
		&cli.IntFlag{Name: "field", Category: category, DefaultText: "from the file",
			Usage: "label the code's graph over GF(`Q`), for Q = 4 to 256, or read its entries so; 2 drops any labels"},
		&cli.BoolFlag{Name: "refine-labels", Category: category, DisableDefaultText: true,
			Usage: "change the labels over GF(q) to remove absorbing sets of every kind, as design does"},
		&cli.StringFlag{Name: "labels", Category: category, DefaultText: "told from the content",
			Usage: "a file over GF(q) writes its labels as `NOTATION`: exponents or integers"},
		&cli.BoolFlag{Name: "binary-image", Category: category, DisableDefaultText: true,
			Usage: "replace a code over GF(q) by its binary image"},
	}
}

func formatNames(formats []codefile.Format) string {
	names := make([]string, len(formats))
	for i, format := range formats {
		names[i] = string(format)
	}
	return strings.Join(names, ", ")
}

// loadCode reads a CODE argument: a file or the name of a built-in code. It reads each
// argument once, as that may be a pipe.
func loadCode(c *cli.Context, arg string) (*code.Code, error) {
	key := codeArgument{c, arg}
	load, _ := loadedCodes.LoadOrStore(key, sync.OnceValues(func() (*code.Code, error) { return readCode(c, arg) }))
	return load.(func() (*code.Code, error))()
}

type codeArgument struct {
	flags *cli.Context
	name  string
}

var loadedCodes sync.Map

func readCode(c *cli.Context, arg string) (*code.Code, error) {
	o, err := codeOptions(c, arg)
	if err != nil {
		return nil, err
	}
	h, err := codefile.Load(arg, o)
	if err != nil {
		return nil, err
	}
	if h, err = withFieldAndPuncturing(c, h); err != nil {
		return nil, err
	}
	return withShortening(c, h)
}

func withFieldAndPuncturing(c *cli.Context, h *code.Code) (*code.Code, error) {
	if c.IsSet("field") && c.Int("field") != h.Field() {
		h = h.WithName(fmt.Sprintf("%s-gf%d", h.Name(), c.Int("field")))
	}
	h, err := withField(c, h)
	if err != nil {
		return nil, err
	}
	if c.Bool("binary-image") && h.Field() > 2 {
		h = h.BinaryImage().WithName(h.Name() + "-image")
	}
	return withPuncturing(c, h)
}

func codeOptions(c *cli.Context, arg string) (codefile.Options, error) {
	o := codefile.Options{
		Variable:   c.String("variable"),
		Transpose:  c.Bool("transpose"),
		Z:          c.Int("z"),
		Z0:         c.Int("z0"),
		Field:      c.Int("field"),
		Replicas:   c.Int("replicas"),
		TailBiting: c.Bool("tail-biting"),
		Lifting:    c.String("lifting"),
		Relabel:    c.IsSet("field"),
		Note:       func(text string) { note(c, arg+": "+text) },
	}
	var formatErr, labelsErr error
	if c.IsSet("from") {
		o.Format, formatErr = choice(c, "from", codefile.ReadFormats()...)
	}
	if c.IsSet("labels") {
		o.Labels, labelsErr = choice(c, "labels", codefile.Notations()...)
	}
	return o, cmp.Or(positive(c, "z", "z0", "replicas"), formatErr, labelsErr, checkField(c))
}

func withPuncturing(c *cli.Context, h *code.Code) (*code.Code, error) {
	if !c.IsSet("puncture") {
		return h, nil
	}
	bits, err := parseBits(c.String("puncture"), h.N())
	if err == nil {
		h, err = h.WithPunctured(bits)
	}
	if err != nil {
		return nil, usageError{fmt.Errorf("--puncture: %w", err)}
	}
	return h, nil
}

func withShortening(c *cli.Context, h *code.Code) (*code.Code, error) {
	if !c.IsSet("shorten") {
		return h, nil
	}
	bits, err := parseBits(c.String("shorten"), h.N())
	short := h
	if err == nil {
		short, err = h.Shortened(bits)
	}
	if err != nil {
		return nil, usageError{fmt.Errorf("--shorten: %w", err)}
	}
	if short.N() < h.N() {
		short = short.WithName(fmt.Sprintf("%s-s%d", h.Name(), h.N()-short.N()))
	}
	return short, nil
}

// parseBits reads a list of positions and ranges below n, such as 0-223,500.
func parseBits(text string, n int) ([]int, error) {
	if strings.EqualFold(text, "none") {
		return nil, nil
	}
	var bits []int
	for item := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(strings.TrimSpace(item), "-")
		if !isRange {
			to = from
		}
		first, errFirst := strconv.Atoi(from)
		last, errLast := strconv.Atoi(to)
		if errFirst != nil || errLast != nil || first > last || last >= n {
			return nil, fmt.Errorf("%q is not a bit or a range of bits within 0-%d", item, n-1)
		}
		for bit := first; bit <= last; bit++ {
			bits = append(bits, bit)
		}
	}
	return bits, nil
}
