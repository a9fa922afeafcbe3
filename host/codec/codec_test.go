package codec

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/device"
	"github.com/scldpc/scldpc/host/simulate"
	"github.com/scldpc/scldpc/internal/basics/framefile"
	"github.com/scldpc/scldpc/internal/basics/npy"
	"github.com/scldpc/scldpc/internal/basics/packed"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/internal/engine/trace"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func open(t testing.TB, o device.Options) *device.Set {
	on := must(device.Open(t.Context(), o))
	t.Cleanup(func() { _ = on.Close() })
	return on
}

func openCPU(t testing.TB, threads int) *device.Set {
	return open(t, device.Options{Backend: device.CPU, Threads: threads})
}

// blockCode has 12 by 24 blocks, three in each column.
func blockCode(z int) *code.Code {
	r, rows := rand.New(rand.NewPCG(5, 0)), make([][]code.Circulant, 12)
	for j := range 24 {
		for _, i := range []int{j, j + 1 + j/12, j + 4 + 3*(j/12)} {
			rows[i%12] = append(rows[i%12], code.Circulant{Column: j, Shift: r.IntN(z)})
		}
	}
	return must(code.NewQuasiCyclic(z, 24, rows))
}

var chain = must(code.NewCoupled(code.Coupling{
	Partition: [][]int{{0, 1, 2, 0, 1, 2}, {1, 2, 0, 2, 0, 1}, {2, 0, 1, 1, 2, 0}},
	Lifting:   [][]int{{0, 0, 0, 0, 0, 0}, {0, 1, 2, 3, 4, 5}, {0, 2, 4, 6, 1, 3}}, Z: 7, Replicas: 8,
}))

func overGF(c *code.Code, q int) *code.Code {
	r, labels := rand.New(rand.NewPCG(2, 0)), make([][]int, c.BlockRows())
	for i := range labels {
		for range c.BlockRow(i) {
			labels[i] = append(labels[i], 1+r.IntN(q-1))
		}
	}
	return must(c.WithLabels(q, labels))
}

func randomWords(c *code.Code, frames int) (information, words []byte) {
	r, encoder := rand.New(rand.NewPCG(1, 0)), c.Encoder()
	for range frames {
		bits := make([]byte, c.K()*c.SymbolBits())
		for i := range bits {
			bits[i] = byte(r.IntN(2))
		}
		information, words = append(information, bits...), append(words, must(encoder.Encode(bits))...)
	}
	return information, words
}

// noisy returns the LLRs of bits sent by BPSK through Gaussian noise.
func noisy(bits []byte, rate, ebN0 float64) []float32 {
	r, variance := rand.New(rand.NewPCG(3, 0)), 1/(2*rate*math.Pow(10, ebN0/10))
	llrs := make([]float32, len(bits))
	for i, bit := range bits {
		llrs[i] = float32(2 * (1 - 2*float64(bit) + math.Sqrt(variance)*r.NormFloat64()) / variance)
	}
	return llrs
}

func asArray(llrs []float32, width int) []byte {
	return framefile.Layout{}.AppendSoft(npy.Header{Descr: "<f4", Shape: []int{len(llrs) / width, width}}.Bytes(), llrs)
}

func asText(bits []byte, width int) string {
	var text strings.Builder
	for row := range slices.Chunk(bits, width) {
		text.WriteString(strings.Trim(fmt.Sprintf("%d", row), "[]") + "\n")
	}
	return text.String()
}

// decoded returns the elements of the array that Decode writes.
func decoded(t *testing.T, on *device.Set, c *code.Code, input []byte, o DecodeOptions) ([]byte, Summary) {
	t.Helper()
	var out bytes.Buffer
	o.Format = NPY
	total, err := Decode(t.Context(), on, c, bytes.NewReader(input), &out, o)
	if err != nil {
		t.Fatal(err)
	}
	if _, _, err := npy.ReadHeader(&out); err != nil {
		t.Fatal(err)
	}
	return out.Bytes(), total
}

func wrongFrames(got, want []byte, width int) (frames int) {
	for i := 0; i < len(want); i += width {
		if !bytes.Equal(got[i:i+width], want[i:i+width]) {
			frames++
		}
	}
	return frames
}

// The default hardware is a card where there is one, so this holds every backend to it.
func TestDecodingSimulatesFramesGivesItsCounts(t *testing.T) {
	const frames = 150
	awgn, block := channel.Channel{Kind: channel.AWGN, At: 1.5}, blockCode(8)
	on := open(t, device.Options{})
	for name, task := range map[string]plan.Task{
		"int8":             {Code: block, Channel: awgn},
		"coarser steps":    {Code: block, Channel: channel.Channel{Kind: channel.AWGN, At: 4.5}, Decoder: decoder.Settings{Iterations: 1}},
		"offset":           {Code: block, Channel: awgn, Decoder: decoder.Settings{Offset: 0.4, Schedule: decoder.Flooding}},
		"bsc":              {Code: block, Channel: channel.Channel{Kind: channel.BSC, At: 0.06}},
		"bec":              {Code: block, Channel: channel.Channel{Kind: channel.BEC, At: 0.4}},
		"float min-sum":    {Code: block, Channel: awgn, Decoder: decoder.Settings{Precision: decoder.Float32, NoEarlyStop: true, Iterations: 8}},
		"sum-product":      {Code: must(block.WithPunctured([]int{0, 1, 2, 50})), Channel: awgn, Decoder: decoder.Settings{Rule: decoder.SumProduct}},
		"int16":            {Code: block, Channel: awgn, Decoder: decoder.Settings{Precision: decoder.Int16}},
		"int8 sum-product": {Code: block, Channel: awgn, Decoder: decoder.Settings{Rule: decoder.SumProduct, Precision: decoder.Int8}},
		"four bits":        {Code: block, Channel: awgn, Decoder: decoder.Settings{MessageBits: 4}},
		"bit flipping":     {Code: block, Channel: channel.Channel{Kind: channel.AWGN, At: 5}, Decoder: decoder.Settings{Rule: decoder.BitFlipping}},
		"window":           {Code: chain, Channel: awgn, Decoder: decoder.Settings{Window: 4, Iterations: 5}},
		"GF(8)":            {Code: overGF(blockCode(2), 8), Channel: awgn, Decoder: decoder.Settings{Rule: decoder.FFTQSPA, Iterations: 10}},
	} {
		t.Run(name, func(t *testing.T) {
			want := must(simulate.Run(t.Context(), on, task.Code, task.Channel, simulate.Options{Decoder: task.Decoder, Frames: frames}))
			if want.FrameErrors == 0 || want.FrameErrors == frames {
				t.Fatalf("%d of %d frames fail, which tests too little", want.FrameErrors, frames)
			}
			p, numbers := must(plan.New(task)), make([]uint64, frames)
			for i := range numbers {
				numbers[i] = uint64(i)
			}
			asFloats := &plan.Plan{Decoder: plan.Decoder{Settings: decoder.Settings{Precision: decoder.Float32}}}
			llrs := backend.Convert(trace.Sample(p, numbers), p, asFloats).Float32
			words, total := decoded(t, on, task.Code, asArray(llrs, p.Inputs()), DecodeOptions{Decoder: task.Decoder, Channel: task.Channel})
			if got := wrongFrames(words, make([]byte, len(words)), p.Inputs()); got != int(want.FrameErrors) {
				t.Errorf("%d frames are wrong, want %d", got, want.FrameErrors)
			}
			if got := bytes.Count(words, []byte{1}); got != int(want.BitErrors) {
				t.Errorf("%d bits are wrong, want %d", got, want.BitErrors)
			}
			if got := float64(total.Iterations) / frames; got != want.Iterations {
				t.Errorf("a frame takes %g iterations, want %g", got, want.Iterations)
			}
		})
	}
}

func isCodeword(c *code.Code, word []byte) bool {
	for i := range c.M() {
		parity := byte(0)
		for _, j := range c.Row(i) {
			parity ^= word[j]
		}
		if parity != 0 {
			return false
		}
	}
	return true
}

func TestEncodedBitsComeBackThroughNoise(t *testing.T) {
	const frames = 40
	for name, test := range map[string]struct {
		code    *code.Code
		decoder decoder.Settings
	}{
		"block":     {blockCode(16), decoder.Settings{}},
		"punctured": {must(must(blockCode(16).WithPunctured([]int{0, 1, 2, 3, 200})).Shortened([]int{7, 8})), decoder.Settings{}},
		"window":    {chain, decoder.Settings{Window: 4}},
		"GF(16)":    {overGF(blockCode(3), 16), decoder.Settings{Rule: decoder.FFTQSPA}},
	} {
		t.Run(name, func(t *testing.T) {
			c, image := test.code, test.code.BinaryImage()
			information, _ := randomWords(c, frames)
			encoded := func(output Output) (bits []byte) {
				var out bytes.Buffer
				must(Encode(t.Context(), c, strings.NewReader(asText(information, image.K())), &out, EncodeOptions{Output: output, Threads: 2}))
				for _, digit := range strings.Fields(out.String()) {
					bits = append(bits, digit[0]-'0')
				}
				return bits
			}
			words, sent := encoded(Codeword), encoded(Sent)
			for word := range slices.Chunk(words, image.N()) {
				if !isCodeword(image, word) {
					t.Fatal("a word fails a check")
				}
			}
			for _, input := range [][]byte{asArray(noisy(sent, c.Rate(), 7), image.Sent()), asArray(noisy(words, c.Rate(), 7), image.N())} {
				for output, want := range map[Output][]byte{Codeword: words, Sent: sent, Information: information, LLR: words} {
					got, total := decoded(t, openCPU(t, 2), c, input, DecodeOptions{Decoder: test.decoder, Output: output})
					if output == LLR {
						posteriors := packed.Vector{Type: packed.Float32, Data: got}
						got = make([]byte, posteriors.Len())
						for i := range got {
							got[i] = byte(math.Float64bits(posteriors.At(i)) >> 63)
						}
					}
					if !bytes.Equal(got, want) || total.Converged != frames {
						t.Errorf("the output %s differs from what was encoded, with the counts %+v", output, total)
					}
				}
			}
		})
	}
}

func TestResultsKeepTheirOrderOnAnyThreads(t *testing.T) {
	c := blockCode(24)
	_, words := randomWords(c, 5000) // several batches
	input, o := asArray(noisy(words, c.Rate(), 2), c.N()), DecodeOptions{Decoder: decoder.Settings{Iterations: 6}}
	one, total := decoded(t, openCPU(t, 1), c, input, o)
	three, again := decoded(t, openCPU(t, 3), c, input, o)
	if !bytes.Equal(one, three) || !slices.Equal(total.Failed, again.Failed) {
		t.Error("three threads give other results than one")
	}
	// A frame whose word passes every check can still have an undecided bit, but rarely.
	var failing []int
	for i := range total.Frames {
		if !isCodeword(c, one[i*c.N():][:c.N()]) {
			failing = append(failing, i)
		}
	}
	if extra := total.Frames - total.Converged - len(failing); len(failing) < maxFailed || extra < 0 || extra > total.Frames/50 {
		t.Errorf("%d frames converged of %d, but %d are no codewords", total.Converged, total.Frames, len(failing))
	}
	if len(total.Failed) != maxFailed || !slices.Contains(total.Failed, failing[maxFailed/2]) {
		t.Errorf("the list of %d failures lacks frame %d", len(total.Failed), failing[maxFailed/2])
	}
}

// Min-sum in floats is blind to scale, and so is the truth for int8 with fitted steps.
func TestFixedPointSuitsLLRsOfAnyScale(t *testing.T) {
	const frames = 600
	c, on := blockCode(24), openCPU(t, 1)
	_, words := randomWords(c, frames)
	for name, change := range map[string]func(i int, llr float32) float32{
		"as they are": func(_ int, llr float32) float32 { return llr },
		"tiny":        func(_ int, llr float32) float32 { return llr / 1000 },
		"huge":        func(_ int, llr float32) float32 { return llr * 1000 },
		"some known": func(i int, llr float32) float32 {
			if i%c.N() < 10 {
				return float32(math.Inf(1 - 2*int(words[i])))
			}
			return llr
		},
	} {
		llrs := noisy(words, c.Rate(), 1.6)
		for i, llr := range llrs {
			llrs[i] = change(i, llr)
		}
		exact, _ := decoded(t, on, c, asArray(llrs, c.N()), DecodeOptions{Decoder: decoder.Settings{Precision: decoder.Float32, Clip: 1e5}})
		for _, s := range []decoder.Settings{{}, {Precision: decoder.Int16}, {Rule: decoder.SumProduct, Precision: decoder.Int8}} {
			rounded, _ := decoded(t, on, c, asArray(llrs, c.N()), DecodeOptions{Decoder: s})
			if want, got := wrongFrames(exact, words, c.N()), wrongFrames(rounded, words, c.N()); want < 30 || 2*got > 3*want {
				t.Errorf("%s: %s fails %d frames, and float32 min-sum %d", name, s, got, want)
			}
		}
	}
}

func TestErasedFramesDoNotConverge(t *testing.T) {
	c := blockCode(4)
	if _, total := decoded(t, openCPU(t, 1), c, asArray(make([]float32, c.N()), c.N()), DecodeOptions{}); total.Converged != 0 {
		t.Errorf("a frame of zeros gives %+v", total)
	}
}

var hamming = must(code.NewSparse(7, [][]int{{0, 1, 2, 4}, {1, 2, 3, 5}, {0, 1, 3, 6}}))

func TestFaultsNameTheirLine(t *testing.T) {
	const good = "1 2 -3 4 5 6 7\n"
	withNaN := slices.Repeat([]float32{1}, 21)
	withNaN[16] = float32(math.NaN())
	for input, want := range map[string]string{
		"":                                   "no frames",
		"1 2 3\n":                            "line 1: the row has 3 values, but a frame has 7",
		good + "\n# note\n1 2 3 4 5 6\n":     "line 4: the row has 6 values, but the first has 7",
		good + "1 2 NaN 4 5 6 7\n":           "line 2: value 3 is NaN",
		good + "1 2 x 4 5 6 7\n":             `line 2: "x" is not a number`,
		string(asArray(withNaN, 7)):          "row 3 (index 2): value 3 is NaN",
		string(asArray(withNaN, 3)):          "transpose it",
		string(asArray(withNaN, 7)[:128+30]): "row 2 (index 1): the file ends",
	} {
		for _, precision := range decoder.Precisions() {
			_, err := Decode(t.Context(), openCPU(t, 2), hamming, strings.NewReader(input), io.Discard, DecodeOptions{Decoder: decoder.Settings{Precision: precision}})
			if _, ok := errors.AsType[InputError](err); !ok || !strings.Contains(err.Error(), want) {
				t.Errorf("%q in %s: got %v, want %q", input, precision, err, want)
			}
		}
	}
	for input, want := range map[string]string{"0110\n0 1 2 0\n": "line 2: value 3 is 2", "0 1 nan 0\n": "line 1: value 3 is NaN", "1 -1 1 1\n": "value 2 is -1"} {
		if _, err := Encode(t.Context(), hamming, strings.NewReader(input), io.Discard, EncodeOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", input, err, want)
		}
	}
}

func TestAPipeGetsEachAnswerAtOnceAndCanBeLeft(t *testing.T) {
	in, send := io.Pipe()
	receive, out := io.Pipe()
	defer func() { _ = send.Close() }()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ended, on := make(chan error), openCPU(t, 2)
	go func() {
		_, err := Decode(ctx, on, hamming, in, out, DecodeOptions{})
		ended <- err
	}()
	answers := bufio.NewReader(receive)
	for _, test := range [][2]string{{"4 4 4 4 4 -1 4\n", "0 0 0 0 0 0 0\n"}, {"-4 -4 -4 -4 1 -4 -4\n", "1 1 1 1 1 1 1\n"}} {
		must(io.WriteString(send, test[0]))
		if got := must(answers.ReadString('\n')); got != test[1] {
			t.Errorf("%q gives %q, want %q", test[0], got, test[1])
		}
	}
	cancel()
	if err := <-ended; !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after the context ended", err)
	}
}
