package main

import (
	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/codefile"
)

// codeFlags returns the flags of every command that takes a CODE argument.
func codeFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "from", Usage: "read the code as `FORMAT`", DefaultText: "told from the content"},
		&cli.IntFlag{Name: "z", Usage: "circulant size `Z` of a file that does not give it", DefaultText: "from the file"},
	}
}

// loadCode reads a CODE argument: a file or the name of a built-in code.
func loadCode(c *cli.Context, arg string) (*code.Code, error) {
	return codefile.Load(arg, codefile.Options{Format: codefile.Format(c.String("from")), Z: c.Int("z")})
}
