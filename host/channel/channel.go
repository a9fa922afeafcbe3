// Package channel names the channels that codes are measured on.
//
// Bit 0 is sent as +1, and a log-likelihood ratio (LLR) is log(P(0)/P(1)), so a
// positive one favours 0.
package channel

import (
	"cmp"
	"fmt"
	"math"

	"github.com/scldpc/scldpc/host/flash"
)

// A Kind is a family of channels with one parameter.
type Kind string

// The kinds of channel, with what [Channel.At] means for each.
const (
	AWGN Kind = "awgn" // BPSK in Gaussian noise; Eb/N0 in dB at the code's true rate
	BSC  Kind = "bsc"  // binary symmetric; the probability of a flip
	BEC  Kind = "bec"  // binary erasure; the probability of an erasure

	Flash Kind = "flash" // four-level cells; the raw bit error rate
	MR    Kind = "mr"    // magnetic recording; SNR in dB
)

// Kinds lists every kind.
func Kinds() []Kind { return []Kind{AWGN, BSC, BEC, Flash, MR} }

// A Channel is one operating point of a family.
type Channel struct {
	Kind Kind
	At   float64

	Flash     flash.Options `json:",omitzero"` // on Flash alone
	Recording Recording     `json:",omitzero"` // on MR alone
}

// Setup describes what the channel has besides its kind and its point, which may be nothing.
func (c Channel) Setup() string {
	switch c.Kind {
	case Flash:
		return c.Flash.String()
	case MR:
		return c.Recording.String()
	}
	return ""
}

// Check reports whether the channel exists.
func (c Channel) Check() error {
	within := func(what string, low, high float64) error {
		if math.IsNaN(c.At) || c.At < low || c.At > high {
			return fmt.Errorf("%s is %g; it must be between %g and %g", what, c.At, low, high)
		}
		return nil
	}
	if c.Kind != Flash && c.Flash != (flash.Options{}) {
		return fmt.Errorf("the %s channel takes no options of Flash", c.Kind)
	}
	if c.Kind != MR && c.Recording != (Recording{}) {
		return fmt.Errorf("the %s channel takes no settings of magnetic recording", c.Kind)
	}
	switch c.Kind {
	case MR:
		_, err := c.Recording.Resolve()
		return cmp.Or(err, within("the SNR in dB", -60, 60))
	case Flash:
		_, err := c.Flash.AtRBER(c.At)
		return err
	case AWGN:
		return within("Eb/N0 in dB", -100, 100)
	case BSC:
		return within("the BSC's flip probability", 0, 0.5)
	case BEC:
		return within("the BEC's erasure probability", 0, 1)
	}
	return fmt.Errorf("unknown channel %q; the choices are %v", c.Kind, Kinds())
}
