package decode

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/conformance"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

func int8SumProduct(t *testing.T, ch channel.Channel) (checkRule[int8], *plan.Decoder) {
	settings := decoder.Settings{Rule: decoder.SumProduct, Precision: decoder.Int8}
	d := &newPlan(t, plan.Task{Code: conformance.Unstructured(20), Channel: ch, Decoder: settings}).Decoder
	return sumProductFixed[int8](d).twin(0), d
}

// Min-sum is off by more than a whole LLR on these checks.
func TestFixedPointSumProductIsNearTheExactRule(t *testing.T) {
	phi := func(x float64) float64 { return math.Log1p(2 / math.Expm1(x)) }
	random := rand.New(rand.NewPCG(1, 1))
	for _, at := range []float64{0, 3, 5, 7} {
		rule, d := int8SumProduct(t, channel.Channel{Kind: channel.AWGN, At: at})
		for _, degree := range []int{3, 6, 15, 30} {
			const trials = 500
			var bias, squares float64
			for range trials {
				in, out := make([]int8, degree), make([]int8, degree)
				for k := range in {
					in[k] = int8(1 + d.Steps*math.Abs(5+3*random.NormFloat64()))
				}
				rule(in, out)
				k, sum := random.IntN(degree), 0.0
				for other, magnitude := range in {
					if other != k {
						sum += phi(float64(magnitude) / d.Steps)
					}
				}
				miss := float64(out[k]) - min(d.Steps*phi(sum), float64(d.Jacobian.Largest))
				bias, squares = bias+miss/trials, squares+miss*miss/trials
			}
			if math.Abs(bias) > 0.5 || math.Sqrt(squares) > 0.7 {
				t.Errorf("%.2f steps to an LLR, degree %d: off by %.2f steps on average, and %.2f in root mean square", d.Steps, degree, bias, math.Sqrt(squares))
			}
		}
	}
}

// On any scale, a check passes on what its one other bit says to within a step, and nothing past an erasure.
func TestFixedPointSumProductIsExactInTheSimplestCases(t *testing.T) {
	points := []channel.Channel{{Kind: channel.BEC, At: 0.1}, {Kind: channel.BSC, At: 0.01}, {Kind: channel.BSC, At: 0.3}}
	for at := -3.0; at < 20; at++ {
		points = append(points, channel.Channel{Kind: channel.AWGN, At: at})
	}
	for _, ch := range points {
		rule, d := int8SumProduct(t, ch)
		out := make([]int8, 3)
		for a := range int8(d.Jacobian.Largest) + 1 {
			for b := range int8(math.MaxInt8) {
				rule([]int8{a, b}, out[:2])
				if out[1] < a-1 || out[1] > a+1 {
					t.Fatalf("%+v: beside %d, %d is passed on as %d", ch, b, a, out[1])
				}
				rule([]int8{a, 0, b}, out)
				if out[0] != 0 || out[2] != 0 {
					t.Fatalf("%+v: %d, an erasure and %d give %v", ch, a, b, out)
				}
			}
		}
	}
}
