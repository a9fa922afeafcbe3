package receiver

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/internal/engine/recording"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// readTrack returns a receiver with a frame in its slot.
func readTrack(t *testing.T, settings channel.Recording, snr float64, frame uint64) (*receiver[float32], *track) {
	t.Helper()
	c, err := codefile.Builtin("mr-gd-4-20")
	if err != nil {
		t.Fatal(err)
	}
	p, err := plan.New(plan.Task{Code: c, Channel: channel.Channel{Kind: channel.MR, At: snr, Recording: settings}, Decoder: decoder.Settings{Rule: decoder.SumProduct}})
	if err != nil {
		t.Fatal(err)
	}
	r := New[float32](p, simd.Sets()["avx2"], 1).(*receiver[float32])
	r.Read(0, frame)
	return r, &r.tracks[0]
}

func TestBCJRIsBruteForce(t *testing.T) {
	const bits, history = 8, 4
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 24 {
		r, track := readTrack(t, channel.Recording{Detector: channel.Detectors()[trial%2]}, float64(4+trial%8), uint64(trial))
		priors, got := make([]float32, bits), make([]float32, bits)
		for i := range priors {
			priors[i] = float32(1.5 * random.NormFloat64())
		}
		bcjr(got, track.samples, priors, &r.Branches, make([]trellisStep, bits))
		var sums [bits][2]float64
		for word := range 1 << (history + bits) { // its last bit is the least significant
			weight := 1.0
			for i := range bits {
				pattern, y := word>>(bits-1-i)%recording.Patterns, track.samples[i:]
				b := r.Branches[pattern]
				e, variance := float64(y[2]-b.Predictor[0]*y[1]-b.Predictor[1]*y[0]-b.Mean), 1/(2*float64(b.Weight))
				weight *= math.Exp(-e*e/(2*variance)-float64(priors[i])*float64(pattern%2)) / math.Sqrt(variance)
			}
			for i := range bits {
				sums[i][word>>(bits-1-i)&1] += weight
			}
		}
		for i, sum := range sums {
			// An LLR that nears the detector's bounds need only be large.
			if want := math.Log(sum[0]/sum[1]) - float64(priors[i]); !(math.Abs(max(-15, min(float64(got[i]), 15))-max(-15, min(want, 15))) < 2e-3) {
				t.Errorf("trial %d: bit %d has the LLR %g, not %g", trial, i, got[i], want)
			}
		}
	}
}

func TestSegmentsGiveTheWholeTracksLLRs(t *testing.T) {
	for _, snr := range []float64{8, 13} {
		r, track := readTrack(t, channel.Recording{}, snr, 0)
		priors := track.priors[recording.Predictors:]
		whole := make([]float32, len(priors))
		bcjr(whole, track.samples, priors, &r.Branches, make([]trellisStep, len(priors)))
		r.detect(r.llrs, track.samples, track.priors)
		for place, llr := range r.llrs {
			if want := whole[plan.Overlap+place]; math.Abs(float64(llr-want)) > 0.01 {
				t.Errorf("at %g dB, place %d has the LLR %g, not %g", snr, place, llr, want)
			}
		}
	}
}

func TestVectorDetectorsMatchTheTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for i, settings := range []channel.Recording{{}, {Detector: channel.Plain}, {Density: 2.1, Electronic: 0.4, Target: [3]float64{1, 1.7, 0.6}}} {
		r, track := readTrack(t, settings, float64(9+5*i), uint64(i))
		for place := range track.priors {
			track.priors[place] = float32(float64(6*i) * random.NormFloat64())
		}
		want := make([]float32, len(r.llrs))
		newPlainDetector(r.Recording)(want, track.samples, track.priors)
		for name, set := range simd.Sets() {
			if set.Bcjr == nil {
				continue
			}
			clear(r.llrs)
			newVectorDetector(r.Recording, set)(r.llrs, track.samples, track.priors)
			if !slices.Equal(r.llrs, want) {
				t.Errorf("on %s with %+v, the LLRs differ", name, settings)
			}
		}
	}
}

// The drawn samples must be those that the detector was trained for.
func TestTheDrawnTrackFitsTheDetectorsModel(t *testing.T) {
	var squares, counts [recording.Patterns]float64
	r, track := readTrack(t, channel.Recording{}, 13, 0)
	for frame := range uint64(60) {
		r.Read(0, frame)
		for i := recording.Predictors; i < len(track.samples); i++ {
			pattern := 0
			for _, x := range track.written[i+r.Delay-4:][:5] {
				pattern = pattern<<1 | int(1-x)/2
			}
			b, y := r.Branches[pattern], track.samples[i-2:]
			e := y[2] - b.Predictor[0]*y[1] - b.Predictor[1]*y[0] - b.Mean
			squares[pattern], counts[pattern] = squares[pattern]+float64(2*b.Weight*e*e), counts[pattern]+1
		}
	}
	for pattern, count := range counts {
		if !(math.Abs(squares[pattern]/count-1) < 8/math.Sqrt(count)) || count < 0.9*slices.Max(counts[:]) {
			t.Errorf("pattern %05b came %g times, with %g times its variance", pattern, count, squares[pattern]/count)
		}
	}
}

func TestNoisePredictionBeatsThePlainDetectorUnderJitter(t *testing.T) {
	wrong := map[channel.Detector]float64{}
	for _, detector := range channel.Detectors() {
		r, _ := readTrack(t, channel.Recording{Detector: detector}, 17, 0)
		inputs := make([]float32, len(r.Order))
		for frame := range uint64(20) {
			r.Read(0, frame)
			r.Detect(0, inputs)
			wrong[detector] += float64(len(slices.DeleteFunc(slices.Clone(inputs), func(llr float32) bool { return llr > 0 })))
		}
	}
	if plain := wrong[channel.Plain]; wrong[channel.PDNP] > plain-8*math.Sqrt(plain) {
		t.Errorf("the wrong bits are %v", wrong)
	}
}
