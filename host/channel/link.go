package channel

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A Modulation maps bits to symbols. Each axis of a symbol has evenly spaced, Gray-mapped levels.
type Modulation string

// The modulations.
const (
	BPSK   Modulation = "bpsk"
	QPSK   Modulation = "qpsk"
	QAM16  Modulation = "16qam"
	QAM64  Modulation = "64qam"
	QAM256 Modulation = "256qam"
)

// Modulations lists every modulation.
func Modulations() []Modulation { return []Modulation{BPSK, QPSK, QAM16, QAM64, QAM256} }

// Shape returns the number of real axes in a symbol, and the bits that each carries. They are 0
// for a modulation that is unknown.
func (m Modulation) Shape() (axes, axisBits int) {
	switch m {
	case BPSK, "": // the default
		return 1, 1
	case QPSK:
		return 2, 1
	case QAM16:
		return 2, 2
	case QAM64:
		return 2, 3
	case QAM256:
		return 2, 4
	}
	return 0, 0
}

// An SNR names the energy that a link's operating point compares with N0.
type SNR string

// The measures of SNR.
const (
	EbN0 SNR = "ebn0" // of an information bit, at the code's true rate
	EsN0 SNR = "esn0" // of a symbol
)

// SNRs lists every measure of SNR.
func SNRs() []SNR { return []SNR{EbN0, EsN0} }

// A Link says how bits are sent over [AWGN] or [Rayleigh]. A field left zero takes its default.
type Link struct {
	Modulation Modulation `json:"modulation,omitempty"` // default BPSK
	SNR        SNR        `json:"snr,omitempty"`        // default EbN0
}

// SymbolSNR returns the mean Es/N0, as a ratio, at a point in dB and a code rate.
func (l Link) SymbolSNR(at, rate float64) float64 {
	if l.SNR == EsN0 {
		return math.Pow(10, at/10)
	}
	axes, axisBits := l.Modulation.Shape()
	return float64(axes*axisBits) * rate * math.Pow(10, at/10)
}

// With returns the family as a link's settings make it. They change no family that is not a link.
func (f Family) With(l Link) Family {
	if !f.Link {
		return f
	}
	f.Heading, f.NeedsRate = l.heading(), l.SNR != EsN0
	f.Point, f.Axis = f.Heading+" in dB", f.Heading+" (dB)"
	axes, axisBits := l.Modulation.Shape()
	if f.Fading || axisBits > 1 {
		f.Model, f.LLR = Modulated, nil
		return f
	}
	f.Model = Symmetric
	f.LLR = func(at, rate float64) LLRDistribution {
		// Each axis is BPSK. Its noise has σ² = axes/(2·Es/N0), and the LLR of y is 2y/σ².
		mean := 4 * l.SymbolSNR(at, rate) / float64(axes)
		return LLRDistribution{Mean: mean, Deviation: math.Sqrt(2 * mean)}
	}
	return f
}

func (l Link) heading() string {
	if l.SNR == EsN0 {
		return "Es/N0"
	}
	return "Eb/N0"
}

// linkFamily returns the family of a link, with the default settings.
func linkFamily(kind Kind, fading bool) Family {
	return Family{Kind: kind, Decibels: true, Link: true, Fading: fading, check: checkLink, options: linkOptions}.With(Link{})
}

var linkOptions = &options{
	name:     "modulation or measure of SNR",
	given:    func(c Channel) bool { return c.Link != Link{} },
	describe: describeLink,
}

// describeLink names the settings that are not the defaults.
func describeLink(c Channel) string {
	var words []string
	if cmp.Or(c.Link.Modulation, BPSK) != BPSK {
		words = append(words, string(c.Link.Modulation))
	}
	if c.Link.SNR == EsN0 {
		words = append(words, "at "+c.Link.heading())
	}
	return strings.Join(words, ", ")
}

func checkLink(c Channel) error {
	switch {
	case !slices.Contains(Modulations(), cmp.Or(c.Link.Modulation, BPSK)):
		return fmt.Errorf("unknown modulation %q; the choices are %v", c.Link.Modulation, Modulations())
	case !slices.Contains(SNRs(), cmp.Or(c.Link.SNR, EbN0)):
		return fmt.Errorf("unknown measure of SNR %q; the choices are %v", c.Link.SNR, SNRs())
	}
	return within(c.Link.heading()+" in dB", -100, 100)(c)
}
