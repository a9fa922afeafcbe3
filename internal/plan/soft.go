package plan

// Soft is the type of a decoder's inputs, messages and posteriors.
type Soft interface{ int8 | float32 }

// PinnedInput is the input, and so the posterior, of a pinned bit.
const PinnedInput = certainLLR

// FixInputs overwrites the inputs that the channel has no say in.
func FixInputs[T Soft](g *Graph, inputs []T) {
	for _, span := range g.Punctured {
		clear(inputs[span.Start:span.End])
	}
	for _, span := range g.Pinned {
		for bit := span.Start; bit < span.End; bit++ {
			inputs[bit] = PinnedInput
		}
	}
}

// BitErrors counts the counted bits whose posteriors are not on the side of 0.
func BitErrors[T Soft](p *Plan, posteriors []T) int {
	wrong := 0
	for _, span := range p.Counted {
		for _, posterior := range posteriors[span.Start:span.End] {
			if posterior <= 0 {
				wrong++
			}
		}
	}
	return wrong
}
