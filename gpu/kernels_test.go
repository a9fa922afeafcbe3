//go:build cuda

package gpu_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/scldpc/scldpc/gpu"
	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/conformance"
	"github.com/scldpc/scldpc/internal/engine/cpu"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func openCard(t *testing.T) backend.Card {
	card := must(gpu.Open(0))
	t.Cleanup(func() {
		if err := card.Close(); err != nil {
			t.Error(err)
		}
	})
	return card
}

func kernelsOf(t *testing.T, card backend.Card, task plan.Task) (names []string) {
	t.Helper()
	for _, k := range must(card.Kernels(must(plan.New(task)))) {
		names = append(names, k.Name)
	}
	return names
}

func expectConformance(t *testing.T, task plan.Task, frames int, subjects ...backend.Backend) {
	t.Helper()
	c := conformance.Case{Name: fmt.Sprint(task.Code.Name(), ", ", task.Decoder), Task: task, Frames: frames}
	if err := c.Check(t.Context(), must(cpu.New(1, "")), subjects...); err != nil {
		t.Error(err)
	}
}

func awgn(at float64) channel.Channel { return channel.Channel{Kind: channel.AWGN, At: at} }

// Messages are all in global memory on the first card, and in both memories on the others.
func TestEachCardConformsWithTheKernelThatFitsIt(t *testing.T) {
	flooding := decoder.Settings{Schedule: decoder.Flooding}
	float := decoder.Settings{Precision: decoder.Float32}
	for _, test := range []struct {
		kilobytes string
		settings  decoder.Settings
		kernel    string
	}{
		{"48", decoder.Settings{}, "int8_shared_2"},
		{"48", flooding, "int8_global_4"},
		{"48", float, "minsum_global_1"},
		{"100", decoder.Settings{}, "int8_shared_4"},
		{"100", flooding, "int8_shared_2"},
		{"100", float, "minsum_shared_1"},
		{"164", decoder.Settings{}, "int8_shared_4"},
		{"164", flooding, "int8_shared_4"},
		{"164", decoder.Settings{Clip: 12}, "clamped_shared_4"},
		{"164", decoder.Settings{Rule: decoder.SumProduct}, "sumproduct_shared_1"},
	} {
		t.Run(test.kilobytes+"/"+test.kernel, func(t *testing.T) {
			t.Setenv("STANDIN_SHARED", test.kilobytes)
			card := openCard(t)
			test.settings.Iterations = 3
			task := plan.Task{Code: must(codefile.Builtin("gd-4-29")), Channel: awgn(2.6), Decoder: test.settings}
			got := kernelsOf(t, card, task)[0]
			if got != test.kernel {
				t.Errorf("chose %s", got)
			}
			expectConformance(t, task, 5, card)
		})
	}
}

// ladder returns a code with a check of each degree from 2 to 70, on columns of three edges at most.
func ladder() *code.Code {
	const n, weight = 1000, 3
	random := rand.New(rand.NewPCG(1, 5))
	var columns []int
	for range weight {
		columns = append(columns, random.Perm(n)...)
	}
	var rows [][]int
	for degree := 2; degree <= 70; degree++ {
		if len(columns)%n < degree {
			columns = columns[len(columns)%n:] // a row stays within one permutation
		}
		rows, columns = append(rows, columns[:degree]), columns[degree:]
	}
	return must(code.NewSparse(n, rows)).WithName("degrees 2 to 70")
}

// stairs returns a code with a whole warp of checks for each number of chunks from 1 to 10.
func stairs() *code.Code {
	const z, overlap = 32, 2
	var rows [][]code.Circulant
	first := 0
	for degree := 3; degree < 40; degree += 4 {
		var row []code.Circulant
		for k := range degree {
			row = append(row, code.Circulant{Column: first + k, Shift: k * degree % z})
		}
		rows = append(rows, row)
		first += degree - overlap
	}
	return must(code.NewQuasiCyclic(z, first+overlap, rows)).WithName("a warp of each degree")
}

// A thread holds only so many edges in registers, and pads its last chunk.
func TestChecksOfEveryDegreeConform(t *testing.T) {
	card := openCard(t)
	for _, s := range slices.Concat(conformance.Decoders(), conformance.FixedPointDecoders()[:3], []decoder.Settings{{Rule: decoder.BitFlipping}}) {
		s.Iterations = 4
		expectConformance(t, plan.Task{Code: ladder(), Channel: awgn(6), Decoder: s}, 5, card.Variants()...)
		expectConformance(t, plan.Task{Code: stairs(), Channel: awgn(7), Decoder: s}, 2, card.Variants()[1:]...)
	}
}

func TestAWindowOfHeavyChecksConforms(t *testing.T) {
	const gamma, kappa, z = 3, 45, 47
	random := rand.New(rand.NewPCG(2, 5))
	s := code.Coupling{Partition: make([][]int, gamma), Lifting: make([][]int, gamma), Z: z, Replicas: 4}
	for i := range gamma {
		for range kappa {
			s.Partition[i] = append(s.Partition[i], random.IntN(2))
			s.Lifting[i] = append(s.Lifting[i], random.IntN(z))
		}
	}
	card := openCard(t)
	for _, settings := range conformance.Decoders() {
		settings.Window, settings.Iterations = 2, 2
		expectConformance(t, plan.Task{Code: must(code.NewCoupled(s)), Channel: awgn(5), Decoder: settings}, 1, card)
	}
}

func TestACodeWithNoChecksLeftConforms(t *testing.T) {
	card := openCard(t)
	pinned := must(code.NewSparse(5, [][]int{{0}, {0, 1}}))
	for _, s := range conformance.Decoders() {
		expectConformance(t, plan.Task{Code: pinned, Channel: awgn(0), Decoder: s}, 9, card.Variants()...)
	}
	expectConformance(t, plan.Task{Code: conformance.Labelled(pinned, 4), Channel: awgn(0), Decoder: decoder.Settings{Rule: decoder.FFTQSPA}}, 9, card)
}

// Each of these frames takes more barriers than the stand-in's watchdog allows one launch.
func TestLongFramesConformWithinTheWatchdog(t *testing.T) {
	card := openCard(t)
	tiny := conformance.Unstructured(12)
	long := func(rule decoder.Rule) decoder.Settings {
		return decoder.Settings{Rule: rule, Iterations: 700, NoEarlyStop: true}
	}
	expectConformance(t, plan.Task{Code: tiny, Channel: awgn(0), Decoder: long(decoder.MinSum)}, 5, card)
	expectConformance(t, plan.Task{Code: conformance.Labelled(tiny, 4), Channel: awgn(0), Decoder: long(decoder.FFTQSPA)}, 1, card)
}

func TestAWorkerThatIsStoppedInAFrameStartsAfresh(t *testing.T) {
	p := must(plan.New(plan.Task{Code: small, Channel: awgn(1), Decoder: decoder.Settings{Iterations: 200}}))
	workers := must(openCard(t).Load(p))
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := workers[0].Run(ctx, 0, 1<<40); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
	got := must(workers[0].Run(t.Context(), 7, 9))
	want := must(must(must(cpu.New(1, "")).Load(p))[0].Run(t.Context(), 7, 9))
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("got %v, and the CPU %v", got, want)
	}
	if err := backend.CloseAll(workers); err != nil {
		t.Error(err)
	}
}

func TestAFrameLongerThanTheBufferConforms(t *testing.T) {
	const z = 1<<18 + 1 // four columns of these, in floats, are just over 4 MB
	long := must(code.NewQuasiCyclic(z, 4, [][]code.Circulant{{{Column: 0}, {Column: 1, Shift: 5}, {Column: 2}, {Column: 3, Shift: 9}}}))
	s := decoder.Settings{Precision: decoder.Float32, Iterations: 1}
	expectConformance(t, plan.Task{Code: long, Channel: awgn(9), Decoder: s}, 1, openCard(t))
}

func TestARuleWithNoKernelIsRefused(t *testing.T) {
	p := must(plan.New(plan.Task{Code: small, Channel: point}))
	p.Decoder.Rule = "majority"
	_, err := openCard(t).Load(p)
	expectError(t, err, "the CUDA backend has no kernel for majority in int8")
}
