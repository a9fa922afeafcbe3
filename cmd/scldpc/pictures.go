package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/plot"
)

// checkPicture refuses a picture's name before any work is done, if the flag is set.
func checkPicture(c *cli.Context, flag string) error {
	if err := plot.CheckPath(c.String(flag)); c.IsSet(flag) && err != nil {
		return usageError{err}
	}
	return nil
}

// pictures are those that analyze can draw of a code.
var pictures = []struct {
	flag, subject string
	draw          func(string, *code.Code) error
}{
	{"plot-distribution", "the partition's edge distribution", plot.Distribution},
	{"plot-matrix", "the parity-check matrix", plot.Matrix},
}

func pictureFlags() (flags []cli.Flag) {
	for _, picture := range pictures {
		flags = append(flags, &cli.StringFlag{Name: picture.flag, Usage: "draw " + picture.subject + " in `FILE` (.png, .svg or .pdf)"})
	}
	return flags
}

func checkPictures(c *cli.Context) error {
	for _, picture := range pictures {
		if !c.IsSet(picture.flag) {
			continue
		}
		if c.NArg() > 1 {
			return usageError{fmt.Errorf("--%s draws one code, and there are %d", picture.flag, c.NArg())}
		}
		if err := checkPicture(c, picture.flag); err != nil {
			return err
		}
	}
	return nil
}

func drawPictures(c *cli.Context, subject *code.Code) error {
	for _, picture := range pictures {
		if c.IsSet(picture.flag) {
			if err := picture.draw(c.String(picture.flag), subject); err != nil {
				return err
			}
		}
	}
	return nil
}
