package cpu_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/conformance"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

// constellation returns the points of a modulation by their bits, with a mean energy of 1.
func constellation(m channel.Modulation) []complex128 {
	axes, bits := m.Shape()
	amplitudes := make([]float64, 1<<bits)
	for level := range amplitudes {
		amplitudes[level^level>>1] = float64(2*level - len(amplitudes) + 1)
	}
	points, energy := make([]complex128, 1<<(axes*bits)), 0.0
	for label := range points {
		points[label] = complex(amplitudes[label%len(amplitudes)], float64(axes-1)*amplitudes[label>>bits])
		energy += math.Pow(cmplx.Abs(points[label]), 2) / float64(len(points))
	}
	for label := range points {
		points[label] /= complex(math.Sqrt(energy), 0)
	}
	return points
}

// transmit sends a word in complex baseband, and stores the LLRs that a receiver would work out.
func transmit(random *rand.Rand, task plan.Task, order []int32, word []byte, llrs []float32) {
	points := constellation(task.Channel.Link.Modulation)
	bits := int(math.Log2(float64(len(points))))
	n0 := 1 / (float64(bits) * task.Code.Rate() * math.Pow(10, task.Channel.At/10))
	gaussian := func(power float64) complex128 {
		return complex(random.NormFloat64(), random.NormFloat64()) * complex(math.Sqrt(power/2), 0)
	}
	for places := range slices.Chunk(order, bits) {
		label := random.IntN(len(points)) >> len(places) << len(places)
		for i, bit := range places {
			label |= int(word[bit]) << i
		}
		gain := complex(1, 0)
		if task.Channel.Kind == channel.Rayleigh {
			gain = gaussian(1)
		}
		received := gain*points[label] + gaussian(n0)
		var sums [8][2]float64
		for label, point := range points {
			miss := received - gain*point
			likelihood := math.Exp(-real(miss*cmplx.Conj(miss)) / n0)
			for i := range places {
				sums[i][label>>i&1] += likelihood
			}
		}
		for i, bit := range places {
			llrs[bit] = float32(max(-100, min(math.Log(sums[i][0]/sums[i][1]), 100)))
		}
	}
}

// transmittedFailures sends real codewords with no coset, and counts those that come back wrong.
func transmittedFailures(t *testing.T, task plan.Task, frames int) (failures int) {
	p, worker := start(t, task)
	image, random := task.Code.BinaryImage(), rand.New(rand.NewPCG(6, 6))
	n, words := image.N(), randomCodewords(t, image, frames)
	inputs := backend.NewFrames(p, frames)
	for frame := range frames {
		transmit(random, task, p.Sampler.Link.Order, words[frame*n:], inputs.Float32[frame*n:])
	}
	return wrongWords(t, p, worker, inputs, words)
}

func TestTheCosetStandsForTransmittedWords(t *testing.T) {
	const frames = 2000
	punctured := conformance.Irregular(7)
	for _, c := range []struct {
		code *code.Code
		kind channel.Kind
		m    channel.Modulation
		ebN0 float64
	}{
		{punctured, channel.AWGN, channel.QAM16, 4.5},
		{conformance.Unstructured(101), channel.AWGN, channel.QAM256, 10},
		{punctured, channel.Rayleigh, channel.BPSK, 4},
		{punctured, channel.Rayleigh, channel.QAM64, 9},
		{conformance.Labelled(conformance.Unstructured(51), 4), channel.Rayleigh, channel.QPSK, 4},
	} {
		task := plan.Task{
			Code: c.code, Decoder: decoder.Settings{Rule: decoder.FFTQSPA, Iterations: 8},
			Channel: channel.Channel{Kind: c.kind, At: c.ebN0, Link: channel.Link{Modulation: c.m}},
		}
		got, want := float64(len(tally(t, task, frames).Failures)), float64(transmittedFailures(t, task, frames))
		t.Logf("%s, %s: %g cosets fail, and %g encoded words", c.kind, c.m, got, want)
		if want < 200 || want > frames-200 {
			t.Errorf("%s, %s is out of its waterfall", c.kind, c.m)
		}
		if math.Abs(got-want) > 4*math.Sqrt(2*want*(1-want/frames)) {
			t.Errorf("%s, %s: %g cosets fail, and %g encoded words", c.kind, c.m, got, want)
		}
	}
}

func TestAWindowsInterleaverAddsNoLatency(t *testing.T) {
	c, err := codefile.Builtin("mr-gd-4-20")
	if err != nil {
		t.Fatal(err)
	}
	coupling, _ := c.Coupling()
	replica := coupling.Kappa() * coupling.Z
	p, _ := start(t, plan.Task{
		Code: c, Decoder: decoder.Settings{Window: 10},
		Channel: channel.Channel{Kind: channel.AWGN, At: 6, Link: channel.Link{Modulation: channel.QAM16}},
	})
	order := p.Sampler.Table.Order
	if slices.IsSorted(order) || len(order) != c.N() {
		t.Fatalf("%d bits of %d are sent, and perhaps in order", len(order), c.N())
	}
	for place, bit := range order {
		if int(bit)/replica != place/replica {
			t.Fatalf("bit %d is sent at place %d, in another replica", bit, place)
		}
	}
}
