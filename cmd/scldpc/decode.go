package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/codec"
)

func decodeCommand() *cli.Command {
	const category = "Where the LLRs came from, if fixed point is to round them exactly as simulate does:"
	return &cli.Command{
		Name:      "decode",
		Usage:     "decode your own LLRs",
		ArgsUsage: "CODE IN",
		Description: `IN has a row of LLRs for each frame, as text or .npy, or is - for standard input.
A positive LLR means 0. A row may leave out the punctured bits. It prints how many
frames converged to a codeword.

   scldpc decode code.alist llrs.csv -o words.npy
   scldpc decode code.alist llrs.csv -o bits.csv --output-as info --decoder sum-product`,
		Flags: slices.Concat(frameFlags("write `WHAT` for each frame: codeword, sent, info or llr"), []cli.Flag{
			&cli.StringFlag{Category: category, Name: "channel", Value: string(channel.Kinds()[0]), Usage: "the `CHANNEL`: " + alternatives(symmetricKinds())},
			&cli.StringFlag{Category: category, Name: "at", DefaultText: "the step is fitted to each frame", Usage: "its operating `POINT`"},
			jsonFlag(),
		}, decoderFlags(), deviceFlags(), codeFlags()),
		Action: runDecode,
	}
}

func symmetricKinds() []channel.Kind {
	return slices.DeleteFunc(channel.Kinds(), func(kind channel.Kind) bool {
		family, _ := kind.Family() // every listed kind has one
		return family.Model != channel.Symmetric
	})
}

func decodeInputs(c *cli.Context) (h *code.Code, o codec.DecodeOptions, err error) {
	var outputErr error
	o.Format, err = frameFormat(c)
	o.Output, outputErr = choice(c, "output-as", codec.Codeword, codec.Sent, codec.Information, codec.LLR)
	kind, kindErr := choice(c, "channel", symmetricKinds()...)
	if err := cmp.Or(err, outputErr, kindErr); err != nil {
		return nil, o, err
	}
	if c.IsSet("count") {
		return nil, o, usageError{errors.New("decode does not know what was sent, so it counts no errors; --output-as info writes the information bits")}
	}
	if c.IsSet("at") || c.IsSet("channel") {
		points, err := channels(c)
		if err != nil {
			return nil, o, err
		}
		if len(points) != 1 {
			return nil, o, usageError{errors.New("--at must be one point")}
		}
		o.Channel = points[0]
	}
	if h, err = loadCode(c, c.Args().First()); err != nil {
		return nil, o, err
	}
	o.Decoder, _, err = decoderSettingsFor(c, kind, h)
	o.Note = noter(c)
	return h, o, err
}

func runDecode(c *cli.Context) (err error) {
	h, options, err := decodeInputs(c)
	if err != nil {
		return err
	}
	devices, err := openDevices(c)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, devices.Close()) }()
	note(c, fmt.Sprintf("%s; on %s", options.Decoder, devices.Name()))
	var total codec.Summary
	err = withFrameFiles(c, func(in io.Reader, out io.Writer) (err error) {
		total, err = codec.Decode(c.Context, devices, h, in, out, options)
		return err
	})
	if err != nil {
		return err
	}
	if c.String("output") == pipeName {
		return printSummary(c, c.App.ErrWriter, total)
	}
	return printSummary(c, c.App.Writer, total)
}

func printSummary(c *cli.Context, w io.Writer, total codec.Summary) error {
	if c.Bool("json") {
		total.Failed = append([]int{}, total.Failed...) // none is [], not null
		return printJSON(w, total)
	}
	text := fmt.Sprintf("%s of %s frames converged; %.1f iterations a frame", grouped(total.Converged), grouped(total.Frames), float64(total.Iterations)/float64(total.Frames))
	if len(total.Failed) > 0 {
		const shown = 8
		text += "; the first that did not, counted from 0: " + abridged(total.Failed[:min(len(total.Failed), shown)], shown)
	}
	_, err := fmt.Fprintln(w, text)
	return err
}
