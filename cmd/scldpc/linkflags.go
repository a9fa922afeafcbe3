package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/channel"
)

func linkFlags() []cli.Flag {
	const category = "AWGN and Rayleigh:"
	return []cli.Flag{
		&cli.StringFlag{Category: category, Name: "modulation", Value: string(channel.BPSK), Usage: "the Gray-mapped `MODULATION`: " + alternatives(channel.Modulations())},
		&cli.StringFlag{Category: category, Name: "snr", Value: string(channel.EbN0), Usage: "the `RATIO` that --at gives: ebn0, or esn0 for the energy of a symbol"},
	}
}

// linkSettings leaves the defaults zero, so that a run has the same key whether or not they are typed.
func linkSettings(c *cli.Context) (l channel.Link, err error) {
	modulation, snr := channel.BPSK, channel.EbN0
	var modulationErr, snrErr error
	if c.IsSet("modulation") { // decode has neither flag
		modulation, modulationErr = choice(c, "modulation", channel.Modulations()...)
	}
	if c.IsSet("snr") {
		snr, snrErr = choice(c, "snr", channel.SNRs()...)
	}
	if modulation != channel.BPSK {
		l.Modulation = modulation
	}
	if snr != channel.EbN0 {
		l.SNR = snr
	}
	return l, cmp.Or(modulationErr, snrErr)
}

// isOtherLink reports whether a stored channel is at odds with those of a link's flags that are given.
func isOtherLink(c *cli.Context, ch channel.Channel) bool {
	family, _ := ch.Family() // an unknown kind is no link
	differs := func(flag, value string) bool {
		same := family.Link && strings.EqualFold(c.String(flag), value)
		return c.IsSet(flag) && !same
	}
	return differs("modulation", string(cmp.Or(ch.Link.Modulation, channel.BPSK))) || differs("snr", string(cmp.Or(ch.Link.SNR, channel.EbN0)))
}

// channelName returns a channel's kind, and after it a link's settings.
func channelName(ch channel.Channel) string {
	if ch.Link == (channel.Link{}) || ch.Setup() == "" {
		return string(ch.Kind)
	}
	return fmt.Sprintf("%s (%s)", ch.Kind, ch.Setup())
}
