package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
)

func decoderFlags() []cli.Flag {
	const category = "Decoder:"
	return []cli.Flag{
		&cli.StringFlag{Category: category, Name: "decoder", DefaultText: "chosen from the code and the channel, and printed", Usage: "the check `RULE`: " + alternatives(decoder.Rules())},
		&cli.StringFlag{Category: category, Name: "schedule", DefaultText: "layered; flooding for gallager-b and bit-flipping", Usage: "the `SCHEDULE`: " + alternatives(decoder.Schedules())},
		&cli.StringFlag{Category: category, Name: "precision", DefaultText: "int8; float32 for fft-qspa, on mr, and with --decoder sum-product", Usage: "the number `TYPE`: " + alternatives(decoder.Precisions())},
		&cli.Float64Flag{Category: category, Name: "scale", DefaultText: "0.75, or 1 with --offset", Usage: "multiply min-sum's messages by `FACTOR`"},
		&cli.Float64Flag{Category: category, Name: "offset", Usage: "then lower them by this `LLR`"},
		&cli.Float64Flag{Category: category, Name: "clip", DefaultText: "suits the precision", Usage: "the largest `LLR` of a check's message"},
		&cli.IntFlag{Category: category, Name: "channel-bits", DefaultText: "those of a message", Usage: "give min-sum channel values of `N` bits, as in hardware"},
		&cli.IntFlag{Category: category, Name: "message-bits", DefaultText: "those of a channel value; no rounding for fft-qspa", Usage: "give min-sum messages of `N` bits, or round fft-qspa's to as many for each symbol"},
		&cli.IntFlag{Category: category, Name: "posterior-bits", DefaultText: "two more", Usage: "give min-sum posteriors of `N` bits"},
		&cli.IntFlag{Category: category, Name: "window", DefaultText: "the whole frame", Usage: "decode a coupled code `W` replicas at a time, with --iterations at each position"},
		&cli.IntFlag{Category: category, Name: "iterations", DefaultText: "50, or 20 a round on mr", Usage: "give up on a frame after `N` iterations"},
		&cli.BoolFlag{Category: category, Name: "no-early-stop", DisableDefaultText: true, Usage: "run every iteration, even after reaching a codeword"},
		&cli.StringFlag{Category: category, Name: "count", Value: "all", Usage: "the `BITS` on which errors count: all or info"},
	}
}

// decoderSettings returns the decoder that the flags name, and whether errors count
// on the information bits alone.
func decoderSettings(c *cli.Context) (s decoder.Settings, informationOnly bool, err error) {
	kind, err := choice(c, "channel", channel.Kinds()...)
	if err != nil {
		return s, false, err
	}
	return decoderSettingsFor(c, kind, readableCodes(c)...)
}

// decoderOfEach gives each code the decoder that it would have alone, so that its counts do not
// depend on its company. But if one code is over GF(q), all take its rule.
func decoderOfEach(c *cli.Context, kind channel.Kind, codes []*code.Code) ([]decoder.Settings, error) {
	overFields := slices.DeleteFunc(slices.Clone(codes), func(h *code.Code) bool { return h.Field() == 2 })
	decoders := make([]decoder.Settings, len(codes))
	for i, h := range codes {
		var err error
		decoders[i], _, err = decoderSettingsFor(c, kind, append(slices.Clip(overFields), h)...)
		if err != nil {
			return nil, err
		}
	}
	return decoders, nil
}

// noteDecoders says what runs.
func noteDecoders(c *cli.Context, codes []*code.Code, decoders []decoder.Settings, hardware string) {
	note(c, fmt.Sprintf("%s; on %s", decoders[0], hardware))
	for i, s := range decoders {
		if s != decoders[0] {
			note(c, fmt.Sprintf("%s: %s; to compare codes under one decoder, give --decoder", codes[i].Name(), s))
		}
	}
}

// decoderSettingsFor takes its defaults from a given channel and codes.
func decoderSettingsFor(c *cli.Context, kind channel.Kind, codes ...*code.Code) (s decoder.Settings, informationOnly bool, err error) {
	if err := notZero(c, "scale", "clip", "iterations", "channel-bits", "message-bits", "posterior-bits", "window"); err != nil {
		return s, false, err
	}
	s = decoder.Settings{
		Scale: c.Float64("scale"), Offset: c.Float64("offset"), Clip: c.Float64("clip"),
		Iterations: c.Int("iterations"), NoEarlyStop: c.Bool("no-early-stop"),
		ChannelBits: c.Int("channel-bits"), MessageBits: c.Int("message-bits"), PosteriorBits: c.Int("posterior-bits"),
		Window: c.Int("window"),
	}
	var ruleErr, scheduleErr, precisionErr error
	if c.IsSet("decoder") {
		s.Rule, ruleErr = choice(c, "decoder", decoder.Rules()...)
	}
	if c.IsSet("schedule") {
		s.Schedule, scheduleErr = choice(c, "schedule", decoder.Schedules()...)
	}
	if c.IsSet("precision") {
		s.Precision, precisionErr = choice(c, "precision", decoder.Precisions()...)
	}
	count, countErr := choice(c, "count", "all", "info")
	if err := cmp.Or(ruleErr, scheduleErr, precisionErr, countErr); err != nil {
		return s, false, err
	}
	// The library cannot tell --offset 0, which asks for plain min-sum, from no offset.
	if c.IsSet("offset") && !c.IsSet("scale") {
		plain := s
		plain.Scale = 1
		if plain, err := plain.For(kind, codes...); err == nil {
			return plain, count == "info", nil
		}
	}
	if s, err = s.For(kind, codes...); err != nil {
		return s, false, usageError{err}
	}
	return s, count == "info", nil
}

// readableCodes returns the codes of those arguments that name one. The command reports the others.
func readableCodes(c *cli.Context) (codes []*code.Code) {
	for _, arg := range c.Args().Slice() {
		if h, err := loadCode(c, arg); err == nil {
			codes = append(codes, h)
		}
	}
	return codes
}
