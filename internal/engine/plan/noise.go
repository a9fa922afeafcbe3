package plan

import (
	"math"
	"slices"
)

// Noise is a memoryless channel as the decoder meets it, for estimators that draw
// noise of their own. A frame is a row of sites, each of SiteBits bits. Each site has one of the
// outcomes, independently, and gives the decoder Width inputs. The last sites may reach beyond the frame.
type Noise struct {
	Sites, SiteBits, Width int

	// Order, if set, is the frame's bit at each bit of the row, and each bit has one input.
	Order []int32
	// FadeEnds, if set, says that sites 2i and 2i+1 are independent only given the fade that they share.
	// The outcomes are then in runs, one for each fade, and these are the runs' ends.
	FadeEnds []int

	// By outcome:
	Probability []float64
	Inputs      []float32 // whole numbers for a quantised decoder

	// LLR[e−1] is, by outcome, the log odds that the decoder is given on what was sent, against
	// that with the bits of e flipped. TrueLLR is what those odds really are, after quantising.
	LLR, TrueLLR [][]float64

	digitBits int // see [Spectral]
}

// MostOutcomes is the most outcomes that a [Noise] has.
const MostOutcomes = 1 << 16

// Noise returns the channel of a plan that is not on magnetic recording.
func (p *Plan) Noise() *Noise {
	s, noise := &p.Sampler, &Noise{Sites: p.Inputs(), SiteBits: 1, Width: 1, digitBits: 1}
	switch {
	case s.Link != nil:
		return s.Link.noise(&p.Decoder)
	case s.Table != nil:
		noise.Sites, noise.Width, noise.Order = s.Table.Sites(p.Inputs()), s.Table.Width, s.Table.Order
		noise.addOutcomes(s.Table.probability, s.Table.Inputs)
	case s.Alias != nil:
		cells, probability := p.SymbolInputs(), s.Alias.probabilities()
		noise.Sites, noise.Width = cells.Sites(p.Inputs()), cells.Width
		noise.addOutcomes(probability[:], cells.Inputs)
	default:
		noise.addGaussian(float64(s.Mean), float64(s.Deviation))
		return noise
	}
	if p.Decoder.Spectral != nil {
		noise.digitBits = p.Decoder.Spectral.DigitBits
	}
	noise.SiteBits = noise.Width / (1<<noise.digitBits - 1) * noise.digitBits
	massOf := map[siteInputs]float64{}
	for outcome, probability := range noise.Probability {
		_, own := noise.flipped(noise.Inputs[outcome*noise.Width:][:noise.Width], 0)
		massOf[own] += probability
	}
	steps := 1.0
	if p.Decoder.Quantised() {
		steps = p.Decoder.Steps
	}
	for flips := 1; flips < 1<<noise.SiteBits; flips++ {
		var llrs, trueLLRs []float64
		for inputs := range slices.Chunk(noise.Inputs, noise.Width) {
			_, own := noise.flipped(inputs, 0)
			llr, mirror := noise.flipped(inputs, flips)
			llrs = append(llrs, float64(llr)/steps)
			trueLLRs = append(trueLLRs, min(math.Log(massOf[own]/massOf[mirror]), certainLLR))
		}
		noise.LLR, noise.TrueLLR = append(noise.LLR, llrs), append(noise.TrueLLR, trueLLRs)
	}
	return noise
}

// siteInputs has room for the inputs of a site of up to four bits.
type siteInputs [15]float32

// flipped returns a site's input against flipping some of its bits, and the inputs that the
// same reading would have given had those been sent flipped.
func (n *Noise) flipped(inputs []float32, flips int) (against float32, mirror siteInputs) {
	values := 1<<n.digitBits - 1 // that are not 0
	for first := 0; first < len(inputs); first += values {
		costs, digitFlips := append([]float32{0}, inputs[first:][:values]...), flips&values // by the value of the digit
		for value := 1; value <= values; value++ {
			mirror[first+value-1] = costs[value^digitFlips] - costs[digitFlips]
		}
		against += costs[digitFlips]
		flips >>= n.digitBits
	}
	return against, mirror
}

// addOutcomes adds those that can happen.
func (n *Noise) addOutcomes(probability []float64, inputs []float32) {
	for outcome, p := range probability {
		if p > 0 {
			n.Probability, n.Inputs = append(n.Probability, p), append(n.Inputs, inputs[outcome*n.Width:][:n.Width]...)
		}
	}
}

// SymbolInputs returns the inputs that each symbol of a discrete channel gives.
func (p *Plan) SymbolInputs() *Cells {
	if p.Sampler.Cells != nil {
		return p.Sampler.Cells
	}
	levels := p.Sampler.Levels
	if p.Decoder.Quantised() && !p.Sampler.HasLevels() {
		for symbol := range levels {
			levels[symbol] = float32(symbol - SymbolBias)
		}
	}
	return &Cells{Width: 1, Inputs: levels[:]}
}

// addGaussian puts a Gaussian on a grid of 1/400 of its deviation. Weighting the grid by
// the density keeps every moment, and moves a tail as far out as 10⁻¹⁵ by at most 1%.
func (n *Noise) addGaussian(mean, deviation float64) {
	const perDeviation, reach = 400, 11
	var llrs []float64
	for i := -reach * perDeviation; i <= reach*perDeviation; i++ {
		z := float64(i) / perDeviation
		n.Probability = append(n.Probability, math.Exp(-z*z/2)/math.Sqrt(2*math.Pi)/perDeviation)
		llrs, n.Inputs = append(llrs, mean+z*deviation), append(n.Inputs, float32(mean+z*deviation))
	}
	n.LLR, n.TrueLLR = [][]float64{llrs}, [][]float64{llrs}
}

// probabilities reads each symbol's probability back from the table.
func (a *Alias) probabilities() (p [Symbols]float64) {
	for column := range p {
		own := (float64(a.Coarse[column]) + float64(a.Fine[column])*0x1p-64) / 1024
		other := (float64(1023-a.Coarse[column]) + (float64(^a.Fine[column])+1)*0x1p-64) / 1024
		p[column] += own / Symbols
		p[a.Other[column]] += other / Symbols
	}
	return p
}
