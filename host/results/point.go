// Package results holds measured error rates, and reads them back from files.
//
// Every rate comes with a two-sided 95% confidence interval. Where no error was
// seen, only the interval's upper end means anything.
package results

import (
	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/profile"
)

// A Point is what was measured for one code and decoder at one operating point.
type Point struct {
	Code    string       `json:"code"`
	Channel channel.Kind `json:"channel"`
	At      float64      `json:"at"`

	Frames      uint64 `json:"frames"`
	FrameErrors uint64 `json:"frame_errors"`
	BitErrors   uint64 `json:"bit_errors"`

	Rates
	// UpperBound says that no error was seen, so the rates are not 0 but unknown
	// below FERHigh and BERHigh.
	UpperBound bool `json:"upper_bound"`
	// Estimated says that the rates come from rare-event methods, not from counting.
	Estimated bool `json:"estimated,omitempty"`

	SectorRates

	Iterations float64 `json:"iterations"` // the mean over frames
	Seconds    float64 `json:"seconds"`
	Mbps       float64 `json:"mbps"` // coded megabits sent a second, for the whole chain
	Backend    string  `json:"backend"`

	Decoder string `json:"decoder"`
	Count   string `json:"count"` // the bits on which errors count: "all" or "info"
	Seed    uint64 `json:"seed"`
	// Setup is what the channel has besides its kind and its point.
	Setup string `json:"channel_setup,omitempty"`
	// SNR is what At measures on a link. It may be left empty for Eb/N0.
	SNR channel.SNR `json:"snr,omitempty"`
	Q   int         `json:"q,omitempty"` // the size of the code's field
	// LatencyBits, under a window, is the coded bits that it spans.
	LatencyBits int `json:"latency_bits,omitempty"`

	Profile *profile.Profile `json:"profile,omitempty"`
}

// Family returns the family of the point's channel, which says what At measures.
func (p Point) Family() (channel.Family, error) {
	return channel.Channel{Kind: p.Channel, Link: channel.Link{SNR: p.SNR}}.Family()
}
