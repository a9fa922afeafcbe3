package decode

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/conformance"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/sample"
	"github.com/scldpc/scldpc/kernels/internal/simd"
	"github.com/scldpc/scldpc/kernels/internal/window"
)

// randomChain returns a coupled code with γ = 3, κ = 5 and memory 2.
func randomChain(t *testing.T, z, replicas int) *code.Code {
	t.Helper()
	random := rand.New(rand.NewPCG(uint64(z), 5))
	s := code.Coupling{Partition: make([][]int, 3), Lifting: make([][]int, 3), Z: z, Replicas: replicas}
	for i := range s.Partition {
		for range 5 {
			s.Partition[i], s.Lifting[i] = append(s.Partition[i], random.IntN(3)), append(s.Lifting[i], random.IntN(z))
		}
	}
	c, err := code.NewCoupled(s)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestAWindowMatchesItsTwinInAllShapes(t *testing.T) {
	if len(simd.Sets()) == 0 {
		t.Skip("this build has only the plain kernels")
	}
	for i, z := range []int{1, 3, 7, 17, 35, 67} {
		c := randomChain(t, z, 9)
		for j, settings := range slices.Concat(conformance.Decoders(), conformance.FixedPointDecoders()) {
			settings.Window, settings.Iterations = 3+(i+j)%3, 4
			if settings.Precision != decoder.Float32 && j%2 == i%2 {
				settings.Iterations = 23 // enough to go round cycles, whose length seldom divides what is left
			}
			p := newPlan(t, plan.Task{Code: c, Channel: channel.Channel{Kind: channel.AWGN, At: 4.5}, Decoder: settings})
			switch p.Decoder.Precision {
			case decoder.Int8:
				checkStagedShapes[int8](t, p)
			case decoder.Int16:
				checkStagedShapes[int16](t, p)
			case decoder.Float32:
				checkStagedShapes[float32](t, p)
			}
		}
	}
}

// A windowRun is what a frame showed: its posteriors after each position, and how it ended.
type windowRun[T plan.Soft] struct {
	posteriors []T
	iterations int
	clean      bool
}

// runWindow decodes the frames in turn, and so many slots at once.
func runWindow[T plan.Soft](p *plan.Plan, lanes backend.Lanes[T], frames [][]T) []windowRun[T] {
	all, runs := ^uint64(0)>>(64-lanes.Slots()), make([]windowRun[T], lanes.Slots())
	lanes.Fill(all, func(slot int, inputs []T) { copy(inputs, frames[slot%len(frames)]) })
	posteriors := make([]T, p.Inputs())
	for range p.Steps() {
		lanes.Iterate()
		_, clean := lanes.Decided(all)
		for slot := range runs {
			lanes.Posteriors(slot, posteriors)
			runs[slot] = windowRun[T]{append(runs[slot].posteriors, posteriors...), lanes.(backend.Windowed).Iterations(slot), clean>>slot&1 == 1}
		}
	}
	return runs
}

func checkStagedShapes[T plan.Soft](t *testing.T, p *plan.Plan) {
	flat, newTwin := Compile[T](p, nil)
	frames, wanted := make([][]T, 3), make([]windowRun[T], 3)
	for i := range frames {
		frames[i] = make([]T, p.Inputs())
		sample.New[T](p, nil).Sample(uint64(i), frames[i])
		plan.FixInputs(p.Graph, frames[i])
		wanted[i] = runWindow(p, window.New(p, flat, newTwin(), nil), frames[i:])[0]
	}
	for name, set := range simd.Sets() {
		if !hasSweep[T](set, &p.Decoder) {
			continue
		}
		for _, s := range stagedShapes[T](p.Graph.Z, set) {
			l := newLayout(p.Graph, s)
			l.listStages(p.Stages)
			lanes := window.New(p, l.graph, newVectorLanes[T](l, &p.Decoder, set), set)
			runWindow(p, lanes, frames[1:]) // to leave its state behind
			for slot, got := range runWindow(p, lanes, frames) {
				want := wanted[slot%len(frames)]
				if !slices.Equal(got.posteriors, want.posteriors) {
					t.Fatalf("%s, shape %+v, %s: the posteriors of slot %d differ", name, s, p.Decoder.Settings, slot)
				}
				if got.iterations != want.iterations || got.clean != want.clean {
					t.Fatalf("%s, shape %+v, %s: slot %d ends otherwise", name, s, p.Decoder.Settings, slot)
				}
			}
		}
	}
}

func TestALongerChainNeedsNoMoreTables(t *testing.T) {
	distinct := func(replicas int) int {
		p := newPlan(t, plan.Task{Code: randomChain(t, 7, replicas), Channel: channel.Channel{Kind: channel.AWGN, At: 3}, Decoder: decoder.Settings{Window: 5}})
		l := newLayout(p.Graph, shape{simd.Window, 7, 1, 32, 1, 1})
		l.listStages(p.Stages)
		seen := map[*tables]bool{}
		for _, own := range l.stages {
			seen[own.first], seen[own.later] = true, true
		}
		return len(seen)
	}
	if short, long := distinct(20), distinct(200); long != short {
		t.Errorf("a chain of 200 replicas has %d sets of tables, and one of 20 has %d", long, short)
	}
}
