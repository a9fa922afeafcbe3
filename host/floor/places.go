package floor

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// weighByPlace shares out the weight of some copies of like sets, where their places in symbols or cells make them unlike. A
// copy whose bits have the least reliable places, or share their fades, fails far more often than the others.
func (m *mixture) weighByPlace(copies []member) {
	const evenCell = 2 // the most bits of a Flash cell whose pages are about as good as each other
	alike := m.places == nil && m.memoryless.SiteBits <= evenCell
	if alike || len(copies) == 0 {
		return
	}
	// The bias that takes the mean LLR to 0 has Bhattacharyya's bound as its normaliser.
	half := &m.biases[slices.Index(biasTargets[:], 0)]
	logBounds := make([]float64, len(copies))
	for i := range copies {
		logBounds[i] = half.logNorm(m.flipsOf(&copies[i]))
	}
	logMean := floats.LogSumExp(logBounds) - math.Log(float64(len(copies)))
	for i := range copies {
		own := *copies[i].share
		own.logWeight += math.Log(blend(math.Exp(logBounds[i]-logMean), 1, 1, placeTrust))
		copies[i].share = &own
	}
}
