package decoder

import (
	"cmp"
	"fmt"
	"math"
)

// The most bits of each width, the sign included.
const (
	maxChannelBits   = 8
	maxMessageBits   = 14
	maxPosteriorBits = 15
	maxRoundedBits   = 16 // of FFT-QSPA's messages
)

// guardBits is the number of bits that a posterior has, by default, beyond those of its terms.
const guardBits = 2

// HasWidths reports whether the settings are those of a hardware min-sum decoder.
func (s Settings) HasWidths() bool { return s.Rule == MinSum && s.hasAnyWidth() }

func (s Settings) hasAnyWidth() bool {
	return s.ChannelBits != 0 || s.MessageBits != 0 || s.PosteriorBits != 0
}

// Largest returns the largest magnitude that a signed number of so many bits holds on both sides of zero.
func Largest(bits int) int { return 1<<max(bits-1, 0) - 1 }

// withAllWidths fills in the widths that were not given, and the narrowest precision that holds them.
func (s Settings) withAllWidths() Settings {
	s.MessageBits = cmp.Or(s.MessageBits, s.ChannelBits, max(2, s.PosteriorBits-guardBits))
	s.ChannelBits = cmp.Or(s.ChannelBits, min(s.MessageBits, maxChannelBits))
	s.PosteriorBits = cmp.Or(s.PosteriorBits, min(max(s.MessageBits, s.ChannelBits)+guardBits, maxPosteriorBits))
	if !s.fitsInt8() {
		s.Precision = cmp.Or(s.Precision, Int16)
	}
	return s
}

// fitsInt8 reports whether a byte holds a posterior less a message.
func (s Settings) fitsInt8() bool {
	return Largest(s.PosteriorBits)+Largest(s.MessageBits) <= math.MaxInt8
}

func (s Settings) checkWidths(rule Traits) error {
	switch {
	case s.HasWidths():
		return s.checkHardware()
	case s.ChannelBits != 0 || s.PosteriorBits != 0:
		return fmt.Errorf("channel and posterior bits belong to %s; %s takes neither", MinSum, s.Rule)
	case s.MessageBits == 0:
		return nil
	case !rule.Rounded:
		return fmt.Errorf("message bits belong to %s; %s takes none", rulesThat(func(t Traits) bool { return t.Rounded }), s.Rule)
	}
	return checkBits("messages", s.MessageBits, 1, maxRoundedBits)
}

func (s Settings) checkHardware() error {
	err := cmp.Or(
		checkBits("channel values", s.ChannelBits, 2, maxChannelBits),
		checkBits("messages", s.MessageBits, 2, maxMessageBits),
		checkBits("posteriors", s.PosteriorBits, 2, maxPosteriorBits),
	)
	switch {
	case err != nil:
		return err
	case s.PosteriorBits < max(s.ChannelBits, s.MessageBits):
		return fmt.Errorf("posteriors of %d bits cannot hold channel values of %d and messages of %d", s.PosteriorBits, s.ChannelBits, s.MessageBits)
	case s.Precision == Float32:
		return fmt.Errorf("widths in bits belong to fixed-point %s, not to %s", MinSum, Float32)
	case s.Precision == Int8 && !s.fitsInt8():
		return fmt.Errorf("posteriors of %d bits with messages of %d need the precision %s", s.PosteriorBits, s.MessageBits, Int16)
	}
	return nil
}

func checkBits(what string, bits, least, most int) error {
	if bits < least || bits > most {
		return fmt.Errorf("the %s have %d bits; they can have from %d to %d", what, bits, least, most)
	}
	return nil
}
