package channel

import "fmt"

// A Kind names a family of channels with one parameter, which is [Channel.At].
type Kind string

// families lists every family. Each is defined in a file of its own.
var families = []Family{awgn, bsc, bec, flashCells, magneticRecording, rayleigh}

// Kinds lists every kind.
func Kinds() []Kind {
	kinds := make([]Kind, len(families))
	for i, family := range families {
		kinds[i] = family.Kind
	}
	return kinds
}

// Family returns what is known of a kind with its default settings, or says that there is no such kind.
func (k Kind) Family() (Family, error) {
	for _, family := range families {
		if family.Kind == k {
			return family, nil
		}
	}
	return Family{}, fmt.Errorf("unknown channel %q; the choices are %v", k, Kinds())
}

// A Family is all that simulations, results and plots need to know of a kind of channel.
type Family struct {
	Kind    Kind
	Point   string // what [Channel.At] is, such as "Eb/N0 in dB"
	Heading string // of a column of points
	Axis    string // the label of a plot's axis

	Decibels        bool // the point is in dB, so errors get rarer as it rises
	NeedsRate       bool // the point depends on the code's rate, which must not be 0
	NoiselessAtZero bool // there are no errors at the point 0
	Storage         bool // the point is a raw bit error rate, and results give UBER
	Link            bool // it takes a [Link]; see [Family.With]
	Fading          bool // each symbol of that link has a gain of its own

	Model Model
	// LLR gives the distribution of LLRs at a point and a code rate, under the model [Symmetric].
	LLR func(at, rate float64) LLRDistribution

	check   func(Channel) error
	options *options // nil if the point is all that there is to set
}

// options are the settings that a family has besides its point.
type options struct {
	name     string
	given    func(Channel) bool
	describe func(Channel) string
}

// A Model says how a channel's noise is drawn.
type Model string

// The models.
const (
	Symmetric Model = "symmetric" // each bit has an LLR of its own, drawn independently
	Cells     Model = "cells"     // groups of bits are stored in cells, and read through thresholds
	Track     Model = "track"     // bits interfere, and a detector iterates with the decoder
	Modulated Model = "modulated" // interleaved bits are sent in symbols, which may fade
)

// CertainLLR stands for the infinite LLR of a bit that is known.
const CertainLLR = 64

// An LLRDistribution is that of the channel's LLR for a sent 0. It is Gaussian if Deviation
// is positive, and otherwise takes the values +Mean, 0 and −Mean.
type LLRDistribution struct {
	Mean, Deviation float64
	Erased, Flipped float64 // the probabilities of 0 and of −Mean
}
