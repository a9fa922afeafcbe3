package threshold

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/scldpc/scldpc/host/channel"
)

// Min-sum's LLRs are not symmetric, so their whole distribution is kept, on a lattice of levels.
// What enters a check is clipped at the highest level.
//
//   - The variable form is the discrete Fourier transform of the distribution, with real and imaginary
//     parts in turn. The distribution is first multiplied by a falling exponential, so that sums too
//     large for the transform fade, where they would wrap round to negative ones.
//   - The check form is, for each level from 1, the chance of a magnitude at least so large. Then
//     come the same chances, with negative values counted against them.
type minSum struct {
	lattice
	scale, offset float64
	length        int // of the transform, a power of two
	transform     *fourier.FFT
	fade          []float64 // by place in the transform, where negative levels come last
	corrected     []split   // by level

	chances  []float64 // by place
	spectrum []complex128
}

// A lattice has levels −levels…levels. Its unit is the channel's: the deviation of a
// Gaussian LLR, or the magnitude of one that has only two values.
type lattice struct{ levels, levelsPerUnit int }

var (
	gaussianLattice = lattice{64, 10}
	// On the BSC, a clip under 8 units changes the threshold of columns of high degree.
	twoValuedLattice = lattice{128, 16}
	// With no scale or offset, every message on the BSC is a whole number of units.
	wholeLattice = lattice{32, 1}
)

func newMinSum(l lattice, scale, offset float64, columnDegree int) *minSum {
	const (
		fading     = 20 // the exponential falls by e to this power over the length of the transform
		highDegree = 8  // above which the negative sums need more room
	)
	length := 4 * l.levels
	if columnDegree > highDegree {
		length *= 2
	}
	r := &minSum{
		lattice: l, scale: scale, offset: offset, length: length, transform: fourier.NewFFT(length),
		fade: make([]float64, length), corrected: make([]split, l.levels+1),
		chances: make([]float64, length), spectrum: make([]complex128, length/2+1),
	}
	for level := -length / 2; level < length/2; level++ {
		r.fade[r.place(level)] = math.Exp(-fading * float64(level) / float64(length))
	}
	return r
}

// place returns where a level lies in the transform.
func (r *minSum) place(level int) int { return level & (r.length - 1) }

func (r *minSum) widths() (variable, check int) { return 2 * len(r.spectrum), 2 * r.levels }

func (r *minSum) listen(llr channel.LLRDistribution) []float64 {
	clear(r.chances)
	gaussian, perUnit := llr.Deviation > 0, float64(r.levelsPerUnit)
	step := max(llr.Mean, negligible) / perUnit
	if gaussian {
		step = llr.Deviation / perUnit
		for level := -r.length / 2; level < r.length/2; level++ {
			r.chances[r.place(level)] = normalDensity((float64(level)*step-llr.Mean)/llr.Deviation) / perUnit
		}
	} else {
		r.chances[r.place(r.levelsPerUnit)] = 1 - llr.Flipped
		r.chances[r.place(-r.levelsPerUnit)] = llr.Flipped
	}
	for level := range r.corrected {
		r.corrected[level] = newSplit(max(r.scale*float64(level)-r.offset/step, 0), gaussian)
	}
	return r.newForm()
}

func (r *minSum) ignorance() []float64 {
	clear(r.chances)
	r.chances[0] = 1
	return r.newForm()
}

func (r *minSum) newForm() []float64 {
	form := make([]float64, 2*len(r.spectrum))
	r.fromChances(form)
	return form
}

// fromChances puts r.chances in the variable form, and spoils them.
func (r *minSum) fromChances(variable []float64) {
	multiplyEntries(r.chances, r.chances, r.fade)
	for k, value := range r.transform.Coefficients(r.spectrum, r.chances) {
		variable[2*k], variable[2*k+1] = real(value), imag(value)
	}
}

// toChances sets r.chances at all levels but the highest, which has what they leave. It
// returns the chance of a negative value.
func (r *minSum) toChances(variable []float64) (negative float64) {
	for k := range r.spectrum {
		r.spectrum[k] = complex(variable[2*k], variable[2*k+1])
	}
	r.transform.Sequence(r.chances, r.spectrum)
	normal := 1 / float64(r.length)
	for level := 1 - r.length/2; level < r.levels; level++ {
		r.chances[r.place(level)] *= r.fade[r.place(-level)] * normal
		if level < 0 {
			negative += r.chances[r.place(level)]
		}
	}
	return negative
}

func (*minSum) multiply(product, a, b []float64) {
	a, b = a[:len(product)], b[:len(product)]
	for k := 1; k < len(product); k += 2 {
		product[k-1], product[k] = a[k-1]*b[k-1]-a[k]*b[k], a[k-1]*b[k]+a[k]*b[k-1]
	}
}

func (r *minSum) toCheck(check, variable []float64) {
	negative := r.toChances(variable)
	large := 1 - r.chances[0]
	atLeast, signed := check[:r.levels], check[r.levels:]
	for level := 1; level <= r.levels; level++ {
		atLeast[level-1], signed[level-1] = large, large-2*negative
		large -= r.chances[level] + r.chances[r.place(-level)]
		negative -= r.chances[r.place(-level)]
	}
}

func (r *minSum) toVariable(variable, check []float64) {
	atLeast, signed := check[:r.levels], check[r.levels:]
	clear(r.chances)
	var positiveAbove, negativeAbove float64
	for level := r.levels; level >= 1; level-- {
		positive := (atLeast[level-1] + signed[level-1]) / 2
		negative := (atLeast[level-1] - signed[level-1]) / 2
		s := &r.corrected[level]
		for k, share := range s.shares {
			sent := s.nearest + k - 1
			r.chances[r.place(sent)] += share * (positive - positiveAbove)
			r.chances[r.place(-sent)] += share * (negative - negativeAbove)
		}
		positiveAbove, negativeAbove = positive, negative
	}
	r.chances[0] += 1 - atLeast[0]
	r.fromChances(variable)
}

// errorRate takes an LLR of 0 for a guess.
func (r *minSum) errorRate(variable []float64) float64 {
	negative := r.toChances(variable)
	return negative + r.chances[0]/2
}

// A split shares a value among the level nearest to it and that level's neighbours.
type split struct {
	nearest int
	shares  [3]float64
}

// newSplit keeps the value's mean. For a smooth density it also adds no variance, which
// takes a negative share; a density of a few atoms has nothing to take that from.
func newSplit(value float64, smooth bool) split {
	nearest := math.Round(value)
	rest := value - nearest
	square := math.Abs(rest) // the mean square of the distance from the nearest level
	if smooth {
		square = rest * rest
	}
	return split{int(nearest), [3]float64{(square - rest) / 2, 1 - square, (square + rest) / 2}}
}
