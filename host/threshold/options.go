package threshold

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/decoder"
)

// DefaultTarget is the bit error rate that counts as decoded, unless another is given.
const DefaultTarget = 1e-6

// Options choose a decoder. A field left zero takes its default, and those are the
// textbook's, not those of [decoder.Settings].
type Options struct {
	Rule       decoder.Rule     // default sum-product
	Schedule   decoder.Schedule // default flooding; a layer is a row of the base matrix
	Scale      float64          // min-sum only; default 1
	Offset     float64          // min-sum only, as an LLR
	Iterations int              // at most this many; default no limit
	// Window decodes a chain so many replicas at a time, as [decoder.Settings] does.
	Window int
	// Target is the mean bit error rate that counts as decoded. The default is [DefaultTarget]
	// and, with no window and no limit on iterations, that errors go on to die out.
	Target float64
	// Effort multiplies the work after which [Find] settles for the resolution that it has. The default is 1.
	Effort float64
}

// An OptionError is a fault in the options, or in how they fit an ensemble.
type OptionError struct{ error }

// Rules lists the rules whose density evolution is known.
func Rules() []decoder.Rule {
	return []decoder.Rule{decoder.SumProduct, decoder.MinSum} //nolint:forbidigo // each has a file here
}

// Kinds lists the channels whose density evolution is known.
func Kinds() []channel.Kind {
	return []channel.Kind{channel.AWGN, channel.BSC, channel.BEC} //nolint:forbidigo // the rules' listen knows these
}

// String describes the decoder in a few words, such as "sum-product, no limit on iterations".
func (o Options) String() string {
	o = o.withDefaults()
	parts := []string{string(o.Rule)}
	if o.isMinSum() {
		parts = append(parts, fmt.Sprintf("scale %g", o.Scale))
	}
	if o.Offset != 0 {
		parts = append(parts, fmt.Sprintf("offset %g", o.Offset))
	}
	if o.Window != 0 {
		parts = append(parts, fmt.Sprintf("window %d", o.Window))
	}
	if o.Iterations == 0 {
		return strings.Join(append(parts, "no limit on iterations"), ", ")
	}
	return strings.Join(append(parts, fmt.Sprintf("%d %s iterations", o.Iterations, o.Schedule)), ", ")
}

func (o Options) isMinSum() bool {
	traits, err := o.Rule.Traits()
	return err == nil && traits.Corrected
}

func (o Options) withDefaults() Options {
	o.Rule = cmp.Or(o.Rule, Rules()[0])
	o.Schedule = cmp.Or(o.Schedule, decoder.Flooding)
	o.Effort = cmp.Or(o.Effort, 1)
	o.Target = cmp.Or(o.Target, DefaultTarget)
	if o.isMinSum() {
		o.Scale = cmp.Or(o.Scale, 1)
	}
	return o
}

// check takes options with their defaults. Its negated comparison makes NaN fail.
func (o Options) check(e *Ensemble, m method) error {
	const mostTarget = 0.1
	if !slices.Contains(Rules(), o.Rule) {
		return fmt.Errorf("there is no density evolution for the decoder %q; the choices are %v", o.Rule, Rules())
	}
	settings := decoder.Settings{
		Rule: o.Rule, Schedule: o.Schedule, Scale: o.Scale, Offset: o.Offset, Iterations: o.Iterations, Window: o.Window,
	}
	if _, err := settings.Resolve(); err != nil {
		return err
	}
	leastWindow := min(e.memory+1, e.replicas)
	switch {
	case !(o.Target >= m.leastTarget && o.Target <= mostTarget):
		return fmt.Errorf("the target is %g; on this channel it must be between %g and %g", o.Target, m.leastTarget, mostTarget)
	case !(o.Effort > 0):
		return fmt.Errorf("the effort is %g; it must be above 0", o.Effort)
	case o.Schedule == decoder.Layered && e.mixed:
		return errors.New("the layered schedule needs a protograph, whose rows are its layers")
	case o.Window == 0:
		return nil
	case e.replicas == 1 && e.memory == 0:
		return errors.New("a window needs a chain, and this is a block code")
	case e.ring:
		return errors.New("a window needs a chain with an end to start from, and this one is tail-biting")
	case o.Window < leastWindow:
		return fmt.Errorf("a window of %d replicas misses some checks of the one that it decides; with memory %d it needs at least %d",
			o.Window, e.memory, leastWindow)
	}
	return nil
}
