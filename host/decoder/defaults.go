package decoder

import (
	"cmp"
	"slices"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
)

// iterationsPerRound is the paper's limit between two runs of the recording detector.
const iterationsPerRound = 20

// For is [Settings.Resolve] with the command's defaults, which suit a channel and the codes
// that are to be compared on it.
//
// If any of the codes is over GF(q), the rule is FFT-QSPA for all of them. Otherwise it is
// sum-product on magnetic recording, where a round has 20 iterations. Elsewhere it is min-sum if
// a setting is given that only min-sum takes, or if min-sum suits all the codes. For any other
// code it is sum-product, in int8 unless another precision is given.
func (s Settings) For(kind channel.Kind, codes ...*code.Code) (Settings, error) {
	family, err := kind.Family()
	if err != nil {
		return s, err
	}
	if slices.ContainsFunc(codes, func(c *code.Code) bool { return c.Field() > 2 }) {
		s.Rule = cmp.Or(s.Rule, FFTQSPA)
	}
	if family.Model == channel.Track {
		s.Rule = cmp.Or(s.Rule, SumProduct)
		s.Iterations = cmp.Or(s.Iterations, iterationsPerRound)
	}
	if s.Rule == "" && slices.ContainsFunc(codes, needsSumProduct) {
		exact := s
		exact.Rule, exact.Precision = SumProduct, cmp.Or(s.Precision, Int8)
		if exact, err := exact.Resolve(); err == nil {
			return exact, nil
		}
	}
	return s.Resolve()
}

// The default scale was chosen for columns of this weight, and for rates of 2/3 and more. There
// min-sum is within about 0.1 dB of sum-product, and twice as fast.
const (
	suitedWeight       = 4
	suitedBitsPerCheck = 3
)

// needsSumProduct looks only at the matrix, and so not at how its file was written.
func needsSumProduct(c *code.Code) bool {
	weights, checks := make([]int, c.N()/c.Z()), 0
	for i := range c.BlockRows() {
		row := c.BlockRow(i)
		checks += min(len(row), 1)
		for _, block := range row {
			weights[block.Column]++
		}
	}
	regular := slices.Min(weights) == suitedWeight && slices.Max(weights) == suitedWeight
	return !regular || len(weights) < suitedBitsPerCheck*checks || len(c.Punctured()) > 0
}
