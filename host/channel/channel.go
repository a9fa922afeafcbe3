// Package channel names the channels that codes are measured on.
//
// Bit 0 is sent as +1, and a log-likelihood ratio (LLR) is log(P(0)/P(1)), so a
// positive one favours 0.
package channel

import (
	"fmt"
	"math"

	"github.com/scldpc/scldpc/host/flash"
)

// A Channel is one operating point of a family.
type Channel struct {
	Kind Kind
	At   float64

	Link      Link          `json:",omitzero"` // on AWGN and Rayleigh alone
	Flash     flash.Options `json:",omitzero"` // on Flash alone
	Recording Recording     `json:",omitzero"` // on MR alone
}

// Family returns the family of the channel's kind, as its settings make it.
func (c Channel) Family() (Family, error) {
	family, err := c.Kind.Family()
	return family.With(c.Link), err
}

// Setup describes what the channel has besides its kind and its point, which may be nothing.
func (c Channel) Setup() string {
	family, err := c.Kind.Family()
	if err != nil || family.options == nil {
		return ""
	}
	return family.options.describe(c)
}

// Check reports whether the channel exists.
func (c Channel) Check() error {
	family, err := c.Kind.Family()
	if err != nil {
		return err
	}
	for _, other := range families {
		if other.options != family.options && other.options != nil && other.options.given(c) {
			return fmt.Errorf("the %s channel takes no %s", c.Kind, other.options.name)
		}
	}
	return family.check(c)
}

// within returns the check that a channel's point lies in a range.
func within(what string, low, high float64) func(Channel) error {
	return func(c Channel) error {
		if math.IsNaN(c.At) || c.At < low || c.At > high {
			return fmt.Errorf("%s is %g; it must be between %g and %g", what, c.At, low, high)
		}
		return nil
	}
}
