package decoder

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scldpc/scldpc/host/channel"
)

// A Rule says what a check sends to its bits.
type Rule string

// The rules.
const (
	MinSum     Rule = "min-sum" // Scale × the least other magnitude − Offset
	SumProduct Rule = "sum-product"
	FFTQSPA    Rule = "fft-qspa" // sum-product over GF(q), and the only rule there
	// GallagerB passes hard decisions. A bit sends the majority of its channel value and its
	// other checks, or at a tie its channel value.
	GallagerB Rule = "gallager-b"
	// BitFlipping is gradient descent on hard decisions. A bit's energy is the number of its
	// unsatisfied checks, and one more if it differs from its channel value. Each iteration
	// flips all the bits of the highest energy.
	BitFlipping Rule = "bit-flipping"
)

// rules says all that is known of each rule outside the kernels.
var rules = []Traits{
	{
		Rule: MinSum, Corrected: true, Rounded: true,
		Arithmetics: []Arithmetic{
			{Precision: Int8, MaxClip: 64, Cost: 1}, // beyond 64 a step is coarser than the channel's values
			{Precision: Int16, MaxClip: 1000, Cost: 2},
			{Precision: Float32, Clip: 1000, MaxClip: 1e5, Cost: 4}, // beyond 1e5 a posterior forgets its channel value
		},
	},
	{
		Rule: SumProduct,
		Arithmetics: []Arithmetic{
			{Precision: Float32, Clip: channel.CertainLLR, MaxClip: 80, Cost: 20}, // exp(−80) is near the least normal float32
			{Precision: Int8, MaxClip: 64, Cost: 2.5},
			{Precision: Int16, MaxClip: 1000, Cost: 5},
		},
	},
	{
		Rule: FFTQSPA, Symbols: true, Rounded: true, Binary: SumProduct,
		// A float32 transform holds nothing smaller than exp(−16) but rounding noise.
		Arithmetics: []Arithmetic{{Precision: Float32, Clip: 15, MaxClip: 16, Cost: 20}},
	},
	{Rule: GallagerB, Hard: true, Schedule: Flooding, Arithmetics: []Arithmetic{{Precision: Int8, Cost: 1.5}}},
	{Rule: BitFlipping, Hard: true, Flips: true, Schedule: Flooding, Arithmetics: []Arithmetic{{Precision: Int8, Cost: 1}}},
}

// Traits are what settings and plans need to know of a rule.
type Traits struct {
	Rule        Rule
	Arithmetics []Arithmetic // the first is the default
	Corrected   bool         // it takes a Scale and an Offset
	Rounded     bool         // it takes MessageBits
	Hard        bool         // it takes only the signs of the channel's LLRs
	Flips       bool         // it flips bits, and passes no messages
	Schedule    Schedule     // its default, if that is not Layered
	Symbols     bool         // it decodes over GF(q)
	Binary      Rule         // the rule that it becomes on a binary code with no rounding, if another
}

// An Arithmetic is a rule in one precision.
type Arithmetic struct {
	Precision Precision
	Clip      float64 // the default; 0 where the quantiser chooses it
	MaxClip   float64
	Cost      float64 // roughly the time that a binary edge takes, as a multiple of int8 min-sum's
}

// Rules lists every rule.
func Rules() []Rule {
	names := make([]Rule, len(rules))
	for i, traits := range rules {
		names[i] = traits.Rule
	}
	return names
}

// Traits returns what is known of a rule, or says that there is no such rule.
func (r Rule) Traits() (Traits, error) {
	for _, traits := range rules {
		if traits.Rule == r {
			traits.Arithmetics = slices.Clone(traits.Arithmetics)
			return traits, nil
		}
	}
	return Traits{}, oneOf("decoder", r, Rules())
}

func (t Traits) in(p Precision) (Arithmetic, bool) {
	for _, a := range t.Arithmetics {
		if a.Precision == p {
			return a, true
		}
	}
	return Arithmetic{}, false
}

// Arithmetic returns the arithmetic of resolved settings, or says that there is none.
func (s Settings) Arithmetic() (Arithmetic, error) {
	traits, err := s.Rule.Traits()
	if err != nil {
		return Arithmetic{}, err
	}
	if a, ok := traits.in(s.Precision); ok {
		return a, nil
	}
	var own []string
	for _, a := range traits.Arithmetics {
		own = append(own, string(a.Precision))
	}
	others := rulesThat(func(t Traits) bool {
		_, ok := t.in(s.Precision)
		return ok
	})
	return Arithmetic{}, fmt.Errorf("%s runs in %s only; %s also runs in %s", s.Rule, strings.Join(own, " and "), others, s.Precision)
}

// rulesThat names the rules that have some trait.
func rulesThat(have func(Traits) bool) string {
	var names []string
	for _, traits := range rules {
		if have(traits) {
			names = append(names, string(traits.Rule))
		}
	}
	return strings.Join(names, " and ")
}
