package floor

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/internal/engine/conformance"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels"
)

func TestTheFittedSurpriseForeseesTheDetectorBetterThanEnergy(t *testing.T) {
	c := conformance.Unstructured(900)
	p, err := plan.New(plan.Task{Code: c, Channel: channel.Channel{Kind: channel.MR, At: 13}})
	if err != nil {
		t.Fatal(err)
	}
	e := loadEvaluator(t, c, p, kernels.InstructionSets()[0], 2)
	quiet, energy := e.tilted(0), slices.Clone(e.surprise)
	weights, err := e.fitTrack(t.Context(), 1, start{})
	if err != nil {
		t.Fatal(err)
	}
	e.setTrackSurprise(weights)
	receiver, err := e.newTrackReceiver(1)
	if err != nil {
		t.Fatal(err)
	}

	const fresh = 1000
	detected, byEnergy, byFit := make([]float64, fresh), make([]float64, fresh), make([]float64, fresh)
	for i := range fresh {
		f := e.drawFrame(quiet, e.sites, seed(2).At(i).Stream())
		detected[i] = e.detectedSurprise(&receiver, &trial{base: f})
		for _, o := range f.outcomes {
			byEnergy[i] += energy[o]
			byFit[i] += e.surprise[o]
		}
	}
	before, after := stat.Correlation(byEnergy, detected, nil), stat.Correlation(byFit, detected, nil)
	t.Logf("correlation: %.2f by energy, and %.2f by the fit", before, after)
	if after < before+0.1 { // each has a standard error of 0.025
		t.Error("the fit gains too little")
	}
}
