package conformance

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/flash"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

// Cases returns the suite. Its points are in the waterfall, where frames end at
// different iterations and some fail.
func Cases() []Case {
	var cases []Case
	add := func(c *code.Code, ch channel.Channel, s decoder.Settings, frames int) *Case {
		cases = append(cases, Case{
			Name: fmt.Sprintf("%s, %s %g, %s", c.Name(), ch.Kind, ch.At, s), Frames: frames,
			Task: plan.Task{Code: c, Channel: ch, Decoder: s, Seed: uint64(len(cases))},
		})
		return &cases[len(cases)-1]
	}
	awgn := func(at float64) channel.Channel { return channel.Channel{Kind: channel.AWGN, At: at} }
	bsc := func(at float64) channel.Channel { return channel.Channel{Kind: channel.BSC, At: at} }
	bec := func(at float64) channel.Channel { return channel.Channel{Kind: channel.BEC, At: at} }
	standard := decoder.Settings{Iterations: 20}

	// Every decoder on every channel, with and without structure.
	irregular, unstructured := Irregular(12), Unstructured(203)
	for i, s := range Decoders() {
		for j, ch := range []channel.Channel{awgn(2.5), bsc(0.045), bec(0.3)} {
			add(irregular, ch, s, 21).Quick = j == 0 && i%4 != 1
			add(unstructured, ch, s, 21).Quick = j == i%3 && i < 4
		}
	}
	// Circulants and numbers of frames just under, at and over each vector width.
	for i, z := range []int{2, 3, 7, 8, 9, 15, 16, 17, 21, 31, 32, 33, 63, 64, 65, 127, 128, 129} {
		add(Irregular(z), awgn(2), standard, 9)
		add(Irregular(z), awgn(2), Decoders()[i%len(Decoders())], 9)
	}
	for _, frames := range []int{7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 200} {
		add(unstructured, awgn(2.5), standard, frames)
	}
	add(irregular, awgn(1.5), decoder.Settings{Iterations: 6, NoEarlyStop: true}, 20)
	add(irregular, awgn(1.5), decoder.Settings{Rule: decoder.SumProduct, Iterations: 6, NoEarlyStop: true}, 20)
	add(irregular, awgn(1.5), standard, 20).Task.InformationOnly = true
	add(irregular, awgn(-60), standard, 5)
	add(irregular, awgn(60), decoder.Settings{Rule: decoder.SumProduct}, 5)
	add(Unstructured(12), awgn(0), standard, 300) // frames often end at a wrong codeword
	add(Unstructured(12), bsc(0.2), decoder.Settings{Rule: decoder.SumProduct, Iterations: 20}, 300)

	// FFT-QSPA in every field, with full and with rounded messages.
	for i, q := range []int{2, 4, 4, 8, 16, 32, 64, 128, 256} {
		for j, schedule := range decoder.Schedules() {
			s := decoder.Settings{Rule: decoder.FFTQSPA, Schedule: schedule, Iterations: 8, MessageBits: 4 * ((i + j + 1) % 2)}
			ch := []channel.Channel{awgn(2), bsc(0.05), bec(0.35)}[(i+j)%3]
			add(Labelled(Irregular(max(1, 7-i)), q), ch, s, 19).Quick = q == 4 && j == i%2
			add(Labelled(Unstructured(14), q), awgn(0.5), s, 35)
		}
	}
	qspa := decoder.Settings{Rule: decoder.FFTQSPA, Iterations: 5}
	add(Labelled(irregular, 8), awgn(1), qspa, 15).Task.InformationOnly = true
	add(Labelled(irregular, 8), awgn(60), qspa, 16)
	add(Labelled(irregular, 4), awgn(-60), qspa, 7)
	add(Labelled(irregular, 4), awgn(2), decoder.Settings{Rule: decoder.FFTQSPA, Iterations: 4, NoEarlyStop: true, Clip: 6}, 9)
	add(Labelled(builtIn("mr-unf-4-20"), 4), awgn(3), qspa, 2)

	// Flash, by bits, by pairs of bits and by symbols.
	cells := func(reads int, page flash.Page) channel.Channel {
		return channel.Channel{Kind: channel.Flash, At: 0.023, Flash: flash.Options{Reads: reads, Page: page}}
	}
	dense := coupled(10, 5, 6, false)
	for i, s := range Decoders()[:4] {
		add(dense, cells(3+i%3*3, flash.Pages()[i%3]), s, 40).Quick = i == 0
	}
	for _, q := range []int{4, 8, 64} {
		add(Labelled(dense, q), cells(3, flash.Both), qspa, 19)
	}
	add(Labelled(irregular, 4), cells(6, flash.Both), qspa, 19)
	add(Labelled(dense, 4), cells(9, flash.Upper), qspa, 19)
	add(Labelled(dense, 4), cells(3, flash.Both), decoder.Settings{Rule: decoder.FFTQSPA, Window: 4, Iterations: 4}, 19)
	add(builtIn("nlm-gd-4-24"), cells(3, flash.Both), decoder.Settings{Rule: decoder.FFTQSPA, Iterations: 2}, 1)

	// Magnetic recording, with segments that fill the lanes, or not, or more than once.
	track := func(snr float64, r channel.Recording) channel.Channel {
		r.Rounds = 3
		return channel.Channel{Kind: channel.MR, At: snr, Recording: r}
	}
	for i, s := range Decoders() {
		s.Iterations, s.NoEarlyStop = 4, i == 5
		add(irregular, track(12.5, channel.Recording{Detector: channel.Detectors()[i/4]}), s, 5).Quick = i == 0
	}
	add(unstructured, track(12.5, channel.Recording{}), decoder.Settings{Iterations: 4}, 70)
	add(Unstructured(1024), track(12.5, channel.Recording{Density: 2, Electronic: 1, Target: [3]float64{1, 2, 1}}), decoder.Settings{Rule: decoder.SumProduct, Iterations: 3}, 2)
	add(Labelled(irregular, 4), track(12.5, channel.Recording{}), qspa, 5)
	add(builtIn("mr-unf-4-20"), track(15, channel.Recording{}), decoder.Settings{Rule: decoder.SumProduct, Iterations: 3}, 1)

	// Windows, from the shortest to one longer than the chain.
	chain := coupled(7, 5, 9, false)
	for i, s := range Decoders() {
		s.Window, s.Iterations = 3+i, 6
		add(chain, []channel.Channel{awgn(3), bsc(0.04), bec(0.3)}[i%3], s, 19).Quick = i == 0 || i == 2 || i == 3
	}
	add(chain, awgn(3), decoder.Settings{Window: 4, Iterations: 9}, 130)
	add(chain, awgn(3), decoder.Settings{Window: 5, Iterations: 2, NoEarlyStop: true}, 9)
	add(Labelled(chain, 4), awgn(2.5), decoder.Settings{Rule: decoder.FFTQSPA, Window: 4, Iterations: 5}, 19)
	add(Labelled(chain, 8), awgn(2.5), decoder.Settings{Rule: decoder.FFTQSPA, Schedule: decoder.Flooding, Window: 5, Iterations: 5}, 9)
	add(builtIn("mr-unf-4-20"), awgn(3.2), decoder.Settings{Window: 10, Iterations: 4}, 3)

	// Parallel edges, in different components and as a sum of circulants.
	for _, last := range []int{2, 1} {
		add(parallelEdges(last), awgn(3), standard, 19)
		add(parallelEdges(last), awgn(3), decoder.Settings{Window: 4, Iterations: 5}, 19)
	}

	// The paper's codes, which have empty checks and checks of degree 1.
	add(builtIn("gd-4-29"), awgn(2.6), standard, 5)
	add(builtIn("gd-4-29"), awgn(2.6), decoder.Settings{Rule: decoder.SumProduct, Iterations: 6}, 2)
	add(builtIn("unf-4-29"), bec(0.215), standard, 4)
	add(builtIn("bsc-gd-4-24"), bsc(0.017), standard, 7)
	add(builtIn("mr-unf-4-20"), awgn(2.8), standard, 9)
	add(coupled(6, 9, 7, true), awgn(2), standard, 12)
	// A GPU's shared memory holds one frame of 32,000 bits, and none of 120,000.
	add(coupled(8, 100, 40, false), awgn(3), decoder.Settings{Iterations: 8}, 2)
	add(coupled(8, 100, 150, false), awgn(3), decoder.Settings{Iterations: 8}, 2)
	add(coupled(8, 100, 150, false), awgn(3), decoder.Settings{Precision: decoder.Float32, Iterations: 3}, 1)
	return slices.Concat(cases, fixedPointCases(), linkCases(), cellCases())
}

// must is for the suite's own codes, which are valid unless it has a bug.
func must(c *code.Code, err error) *code.Code {
	if err != nil {
		panic(err)
	}
	return c
}

func builtIn(name string) *code.Code { return must(codefile.Builtin(name)) }

// Irregular returns a quasi-cyclic code of rate near ½. Its columns have from one
// edge to eight, and the heaviest is punctured.
func Irregular(z int) *code.Code {
	random := rand.New(rand.NewPCG(uint64(z), 1))
	weights := []int{8, 6, 3, 3, 3, 3, 3, 4, 3, 3, 2, 2, 2, 2, 2, 2, 1}
	rows, next := make([][]code.Circulant, 9), 0
	for column, weight := range weights {
		for range weight {
			row := next % len(rows)
			rows[row], next = append(rows[row], code.Circulant{Column: column, Shift: random.IntN(z)}), next+1
		}
	}
	punctured := make([]int, z)
	for bit := range punctured {
		punctured[bit] = bit
	}
	c := must(code.NewQuasiCyclic(z, len(weights), rows))
	return must(c.WithPunctured(punctured)).WithName(fmt.Sprint("irregular, z = ", z))
}

// Unstructured returns a random code of rate near ½ whose columns have three edges.
func Unstructured(n int) *code.Code {
	random := rand.New(rand.NewPCG(uint64(n), 2))
	rows := make([][]int, n/2)
	for column := range n {
		for _, row := range random.Perm(len(rows))[:3] {
			rows[row] = append(rows[row], column)
		}
	}
	return must(code.NewSparse(n, rows)).WithName(fmt.Sprint("unstructured, n = ", n))
}

// Labelled returns a code's graph over GF(q), with random labels.
func Labelled(c *code.Code, q int) *code.Code {
	random := rand.New(rand.NewPCG(uint64(q), 4))
	labels := make([][]int, c.BlockRows())
	for i := range labels {
		for range c.BlockRow(i) {
			labels[i] = append(labels[i], 1+random.IntN(q-1))
		}
	}
	return must(c.WithLabels(q, labels)).WithName(fmt.Sprintf("%s, GF(%d)", c.Name(), q))
}

// coupled returns a random coupled code with γ = 3 and memory 2.
func coupled(kappa, z, replicas int, tailBiting bool) *code.Code {
	random := rand.New(rand.NewPCG(uint64(z), 3))
	s := code.Coupling{Partition: make([][]int, 3), Lifting: make([][]int, 3), Z: z, Replicas: replicas, TailBiting: tailBiting}
	for i := range s.Partition {
		for range kappa {
			s.Partition[i], s.Lifting[i] = append(s.Partition[i], random.IntN(3)), append(s.Lifting[i], random.IntN(z))
		}
	}
	return must(code.NewCoupled(s)).WithName(fmt.Sprintf("coupled, z = %d, %d replicas", z, replicas))
}

// parallelEdges returns a (3, 6) chain whose last edge lies in the given component.
func parallelEdges(last int) *code.Code {
	s := code.Coupling{Partition: [][]int{{0, 0}}, Lifting: [][]int{{0, 0}}, Z: 11, Replicas: 8, Parallel: []code.Edge{
		{Component: 1, Power: 1}, {Component: 2, Power: 4}, {Column: 1, Component: 1, Power: 7}, {Column: 1, Component: last, Power: 2},
	}}
	return must(code.NewCoupled(s)).WithName(fmt.Sprint("parallel edges, the last in component ", last))
}
