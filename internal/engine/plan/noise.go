package plan

import (
	"math"
	"slices"
)

// Noise is a memoryless channel as the decoder meets it, for estimators that draw
// noise of their own. A frame is a row of sites, each of SiteBits bits. Each site has one of the
// outcomes, independently, and gives the decoder Width inputs.
type Noise struct {
	Sites, SiteBits, Width int

	// By outcome:
	Probability []float64
	Inputs      []float32 // whole numbers for a quantised decoder

	// LLR[e−1] is, by outcome, the log odds that the decoder is given on what was sent, against
	// that with the bits of e flipped. TrueLLR is what those odds really are, after quantising.
	LLR, TrueLLR [][]float64
}

// Noise returns the channel of a plan that is not on magnetic recording.
func (p *Plan) Noise() *Noise {
	s, noise := &p.Sampler, &Noise{Sites: p.Inputs(), SiteBits: 1, Width: 1}
	if s.Alias == nil {
		noise.addGaussian(float64(s.Mean), float64(s.Deviation))
		return noise
	}
	cells := p.SymbolInputs()
	noise.Sites, noise.Width = p.Inputs()/cells.Width, cells.Width
	noise.SiteBits = p.Graph.N() * p.Graph.SymbolBits() / noise.Sites
	massOf := map[siteInputs]float64{}
	for symbol, probability := range s.Alias.probabilities() {
		if probability > 0 {
			inputs := cells.Inputs[symbol*cells.Width:][:cells.Width]
			noise.Probability, noise.Inputs = append(noise.Probability, probability), append(noise.Inputs, inputs...)
			_, own := noise.flipped(inputs, 0)
			massOf[own] += probability
		}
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
	if n.Width == n.SiteBits { // an input for each bit
		for bit, input := range inputs {
			mirror[bit] = input
			if flips>>bit&1 == 1 {
				against += input
				mirror[bit] = -input
			}
		}
		return against, mirror
	}
	costs := append([]float32{0}, inputs...) // by the value of the digit
	for value := 1; value < len(costs); value++ {
		mirror[value-1] = costs[value^flips] - costs[flips]
	}
	return costs[flips], mirror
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
