package decode

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/conformance"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/sample"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

func newPlan(t testing.TB, task plan.Task) *plan.Plan {
	t.Helper()
	p, err := plan.New(task)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// The conformance suite meets only the shapes that are picked. This meets them all.
func TestEveryShapeMatchesItsTwin(t *testing.T) {
	if len(simd.Sets()) == 0 {
		t.Skip("this build has only the plain kernels")
	}
	for _, z := range []int{2, 3, 5, 8, 13, 16, 17, 18, 32, 33, 42, 64, 67, 130} {
		checkDecoders(t, conformance.Irregular(z))
	}
}

// The sweeps have a way in for each degree, and loops for what is left over. They take two
// rows together, so degrees rise one by one here, and then leap both ways.
func TestEveryDegreeMatchesItsTwin(t *testing.T) {
	if len(simd.Sets()) == 0 {
		t.Skip("this build has only the plain kernels")
	}
	const z = 9
	for _, columns := range []int{400, 40} { // light columns and heavy ones, which are clamped
		random, next := rand.New(rand.NewPCG(1, 1)), 0
		var rows [][]code.Circulant
		for _, more := range slices.Concat(slices.Sorted(slices.Values(random.Perm(31))), random.Perm(31)) {
			row := make([]code.Circulant, 2+more)
			for k := range row {
				row[k], next = code.Circulant{Column: next % columns, Shift: random.IntN(z)}, next+1
			}
			rows = append(rows, row)
		}
		c, err := code.NewQuasiCyclic(z, columns, rows)
		if err != nil {
			t.Fatal(err)
		}
		checkDecoders(t, c)
	}
}

func checkDecoders(t *testing.T, c *code.Code) {
	for _, settings := range slices.Concat(conformance.Decoders(), conformance.FixedPointDecoders()) {
		p := newPlan(t, plan.Task{Code: c, Channel: channel.Channel{Kind: channel.AWGN, At: 2.5}, Decoder: settings})
		switch p.Decoder.Precision {
		case decoder.Int8:
			checkShapes[int8](t, p)
		case decoder.Int16:
			checkShapes[int16](t, p)
		case decoder.Float32:
			checkShapes[float32](t, p)
		}
	}
}

// checkShapes restarts slots at random, and follows two of them with twins.
func checkShapes[T plan.Soft](t *testing.T, p *plan.Plan) {
	random := rand.New(rand.NewPCG(1, 1))
	_, newTwin := Compile[T](p, nil)
	sampler := sample.New[T](p, nil)
	got, want := make([]T, p.Graph.N()), make([]T, p.Graph.N())
	for name, set := range simd.Sets() {
		for _, s := range shapes[T](p.Graph.Z, set) {
			lanes := newVectorLanes[T](newLayout(p.Graph, s), &p.Decoder, set)
			first, second := newTwin(), newTwin()
			twins := map[int]*plainLanes[T]{random.IntN(s.slots): first.(*plainLanes[T])}
			twins[s.slots-1] = second.(*plainLanes[T])
			all := ^uint64(0) >> (64 - s.slots)
			for restart, round := all, 0; round < 10; restart, round = all&random.Uint64()&random.Uint64(), round+1 {
				lanes.Fill(restart, func(slot int, inputs []T) {
					sampler.Sample(random.Uint64(), inputs)
					plan.FixInputs(p.Graph, inputs)
					if twin := twins[slot]; twin != nil {
						twin.Fill(1, func(_ int, own []T) { copy(own, inputs) })
					}
				})
				lanes.Iterate()
				codeword, allZero := lanes.Decided(all)
				for slot, twin := range twins {
					twin.Iterate()
					wantCodeword, wantAllZero := twin.Decided(1)
					lanes.Posteriors(slot, got)
					twin.Posteriors(0, want)
					if !slices.Equal(got, want) || codeword>>slot&1 != wantCodeword || allZero>>slot&1 != wantAllZero {
						t.Fatalf("%s, shape %+v, %s: slot %d differs in round %d", name, s, p.Decoder.Settings, slot, round)
					}
				}
			}
		}
	}
}
