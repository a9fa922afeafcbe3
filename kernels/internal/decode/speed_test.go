package decode

import (
	"fmt"
	"testing"
	"time"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/conformance"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels/internal/sample"
	"github.com/scldpc/scldpc/kernels/internal/simd"
)

// BenchmarkIterate times one iteration in every shape, to check the model that picks one.
func BenchmarkIterate(b *testing.B) {
	codes := []*code.Code{conformance.Irregular(24), conformance.Irregular(127), conformance.Unstructured(8000)}
	for _, name := range []string{"gd-4-29", "bsc-gd-4-24"} {
		c, err := codefile.Builtin(name)
		if err != nil {
			b.Fatal(err)
		}
		codes = append(codes, c)
	}
	for _, c := range codes {
		for _, s := range []decoder.Settings{
			{}, {Precision: decoder.Int16}, {Precision: decoder.Float32},
			{Rule: decoder.SumProduct, Precision: decoder.Int8}, {Rule: decoder.SumProduct},
		} {
			p := newPlan(b, plan.Task{Code: c, Channel: channel.Channel{Kind: channel.AWGN, At: 0}, Decoder: s})
			b.Run(fmt.Sprintf("%s/%s-%s", c.Name(), p.Decoder.Precision, p.Decoder.Rule), func(b *testing.B) {
				switch p.Decoder.Precision {
				case decoder.Int8:
					benchmarkShapes[int8](b, p)
				case decoder.Int16:
					benchmarkShapes[int16](b, p)
				case decoder.Float32:
					benchmarkShapes[float32](b, p)
				}
			})
		}
	}
}

func benchmarkShapes[T plan.Soft](b *testing.B, p *plan.Plan) {
	for name, set := range simd.Sets() {
		for _, s := range shapes[T](p.Graph.Z, set) {
			label := fmt.Sprintf("%s/%s-%d", name, []string{"flat", "window", "permute", "pair"}[s.rotation], s.slots)
			if s == bestShape[T](p, set) {
				label += "-picked"
			}
			b.Run(label, func(b *testing.B) {
				l := newLayout(p.Graph, s)
				lanes, sampler := newVectorLanes[T](l, &p.Decoder, set), sample.New[T](p, set)
				lanes.Fill(^uint64(0)>>(64-s.slots), func(slot int, inputs []T) { sampler.Sample(uint64(slot), inputs) })
				for b.Loop() {
					lanes.Iterate()
				}
				cycles := float64(b.Elapsed().Nanoseconds()) / float64(b.N) * gigahertz()
				b.ReportMetric(cycles/float64(len(l.edges)/2*s.width()), "cycles/vector")
				b.ReportMetric(float64(len(p.Graph.Edges)*p.Graph.Z*s.slots)/cycles, "edges/cycle")
			})
		}
	}
}

// product keeps the compiler from dropping the work of gigahertz.
var product uint64 = 3

// gigahertz measures the clock by a chain of multiplications, which take three cycles each on x86.
func gigahertz() float64 {
	const count = 3_000_000
	x, start := product, time.Now()
	for range count {
		x *= x
	}
	product = x | 3
	return 3 * count / float64(time.Since(start).Nanoseconds())
}
