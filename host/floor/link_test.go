package floor_test

import (
	"math"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/flash"
	"github.com/scldpc/scldpc/host/floor"
	"github.com/scldpc/scldpc/internal/engine/conformance"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

func link(kind channel.Kind, m channel.Modulation, esN0 float64) channel.Channel {
	return channel.Channel{Kind: kind, At: esN0, Link: channel.Link{Modulation: m, SNR: channel.EsN0}}
}

// combinedError is the error rate of maximal-ratio combining over Rayleigh branches of some mean SNRs, by Craig's formula.
func combinedError(snrs map[int]float64) (rate float64) {
	const points = 2000
	for i := range points {
		sine, product := math.Sin((float64(i)+0.5)/points*math.Pi/2), 1.0
		for _, snr := range snrs {
			product /= 1 + snr/(sine*sine)
		}
		rate += product / (2 * points)
	}
	return rate
}

// fadedRepetitions is repetition codes under fading. Two bits of a code that share a QPSK symbol make
// one branch of twice the SNR, and at a high SNR such codes are nearly all of the FER.
func fadedRepetitions(name string, m channel.Modulation, count, length int, esN0 float64) known {
	k := known{name: name, code: repetitions(nil, count, length), channel: link(channel.Rayleigh, m, esN0), decoder: best}
	k.decoder.Precision = decoder.Float32
	l := must(plan.New(plan.Task{Code: k.code, Channel: k.channel, Decoder: k.decoder})).Sampler.Link
	for block := range count {
		snrs := map[int]float64{} // by symbol
		for place, bit := range l.Order {
			if int(bit)/length == block {
				snrs[place/l.Axes] += math.Pow(10, esN0/10) / float64(l.Axes)
			}
		}
		k.fer += combinedError(snrs)
	}
	return k
}

// signsOnly is bits with no checks, on 16-QAM. A symbol errs if either axis crosses a midpoint.
func signsOnly(name string, symbols int, esN0 float64, s decoder.Settings) known {
	axisError := 0.75 * math.Erfc(math.Sqrt(math.Pow(10, esN0/10)/10))
	c := must(code.NewSparse(4*symbols, [][]int{{}}))
	return known{name, c, link(channel.AWGN, channel.QAM16, esN0), s, anyOf(2*symbols, axisError)}
}

// bareCells is bits with no checks, in cells of 16 Gaussian levels. The last has only the lower page's bit,
// which one of the 15 thresholds decides.
func bareCells(name string, cells int, sigma float64) known {
	eachThreshold := math.Erfc(0.5/sigma/math.Sqrt2) / 16
	c := must(code.NewSparse(4*cells+1, [][]int{{}}))
	ch := conformance.GaussianCells(16, sigma, 15, flash.Both)
	return known{name, c, ch, decoder.Settings{Precision: decoder.Float32}, anyOf(15*cells+1, eachThreshold)}
}

func TestLinksAndCellsMatchClosedForms(t *testing.T) {
	expectClosedForms(t,
		fadedRepetitions("QPSK", channel.QPSK, 7, 5, 33),
		signsOnly("16-QAM", 10, 24.5, decoder.Settings{Precision: decoder.Float32}),
		bareCells("QLC", 3, 0.07))
}

func TestDeepFadingMatchesClosedForms(t *testing.T) {
	deep(t)
	expectClosedForms(t,
		fadedRepetitions("BPSK", channel.BPSK, 20, 5, 25),
		fadedRepetitions("QPSK, too long for a set", channel.QPSK, 1, tooLong, -3.5))
}

func expectClosedForms(t *testing.T, cases ...known) {
	for _, k := range cases {
		e := k.estimate(t, floor.Options{Effort: 0.002, Spread: 1.3})
		t.Log(k.describe(e), e.MLBound)
		if k.fer > 1e-11 || !e.Estimated {
			t.Errorf("%s is too shallow a test", k.name)
		}
		if math.Abs(e.FER/k.fer-1) > 0.2 {
			t.Errorf("%s is off by over 20%%", k.name)
		}
		if e.MLBound > k.fer*1.01 {
			t.Errorf("%s: the bound of %.3g is above the best decoder's FER", k.name, e.MLBound)
		}
	}
}
