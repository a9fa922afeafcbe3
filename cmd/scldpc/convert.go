package main

import (
	"errors"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/codefile"
)

func convertCommand() *cli.Command {
	return &cli.Command{
		Name:      "convert",
		Usage:     "write a code in another format",
		ArgsUsage: "IN OUT",
		Description: `IN is a file or a built-in code. OUT is a file, or - for standard output.
Rows and columns keep their order.

   scldpc convert gd-4-29 gd-4-29.alist
   scldpc convert gd-4-29 gd-4-29.mat
   scldpc convert wimax.alist wimax.qc
   scldpc convert base-graph.txt nr.json --z 48 --puncture 0-95
   scldpc convert partition.csv mine.json --lifting lifting.csv --z 29 --replicas 20`,
		Flags: append([]cli.Flag{
			&cli.StringFlag{Name: "to", Usage: "write `FORMAT`: " + formatNames(codefile.WriteFormats()), DefaultText: "from OUT's extension"},
		}, codeFlags()...),
		Action: convert,
	}
}

func convert(c *cli.Context) error {
	if c.NArg() != 2 {
		return usageError{errors.New("convert takes two arguments, IN and OUT; see scldpc convert --help")}
	}
	out := c.Args().Get(1)
	format := codefile.FormatOf(out)
	if c.IsSet("to") {
		var err error
		if format, err = choice(c, "to", codefile.WriteFormats()...); err != nil {
			return err
		}
	} else if format == "" {
		return usageError{fmt.Errorf("the name %q shows no format; give --to with one of %s", out, formatNames(codefile.WriteFormats()))}
	}
	h, err := loadCode(c, c.Args().First())
	if err != nil {
		return err
	}
	if out == "-" {
		err = codefile.Write(c.App.Writer, h, format)
	} else {
		err = codefile.Save(out, h, format)
	}
	if err == nil && out != "-" {
		note(c, fmt.Sprintf("wrote %s: %s", out, describeShape(h)))
	}
	if err == nil && format != codefile.JSON && h.Command() != "" {
		note(c, "only JSON keeps the command that made the code: "+h.Command())
	}
	return err
}

// describeShape lets the user see that a file was read as meant.
func describeShape(h *code.Code) string {
	text := fmt.Sprintf("%s columns, %s rows, z = %d", grouped(h.N()), grouped(h.M()), h.Z())
	if h.Field() > 2 {
		text += fmt.Sprintf(", over GF(%d)", h.Field())
	}
	s, isChain := h.Chain()
	if isChain {
		text += fmt.Sprintf(", %d replicas of %d×%d with memory %d", s.Replicas, s.Gamma(), s.Kappa(), s.Memory())
		if s.TailBiting {
			text += ", tail-biting"
		}
	}
	if h.Sent() < h.N() {
		text += fmt.Sprintf(", %s bits punctured", grouped((h.N()-h.Sent())*h.SymbolBits()))
	}
	return text
}
