package main

import (
	"fmt"
	"strconv"
	"strings"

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
		&cli.IntFlag{Name: "z", Category: category, DefaultText: "from the file",
			Usage: "circulant size `Z` of a file that does not give it"},
		&cli.IntFlag{Name: "replicas", Category: category, DefaultText: "from the file",
			Usage: "give a coupled code `L` replicas"},
		&cli.BoolFlag{Name: "tail-biting", Category: category, DisableDefaultText: true,
			Usage: "wrap a coupled code's chain"},
		&cli.StringFlag{Name: "lifting", Category: category,
			Usage: "read the lifting matrix from `FILE`; the code's own file is then the partition"},
		&cli.StringFlag{Name: "puncture", Category: category, DefaultText: "from the file",
			Usage: "leave these `BITS` unsent, counted from 0, as in 0-223,500; or none"},
	}
}

func formatNames(formats []codefile.Format) string {
	names := make([]string, len(formats))
	for i, format := range formats {
		names[i] = string(format)
	}
	return strings.Join(names, ", ")
}

// loadCode reads a CODE argument: a file or the name of a built-in code.
func loadCode(c *cli.Context, arg string) (*code.Code, error) {
	o := codefile.Options{
		Z:          c.Int("z"),
		Replicas:   c.Int("replicas"),
		TailBiting: c.Bool("tail-biting"),
		Lifting:    c.String("lifting"),
		Note:       func(text string) { note(c, arg+": "+text) },
	}
	for _, name := range []string{"z", "replicas"} {
		if c.IsSet(name) && c.Int(name) < 1 {
			return nil, usageError{fmt.Errorf("--%s is %d; it must be at least 1", name, c.Int(name))}
		}
	}
	if c.IsSet("from") {
		var err error
		if o.Format, err = choice(c, "from", codefile.ReadFormats()...); err != nil {
			return nil, err
		}
	}
	h, err := codefile.Load(arg, o)
	if err != nil || !c.IsSet("puncture") {
		return h, err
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

// parseBits reads a list of positions and ranges below n, such as 0-223,500.
func parseBits(text string, n int) ([]int, error) {
	if text == "none" {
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
