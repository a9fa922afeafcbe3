package plan

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
)

// A Link draws bit-interleaved QAM, or a link that fades, and gives each bit its exact LLR.
//
// An axis has 2^AxisBits levels, and level k carries the bits of [Gray](k). The levels that are
// sent are random: they are the all-zero word plus a coset, which the receiver takes off again.
// Places beyond the frame's last bit hold random bits that it does not know.
//
// Amplitudes are in units of √N0. If level k is sent, level j lies u = (k − j)·spacing away. Its
// cost, −log of its likelihood over that of level k, is u·(u + n), where n is normal with variance 2.
//
// The sampler draws a frame's n as planes of [Link.Plane] values, one plane for each axis. Under
// fading two more planes follow, x and y, and a symbol's spacing is Spacing·√(x² + y²)/2.
type Link struct {
	Axes, AxisBits int
	Fading         bool
	Spacing        float32
	// Order is the interleaver: the frame's bit at each place. The places fill each axis of each symbol in
	// turn, from its least significant bit, which is the least reliable.
	Order []int32

	// An input is an LLR times Gain, clipped to ±Limit. Rounder is then added and taken away again.
	Gain, Limit, Rounder float32
}

const (
	// MostAxisBits is the AxisBits of 256-QAM.
	MostAxisBits = 4
	// planeStep is the number of normal values that are drawn together.
	planeStep = 32
	// wholeRounder rounds a float32 to a whole number, and a tie to the even one.
	wholeRounder = 3 << 22
)

// Gray returns the bits that a level carries.
func Gray(level int) int { return level ^ level>>1 }

// Scaled returns the input for an LLR, before it is rounded.
func (l *Link) Scaled(llr float32) float32 { return max(-l.Limit, min(float32(llr*l.Gain), l.Limit)) }

// Symbols returns the number of symbols that carry a frame.
func (l *Link) Symbols() int { return wholeGroups(len(l.Order), l.Axes*l.AxisBits) }

// Plane returns the number of values in a plane, of which the last few may be for no symbol.
func (l *Link) Plane() int { return wholeGroups(l.Symbols(), planeStep) * planeStep }

// wholeGroups returns the number of groups of a size that hold so many things.
func wholeGroups(things, size int) int { return (things + size - 1) / size }

func (p *Plan) setLink(t Task, family channel.Family, key [2]uint32) {
	snr := t.Channel.Link.SymbolSNR(t.Channel.At, rateFor(family, t.Code))
	l := &Link{Fading: family.Fading, Gain: 1, Limit: certainLLR}
	l.Axes, l.AxisBits = t.Channel.Link.Modulation.Shape()
	// M levels at a spacing of Δ have the mean energy Δ²·(M² − 1)/12.
	levels := 1 << l.AxisBits
	l.Spacing = float32(math.Sqrt(12 * snr / float64(l.Axes*(levels*levels-1))))

	p.Decoder = newDecoder(t.Decoder, l.likeGaussian(), p.Graph, 1)
	l.Order = interleaver(t.Code, t.Decoder.Window > 0)
	p.Sampler = Sampler{Key: key, Deviation: math.Sqrt2, Link: l}
	d := &p.Decoder
	if !d.Quantised() {
		return
	}
	l.Gain, l.Limit, l.Rounder = float32(d.InputGain()), float32(d.InputLimit), wholeRounder
	l.Limit = min(l.Limit, certainLLR*l.Gain)

	// A table is several times as fast, and can serve where the axes are independent.
	switch {
	case !l.Fading:
		probability, inputs := l.axisOutcomes(float32(max(d.Grain, 1)))
		if len(probability) <= mostTableOutcomes {
			p.Sampler = Sampler{Key: key, Table: newTable(probability, inputs, l.Order)}
		}
	case l.Axes == 1 && d.fitsSymbols():
		gain, limit := d.grains()
		p.Sampler = Sampler{Key: key, Alias: newAlias(fadedBPSK(snr, gain, limit)), Levels: d.grainLevels()}
	}
}

// fadedBPSK is [llrDistribution.quantised] for BPSK under Rayleigh fading, at a mean Es/N0. The LLR
// then has an exponential tail on each side of 0.
func fadedBPSK(snr, steps float64, limit int) (p [Symbols]float64) {
	root := math.Sqrt(1 + 1/snr)
	wrongRate, rightRate := (root+1)/2, 1/(2*snr*(root+1)) // the second is (root − 1)/2
	addSide := func(sign int, mass, rate float64) {
		for value := range limit + 1 {
			low, high := max(float64(value)-0.5, 0)/steps, (float64(value)+0.5)/steps
			if value == limit {
				high = math.Inf(1)
			}
			p[SymbolBias+sign*value] += mass * math.Exp(-rate*low) * -math.Expm1(-rate*(high-low))
		}
	}
	addSide(-1, rightRate/root, wrongRate)
	addSide(1, wrongRate/root, rightRate)
	return p
}

// interleaver returns the bits that are sent, in a fixed order that is as if random. A window must not
// wait for the whole frame, so for one the bits are shuffled within each replica.
func interleaver(c *code.Code, windowed bool) (order []int32) {
	block := c.N()
	if windowed {
		coupling, _ := c.Chain() // a window has been checked to have one
		block = coupling.Kappa() * coupling.Z
	}
	punctured, random := c.Punctured(), rand.NewPCG(1, 1)
	for first := 0; first < c.N(); first += block {
		var bits []int32
		for bit := first * c.SymbolBits(); bit < (first+block)*c.SymbolBits(); bit++ {
			_, unsent := slices.BinarySearch(punctured, bit/c.SymbolBits())
			if !unsent {
				bits = append(bits, int32(bit))
			}
		}
		for i := range bits {
			j := random.Uint64() % uint64(i+1)
			bits[i], bits[j] = bits[j], bits[i]
		}
		order = append(order, bits...)
	}
	return order
}
