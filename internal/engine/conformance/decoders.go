package conformance

import "github.com/scldpc/scldpc/host/decoder"

// Decoders returns one of each kind of decoder, with few iterations.
func Decoders() []decoder.Settings {
	var all []decoder.Settings
	for _, schedule := range decoder.Schedules() {
		for _, s := range []decoder.Settings{
			{},
			{Offset: 0.5, Clip: 12}, // a clip that makes int8 posteriors saturate
			{Precision: decoder.Float32, Scale: 0.9, Offset: 0.2},
			{Rule: decoder.SumProduct},
		} {
			s.Schedule, s.Iterations = schedule, 12
			all = append(all, s)
		}
	}
	return all
}
