package main

import (
	"errors"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/campaign"
	"github.com/scldpc/scldpc/host/code"
)

func campaignFlags() []cli.Flag {
	const category = "Keeping results:"
	return []cli.Flag{
		&cli.StringFlag{Category: category, Name: "out", Usage: "store results in the CSV `FILE`, and go on from those that it has"},
		&cli.StringSliceFlag{Category: category, Name: "known", KeepSpace: true, Usage: "also go on from the results in `FILE`, but only read it"},
		&cli.StringFlag{Category: category, Name: "shard", Usage: "do part `I/N` of the run, counting from 0"},
	}
}

// openCampaign opens the files that the flags name. The codes are those of the arguments.
func openCampaign(c *cli.Context, codes []*code.Code) (_ *campaign.Campaign, err error) {
	o := campaign.Options{Out: c.String("out"), Known: c.StringSlice("known"), Note: noter(c)}
	if c.IsSet("out") && o.Out == "" {
		return nil, usageError{errors.New("--out needs the name of a file")}
	}
	if c.IsSet("shard") {
		if o.Shard, err = campaign.ParseShard(c.String("shard")); err != nil {
			return nil, usageError{fmt.Errorf("--shard: %w", err)}
		}
	}
	runs, err := campaign.Open(o)
	if err != nil {
		return nil, err
	}
	for i, subject := range codes {
		runs.SetSource(subject, append([]string{c.Args().Get(i)}, flagWords(c, codeFlags())...)...)
	}
	return runs, nil
}

func noter(c *cli.Context) func(string) { return func(text string) { note(c, text) } }
