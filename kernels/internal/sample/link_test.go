package sample

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/conformance"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

type linkCase struct {
	kind channel.Kind
	m    channel.Modulation
	esN0 float64
}

func linkPlan(t testing.TB, kind channel.Kind, m channel.Modulation, esN0 float64, precision decoder.Precision) *plan.Plan {
	return newPlan(t, plan.Task{
		Code: conformance.Irregular(241), Decoder: decoder.Settings{Precision: precision},
		Channel: channel.Channel{Kind: kind, At: esN0, Link: channel.Link{Modulation: m, SNR: channel.EsN0}},
	})
}

func fastestSet() *simd.Set {
	if names := simd.Fastest(); len(names) > 0 {
		return simd.Sets()[names[0]]
	}
	return nil
}

// drawSent returns the inputs of the bits that are sent in some frames. It checks that every instruction
// set draws the first frame as the twin does.
func drawSent[T plan.Soft](t *testing.T, p *plan.Plan, frames int) (sent []T) {
	want, got := make([]T, p.Inputs()), make([]T, p.Inputs())
	New[T](p, nil).Sample(0, want)
	for name, set := range simd.Sets() {
		New[T](p, set).Sample(0, got)
		if !slices.Equal(got, want) {
			t.Errorf("%s draws another frame than the twin", name)
		}
	}
	sampler := New[T](p, fastestSet())
	for frame := range uint64(frames) {
		sampler.Sample(frame, got)
		sent = append(sent, got[p.Graph.Punctured[0].End:]...)
	}
	return sent
}

// grayBER is the closed form for Gray-mapped square QAM, of Cho and Yoon (2002). Under Rayleigh fading
// each of its terms has a mean in closed form too.
func grayBER(m channel.Modulation, esN0 float64, fading bool) (ber float64) {
	axes, bits := m.Shape()
	levels := 1 << bits
	nearest := 3 * math.Pow(10, esN0/10) / float64(axes*(levels*levels-1))
	for k := 1; k <= bits; k++ {
		for i := range levels - levels>>k {
			turns := i << (k - 1)
			weight := float64((1 - turns/levels%2*2) * (1<<(k-1) - (2*turns+levels)/(2*levels)))
			snr := nearest * float64((2*i+1)*(2*i+1))
			term := math.Erfc(math.Sqrt(snr))
			if fading {
				term = 1 - math.Sqrt(snr/(1+snr))
			}
			ber += weight * term / float64(levels*bits)
		}
	}
	return ber
}

func TestUncodedLinksMatchTheirClosedForms(t *testing.T) {
	for i, m := range channel.Modulations() {
		for _, kind := range []channel.Kind{channel.AWGN, channel.Rayleigh} {
			esN0 := []float64{3, 6, 13, 19, 25}[i]
			if kind == channel.Rayleigh {
				esN0 += 7
			}
			llrs, wrong := drawSent[float32](t, linkPlan(t, kind, m, esN0, decoder.Float32), 250), 0
			for _, llr := range llrs {
				if llr <= 0 {
					wrong++
				}
			}
			// Bits that share a symbol err together, which widens the count's spread a little.
			got, want := float64(wrong)/float64(len(llrs)), grayBER(m, esN0, kind == channel.Rayleigh)
			t.Logf("%s, %s at %g dB: BER %.5f against %.5f", kind, m, esN0, got, want)
			if math.Abs(got/want-1) > 0.03 {
				t.Errorf("%s, %s: the BER is %g, not %g", kind, m, got, want)
			}
		}
	}
}

func TestLLRsAreExact(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for range 20_000 {
		bits := 1 + random.IntN(plan.MostAxisBits)
		sent, spacing := random.IntN(1<<bits), float32(math.Exp(3*random.NormFloat64()))
		noise := float32(math.Sqrt2 * 11.5 * math.Pow(2*random.Float64()-1, 3))
		if bits == 1 {
			sent = 1 // two levels need no coset
		}
		got := axisLLRs(bits, sent, spacing, noise)
		for bit := range bits {
			var sums [2]float64 // over the levels in which the bit is as sent, and not
			for level := range 1 << bits {
				distance := float64(sent-level)*float64(spacing) + float64(noise)/2
				sums[(plan.Gray(level)^plan.Gray(sent))>>bit&1] += math.Exp(-distance * distance)
			}
			want := min(math.Log(sums[0]/sums[1]), channel.CertainLLR)
			if !(math.Abs(min(float64(got[bit]), channel.CertainLLR)-want) < 1e-4) {
				t.Fatalf("bit %d of level %d of %d, spacing %g, noise %g: the LLR is %g, not %g", bit, sent, 1<<bits, spacing, noise, got[bit], want)
			}
		}
	}
}

// The rare-event estimators draw from Noise, which is worked out apart from the samplers.
func TestNoiseDescribesTheLinksThatAreDrawn(t *testing.T) {
	for _, c := range []linkCase{{channel.AWGN, channel.QAM64, 12}, {channel.Rayleigh, channel.QPSK, 30}} {
		p := linkPlan(t, c.kind, c.m, c.esN0, decoder.Int8)
		expectInputs(t, fmt.Sprint(c), drawSent[int8](t, p, 200), p.Noise())
	}
}

// Under fading, the grid of gains leaves ripples in the histogram of QAM's inputs, but none in smooth means.
func TestNoiseHasTheMomentsOfFadedQAM(t *testing.T) {
	moments := func(input float64) []float64 { return []float64{input, input * input, math.Exp(-input / 6)} }
	p := linkPlan(t, channel.Rayleigh, channel.QAM16, 12, decoder.Int8)
	noise, want := p.Noise(), make([]float64, 3)
	for i, input := range noise.Inputs {
		floats.AddScaled(want, noise.Probability[i/noise.Width]/float64(noise.Width), moments(float64(input)))
	}
	inputs, got := drawSent[int8](t, p, 400), make([]float64, 3)
	for _, input := range inputs {
		floats.AddScaled(got, 1/float64(len(inputs)), moments(float64(input)))
	}
	if !floats.EqualApprox(floats.DivTo(make([]float64, 3), got, want), []float64{1, 1, 1}, 0.007) {
		t.Errorf("the moments that are drawn are %v, not %v", got, want)
	}
}

// An integer decoder's inputs come from a table where they can, and a float decoder's from gains and noise.
func TestLinksAreTheSameInEitherPrecision(t *testing.T) {
	for _, c := range []linkCase{
		{channel.Rayleigh, channel.BPSK, -10}, {channel.Rayleigh, channel.BPSK, 4}, {channel.Rayleigh, channel.BPSK, 25},
		{channel.AWGN, channel.QAM16, 8}, {channel.AWGN, channel.QAM64, -3}, {channel.AWGN, channel.QAM256, 22},
	} {
		p := linkPlan(t, c.kind, c.m, c.esN0, decoder.Int8)
		var inputs []int8
		limit := float64(p.Decoder.InputLimit)
		for _, llr := range drawSent[float32](t, linkPlan(t, c.kind, c.m, c.esN0, decoder.Float32), 100) {
			inputs = append(inputs, int8(max(-limit, min(math.Round(float64(llr)*p.Decoder.Steps), limit))))
		}
		expectInputs(t, fmt.Sprint(c), inputs, p.Noise())
	}
}

func expectInputs(t *testing.T, what string, inputs []int8, noise *plan.Noise) {
	t.Helper()
	expected := map[int8]float64{}
	for i, input := range noise.Inputs {
		expected[int8(input)] += noise.Probability[i/noise.Width] / float64(noise.Width)
	}
	var counts [256]int
	for _, input := range inputs {
		counts[uint8(input)]++
	}
	for value, count := range counts {
		expectCount(t, fmt.Sprintf("%s, input %d", what, int8(value)), count, len(inputs), expected[int8(value)])
	}
}

func BenchmarkLink(b *testing.B) {
	for _, kind := range []channel.Kind{channel.AWGN, channel.Rayleigh} {
		for _, m := range channel.Modulations() {
			b.Run(fmt.Sprint(kind, "/", m), func(b *testing.B) {
				p := linkPlan(b, kind, m, 10, decoder.Int8)
				sampler, inputs := New[int8](p, fastestSet()), make([]int8, p.Inputs())
				for b.Loop() {
					sampler.Sample(0, inputs)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(inputs)), "ns/bit")
			})
		}
	}
}
