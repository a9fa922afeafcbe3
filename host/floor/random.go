package floor

// A seed names a stream of random numbers. Every piece of work derives its own from its
// place in the computation, so no result depends on who ran it or when.
type seed uint64

// at returns the seed of a numbered part.
func (s seed) at(index int) seed { return seed(mix(uint64(s) + uint64(index+1)*goldenGamma)) }

func (s seed) source() *stream { return new(stream(mix(^uint64(s)))) }

// A stream is Steele, Lea and Flood's SplitMix64. Ladders draw a number for most sites of
// most frames, and this costs a fraction of what the standard library's generators do.
type stream uint64

const goldenGamma = 0x9E3779B97F4A7C15

func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}

func (s *stream) Uint64() uint64 {
	*s += goldenGamma
	return mix(uint64(*s))
}

// uniform returns a number in (0, 1).
func uniform(random *stream) float64 { return (float64(random.Uint64()>>12) + 0.5) * 0x1p-52 }
