package cpu_test

import (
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
	"github.com/scldpc/scldpc/kernels"
)

// A random codeword under a frame's noise, mirrored, must end just as the frame does.
func TestTheAllZeroWordStandsForEveryCodeword(t *testing.T) {
	pinned, err := codefile.Builtin("mr-unf-4-20")
	if err != nil {
		t.Fatal(err)
	}
	for c, frames := range map[*code.Code]int{conformance.Irregular(11): 40, conformance.Unstructured(14): 200, pinned: 2} {
		for _, settings := range slices.Concat(conformance.Decoders(), conformance.FixedPointDecoders()[:6]) {
			for _, ch := range []channel.Channel{{Kind: channel.AWGN, At: 2}, {Kind: channel.BSC, At: 0.06}, {Kind: channel.BEC, At: 0.35}} {
				p, err := plan.New(plan.Task{Code: c, Channel: ch, Decoder: settings})
				if err != nil {
					t.Fatal(err)
				}
				switch p.Decoder.Precision {
				case decoder.Int8:
					checkMirrored[int8](t, c, p, frames)
				case decoder.Int16:
					checkMirrored[int16](t, c, p, frames)
				case decoder.Float32:
					checkMirrored[float32](t, c, p, frames)
				}
			}
		}
	}
}

func randomCodewords(t *testing.T, c *code.Code, count int) (words []byte) {
	random, encoder := rand.New(rand.NewPCG(1, 1)), c.Encoder()
	for range count {
		message := make([]byte, c.K())
		for i := range message {
			message[i] = byte(random.IntN(2))
		}
		word, err := encoder.Encode(message)
		if err != nil {
			t.Fatal(err)
		}
		words = append(words, word...)
	}
	return words
}

func checkMirrored[T plan.Soft](t *testing.T, c *code.Code, p *plan.Plan, frames int) {
	n, words := c.N(), randomCodewords(t, c, frames)
	mirror := func(f backend.Frames) {
		for i, bit := range words {
			backend.Values[T](f)[i] *= 1 - 2*T(bit)
		}
	}
	inputs, posteriors := backend.NewFrames(p, frames), backend.NewFrames(p, frames)
	sampler, _ := kernels.Compile[T](p, "go")()
	for frame := range frames {
		sampler.Sample(uint64(frame), backend.Values[T](inputs)[frame*n:][:n])
	}
	mirror(inputs)
	workers, err := open(t, "").Load(p)
	if err != nil {
		t.Fatal(err)
	}
	outcomes, err := workers[0].Decode(t.Context(), inputs, posteriors)
	if err != nil {
		t.Fatal(err)
	}
	mirror(posteriors)
	for frame, outcome := range outcomes {
		tally, err := workers[0].Run(t.Context(), uint64(frame), 1)
		if err != nil {
			t.Fatal(err)
		}
		want := backend.Outcome{Iterations: int(tally.Iterations)}
		if len(tally.Failures) > 0 {
			want = tally.Failures[0].Outcome
		}
		outcome.BitErrors = plan.BitErrors(p, backend.Values[T](posteriors)[frame*n:][:n])
		if outcome != want {
			t.Fatalf("%s, %s, frame %d: a codeword ends %+v, the all-zero word %+v", c.Name(), p.Decoder.Settings, frame, outcome, want)
		}
	}
}
