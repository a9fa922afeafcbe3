// Package decoder holds the settings of the message-passing decoders.
//
// Every decoder stops after the first iteration at whose end no posterior is
// zero and the hard decisions satisfy every check. A posterior of zero decides
// nothing, and counts as a wrong bit. Over GF(q), so does each bit that differs
// among the likeliest symbols.
package decoder

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/scldpc/scldpc/host/code"
)

// A Schedule says when a check sees the news from other checks.
type Schedule string

// The schedules.
const (
	Layered  Schedule = "layered"  // as soon as their layer is done
	Flooding Schedule = "flooding" // in the next iteration
)

// Schedules lists every schedule.
func Schedules() []Schedule { return []Schedule{Layered, Flooding} }

// A Precision is the number type of messages and posteriors.
type Precision string

// The precisions.
const (
	Int8    Precision = "int8"
	Int16   Precision = "int16"
	Float32 Precision = "float32"
)

// Precisions lists every precision.
func Precisions() []Precision { return []Precision{Int8, Int16, Float32} }

// Settings choose a decoder. A field left zero takes its default.
type Settings struct {
	Rule      Rule      // default MinSum
	Schedule  Schedule  // default Layered, but Flooding for the rules on hard decisions
	Precision Precision // default Float32 for sum-product and FFT-QSPA, else Int8 if the widths fit it
	Scale     float64   // min-sum only; default 0.75, or 1 when there is an Offset
	Offset    float64   // min-sum only, as an LLR
	// Clip is the largest magnitude of a check's message, as an LLR. The default
	// suits the precision and the code.
	Clip        float64
	Iterations  int  // at most this many; default 50
	NoEarlyStop bool // always run them all
	// MessageBits, for FFT-QSPA, rounds each log-probability that a check sends to a
	// whole number of so many bits. The default is no rounding.
	//
	// For min-sum it is one of the three widths of a hardware decoder, each with its sign bit.
	// If any is given, messages default to the channel's width, and the channel's to
	// theirs; posteriors have two bits more.
	MessageBits   int `json:",omitempty"`
	ChannelBits   int `json:",omitempty"`
	PosteriorBits int `json:",omitempty"`
	// Window decodes a coupled code so many replicas at a time. Iterations then applies
	// at each position of the window. The default is the whole frame at once.
	Window int `json:",omitempty"`
}

const (
	defaultIterations = 50
	defaultScale      = 0.75
	maxIterations     = 1_000_000
)

// Resolve returns the settings with their defaults filled in, or says why they
// name no decoder. Clip stays zero if it was, as its default depends on the code.
// For the defaults that suit a channel and a code, see [Settings.For].
func (s Settings) Resolve() (Settings, error) {
	s.Rule = cmp.Or(s.Rule, MinSum)
	s.Iterations = cmp.Or(s.Iterations, defaultIterations)
	rule, err := s.Rule.Traits()
	if err != nil {
		return s, err
	}
	s.Schedule = cmp.Or(s.Schedule, rule.Schedule, Layered)
	if s.HasWidths() {
		s = s.withAllWidths()
	}
	s.Precision = cmp.Or(s.Precision, rule.Arithmetics[0].Precision)
	if rule.Corrected {
		if s.Offset == 0 {
			s.Scale = cmp.Or(s.Scale, defaultScale)
		}
		s.Scale = cmp.Or(s.Scale, 1)
	}
	return s, cmp.Or(
		oneOf("schedule", s.Schedule, Schedules()),
		oneOf("precision", s.Precision, Precisions()),
		s.checkWidths(rule),
		s.check(rule),
	)
}

func oneOf[T ~string](what string, value T, choices []T) error {
	if slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("unknown %s %q; the choices are %v", what, value, choices)
}

// check is written with negated comparisons so that NaN fails them.
func (s Settings) check(rule Traits) error {
	arithmetic, err := s.Arithmetic()
	switch {
	case s.Iterations < 1 || s.Iterations > maxIterations:
		return fmt.Errorf("the number of iterations is %d; it must be between 1 and %d", s.Iterations, maxIterations)
	case s.Window < 0:
		return fmt.Errorf("the window has %d replicas; it needs at least 1", s.Window)
	case rule.Flips && (s.Window > 0 || s.Schedule != Flooding):
		return fmt.Errorf("%s compares all the bits of a frame at once, so it has neither layers nor a window", s.Rule)
	case rule.Hard && s.Clip != 0:
		return fmt.Errorf("%s works on hard decisions, so it has nothing to clip", s.Rule)
	case !rule.Corrected && (s.Scale != 0 || s.Offset != 0):
		return fmt.Errorf("scale and offset belong to %s; %s takes neither", rulesThat(func(t Traits) bool { return t.Corrected }), s.Rule)
	case err != nil:
		return err
	case rule.Corrected && !(s.Scale > 0 && s.Scale <= 1):
		return fmt.Errorf("the scale is %g; it must be above 0 and at most 1", s.Scale)
	case !(s.Offset >= 0 && s.Offset <= 8):
		return fmt.Errorf("the offset is %g; it is an LLR between 0 and 8", s.Offset)
	case s.Clip != 0 && !(s.Clip >= 1 && s.Clip <= arithmetic.MaxClip):
		return fmt.Errorf("the clip is %g; for %s %s it is an LLR between 1 and %g", s.Clip, s.Precision, s.Rule, arithmetic.MaxClip)
	}
	return nil
}

// String describes the decoder in a few words, such as
// "int8 layered min-sum, scale 0.75, 50 iterations".
func (s Settings) String() string {
	s, _ = s.Resolve() // faulty settings are described as they stand
	parts := []string{fmt.Sprintf("%s %s %s", s.Precision, s.Schedule, s.Rule)}
	rule, _ := s.Rule.Traits()
	if rule.Hard {
		parts[0] = fmt.Sprintf("%s %s", s.Schedule, s.Rule)
	}
	fields := []struct {
		name  string
		value float64
	}{
		{"scale", s.Scale}, {"offset", s.Offset}, {"clip", s.Clip},
		{"channel bits", float64(s.ChannelBits)}, {"message bits", float64(s.MessageBits)}, {"posterior bits", float64(s.PosteriorBits)},
		{"window", float64(s.Window)},
	}
	for _, field := range fields {
		if field.value != 0 {
			parts = append(parts, fmt.Sprintf("%s %g", field.name, field.value))
		}
	}
	parts = append(parts, fmt.Sprintf("%d iterations", s.Iterations))
	if s.NoEarlyStop {
		parts = append(parts, "no early stop")
	}
	return strings.Join(parts, ", ")
}

// LatencyBits returns the number of coded bits that must arrive before the decoder can
// decide the first of them: those of a window, or else of the whole frame.
func (s Settings) LatencyBits(c *code.Code) int {
	columns := c.N()
	if chain, coupled := c.Chain(); coupled && s.Window > 0 {
		columns = min(s.Window, chain.Replicas) * chain.Kappa() * chain.Z
	}
	return columns * c.SymbolBits()
}
