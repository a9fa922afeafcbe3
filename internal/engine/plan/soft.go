package plan

// Soft is the type of a decoder's inputs, messages and posteriors.
type Soft interface{ int8 | int16 | float32 }

// PinnedInput is the input, and so the posterior, of a pinned bit.
const PinnedInput = certainLLR

// FixInputs overwrites the inputs that the channel has no say in.
func FixInputs[T Soft](g *Graph, inputs []T) {
	share := int32(len(inputs) / g.N())
	for _, span := range g.Punctured {
		clear(inputs[span.Start*share : span.End*share])
	}
	for _, span := range g.Pinned {
		for i := span.Start * share; i < span.End*share; i++ {
			inputs[i] = PinnedInput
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
