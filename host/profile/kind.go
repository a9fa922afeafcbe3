package profile

import (
	"slices"

	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/internal/measure/search"
)

// A Kind is a way for a frame to end.
type Kind string

// The kinds. A frame is of the first that fits it.
const (
	// Decoded is no failure: no node is wrong.
	Decoded Kind = "decoded"
	// Codeword is wrong nodes that satisfy every check.
	Codeword Kind = "codeword"
	// AbsorbingSet is up to 64 wrong nodes whose errors form one. On the BEC a stopping set is one too.
	AbsorbingSet Kind = "absorbing_set"
	// Oscillation is a decoder that came within a few wrong nodes by the middle of its
	// iterations, or earlier, and did not settle.
	Oscillation Kind = "oscillation"
	// StalledWave is a coupled code's chain that is clean at an end, and not inside.
	StalledWave Kind = "stalled_wave"
	// Unconverged is any other failure: many wrong nodes, or too few iterations.
	Unconverged Kind = "unconverged"
)

// Kinds lists the kinds of failure.
func Kinds() []Kind { return []Kind{Codeword, AbsorbingSet, Oscillation, StalledWave, Unconverged} }

// A Failure is the end of one frame.
type Failure struct {
	Frame      uint64 `json:"frame"`
	Kind       Kind   `json:"kind"`
	A          int    `json:"a"`      // wrong variable nodes
	B          int    `json:"b"`      // checks that their errors leave unsatisfied
	Fewest     int    `json:"fewest"` // the fewest wrong nodes after any iteration
	Iterations int    `json:"iterations"`
}

// largestSet is the size above which wrong nodes are a crowd rather than a set.
const largestSet = 64

// A course is what is kept of a frame's decoding.
type course struct {
	counts []int      // of wrong nodes, from iteration 0
	last   search.Set // the wrong nodes, each with its error
}

func (c *course) add(wrong search.Set) {
	c.counts, c.last = append(c.counts, len(wrong)), wrong
}

func (c *course) failure(frame uint64, code *code.Code, graph *search.Graph) Failure {
	shape := graph.Shape(c.last)
	f := Failure{Frame: frame, A: shape.A, B: shape.B, Fewest: slices.Min(c.counts[1:]), Iterations: len(c.counts) - 1}
	// "A few" is small beside the errors that came from the channel.
	few := min(max(2, c.counts[0]/4), 24)
	switch {
	case shape.A == 0:
		f.Kind = Decoded
	case shape.B == 0:
		f.Kind = Codeword
	case shape.A <= largestSet && (shape.Absorbing || c.isStoppingSet(graph)):
		f.Kind = AbsorbingSet
	case slices.Min(c.counts[1:1+(f.Iterations+1)/2]) <= few:
		f.Kind = Oscillation
	case c.hasCleanEnd(code):
		f.Kind = StalledWave
	default:
		f.Kind = Unconverged
	}
	return f
}

// isStoppingSet reports whether no check meets the wrong nodes just once.
func (c *course) isStoppingSet(graph *search.Graph) bool {
	met := map[int32]int{}
	for _, wrong := range c.last {
		for _, check := range graph.Checks[wrong.Node()] {
			met[check]++
		}
	}
	for _, times := range met {
		if times == 1 {
			return false
		}
	}
	return true
}

func (c *course) hasCleanEnd(code *code.Code) bool {
	s, coupled := code.Chain()
	replica := int32(s.Kappa() * s.Z)
	first, last := c.last[0].Node(), c.last[len(c.last)-1].Node()
	return coupled && !s.TailBiting && (first >= replica || int(last+replica) < code.N())
}
