package floor

import (
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/scldpc/scldpc/internal/measure/search"
)

const biases = len(biasTargets)

// A bias tilts each site of a set by exp(−λ·LLR), where the LLR is against the set's own flip.
// On AWGN that shifts the sites' mean, and on the BSC it makes errors likelier.
type bias struct {
	lambda    float64
	byPattern []*distribution
	faded     *fadedBias // if two sites share a fade
}

func (m *noiseModel) newBias(llrs [][]float64, lambda float64) bias {
	b := bias{lambda: lambda}
	for _, llr := range llrs {
		b.byPattern = append(b.byPattern, m.tilt(llr, -lambda).withTable())
	}
	if m.fades != nil {
		b.faded = m.newFadedBias(b.byPattern)
	}
	return b
}

// logNorm returns the log of the bias's normaliser over some flips.
func (b *bias) logNorm(flips []flip) (sum float64) {
	if b.faded != nil {
		return b.faded.logNorm(flips)
	}
	if len(b.byPattern) == 1 {
		return float64(len(flips)) * b.byPattern[0].logNorm
	}
	for _, f := range flips {
		sum += b.byPattern[int(f)%len(b.byPattern)].logNorm
	}
	return sum
}

// appendChanges draws the sites of some flips under the bias.
func (b *bias) appendChanges(changes []change, flips []flip, random *stream) []change {
	if b.faded != nil {
		return b.faded.appendChanges(changes, flips, random)
	}
	patterns := int32(len(b.byPattern))
	for _, f := range flips {
		changes = append(changes, change{f / patterns, b.byPattern[f%patterns].draw(random)})
	}
	return changes
}

// A sampler holds what all the mixtures of a point share.
type sampler struct {
	*evaluator
	channel *distribution
	biases  [biases]bias
}

func (e *evaluator) newSampler() *sampler {
	const bisections, margin = 20, 1e-3
	llrs := e.memoryless.LLR
	s := &sampler{evaluator: e, channel: e.tilt(llrs[0], 0).withTable()}
	for i, target := range biasTargets {
		low, high := 0.0, float64(largestBias)
		for range bisections {
			if middle := (low + high) / 2; e.tilt(llrs[0], -middle).mean > target*s.channel.mean+margin {
				low = middle
			} else {
				high = middle
			}
		}
		s.biases[i] = e.newBias(llrs, high)
	}
	return s
}

// newPool returns the channel's noise for several frames. Any window of it is one frame's, which
// is much cheaper than drawing one, and differently placed windows meet a set with different noise.
func (s *sampler) newPool(from seed) frame {
	const frames, leastSites = 4, 1 << 15
	return s.drawFrame(s.channel, s.sites+max(frames*s.sites, leastSites), from.Stream())
}

func (s *sampler) background(pool frame, random *stream) frame {
	return s.window(pool, random.Below(len(pool.outcomes)-s.sites+1))
}

// A mixture is the distribution q of importance sampling. It picks one member, which is one copy
// of a family's set, and one bias for it. It leaves all other sites to the channel.
type mixture struct {
	*sampler
	members    []member
	flips      []flip    // of all members, end to end
	cumulative []float64 // of the members' weights

	// The members that have flip f are withFlip[firstWith[f]:firstWith[f+1]].
	firstWith, withFlip []int32
	wrongNeeded         []uint16 // by member
	scratch             sync.Pool

	// tau is the least ratio q/p at which a failure belongs to the sets.
	tau float64
}

type member struct {
	start, end int32   // in flips
	cutoff     float32 // the sum of LLRs above which all its terms are slight
	*share
}

// A share is the weight of each member of a family.
type share struct {
	family     *family
	logWeight  float64
	biasWeight *[biases]float64
	// standsFor is the number of sets that a member stands for, where only some copies are members.
	standsFor float64
}

// blend returns a weight that follows the credit as far as it is trusted, and is even for the rest.
func blend(credit, total, even, trust float64) float64 {
	if total == 0 {
		return even
	}
	return trust*credit/total + (1-trust)*even
}

func biasWeights(c *class) *[biases]float64 {
	weights := new([biases]float64)
	for i := range weights {
		weights[i] = blend(c.credit[i], c.fer(), 1/float64(biases), biasTrust)
	}
	return weights
}

func (m *mixture) addMember(set search.Set, s *share) {
	start := len(m.flips)
	m.flips = m.appendFlips(m.flips, set)
	if len(m.flips) == start {
		return // all of this copy is punctured
	}
	m.members = append(m.members, member{start: int32(start), end: int32(len(m.flips)), share: s})
}

func (m *mixture) flipsOf(member *member) []flip { return m.flips[member.start:member.end] }

// newMixture returns the mixture of all the copies of some families, weighted by their credit.
func (s *sampler) newMixture(k *catalogue, selections []selection) *mixture {
	m, total := &mixture{sampler: s}, 0.0
	for _, c := range selections {
		total += c.fer()
	}
	for _, c := range selections {
		classWeight, byBias := blend(c.fer(), total, 1/float64(len(selections)), classTrust), biasWeights(c.class)
		credit, copies := 0.0, 0
		for _, f := range c.chosen {
			credit += f.credit
			copies += f.copies
		}
		for _, f := range c.chosen {
			weight := classWeight * blend(f.credit, credit, float64(f.copies)/float64(copies), familyTrust)
			own := &share{f, math.Log(weight / float64(f.copies)), byBias, 1}
			first := len(m.members)
			k.symmetry.Copies(f.Set, func(set search.Set) { m.addMember(set, own) })
			m.weighByPlace(m.members[first:])
		}
	}
	m.normalise()
	m.index()
	return m
}

// newSurvey returns a mixture of a few random copies from each selection, for judging the classes
// one by one. It has no index, so it cannot give the whole ratio q/p.
func (s *sampler) newSurvey(k *catalogue, selections []selection, from seed) *mixture {
	m, random := &mixture{sampler: s}, from.Stream()
	for _, c := range selections {
		var ends []int // of each family's copies, counted through the class
		copies := 0
		for _, f := range c.chosen {
			copies += f.copies
			ends = append(ends, copies)
		}
		byBias, first := biasWeights(&class{}), len(m.members)
		for range screenedCopies {
			f := c.chosen[sort.SearchInts(ends, int(random.Uniform()*float64(copies))+1)]
			m.addMember(k.symmetry.RandomCopy(f.Set, random), &share{f, 0, byBias, float64(copies) / screenedCopies})
		}
		m.weighByPlace(m.members[first:])
	}
	m.normalise()
	return m
}

// normalise makes the members' weights sum to 1.
func (m *mixture) normalise() {
	sum, weight := 0.0, 0.0
	var shares []*share
	for i, member := range m.members {
		if i == 0 || member.share != m.members[i-1].share {
			shares, weight = append(shares, member.share), math.Exp(member.logWeight)
		}
		sum += weight
		m.cumulative = append(m.cumulative, sum)
	}
	for _, s := range shares {
		s.logWeight -= math.Log(sum)
	}
}

func (m *mixture) index() {
	m.firstWith = make([]int32, m.sites*int(m.patterns())+1)
	for _, f := range m.flips {
		m.firstWith[f+1]++
	}
	for f := range len(m.firstWith) - 1 {
		m.firstWith[f+1] += m.firstWith[f]
	}
	next := slices.Clone(m.firstWith)
	m.withFlip, m.wrongNeeded = make([]int32, len(m.flips)), make([]uint16, len(m.members))
	for i := range m.members {
		flips := m.flipsOf(&m.members[i])
		m.wrongNeeded[i] = uint16(wrongNeeded(flips))
		for _, f := range flips {
			m.withFlip[next[f]] = int32(i)
			next[f]++
		}
	}
}

func wrongNeeded(flips []flip) int { return min(max(1, len(flips)/sitesPerWrong), math.MaxUint16) }

// A component is one member under one bias.
type component struct {
	member *member
	bias   int
}

// pickMember returns a member by weight.
func (m *mixture) pickMember(random *stream) *member {
	return &m.members[sort.SearchFloat64s(m.cumulative, random.Uniform()*m.cumulative[len(m.members)-1])]
}

// propose draws a sample, and returns the component that it came from.
func (m *mixture) propose(t *trial, pool frame, random *stream) component {
	c := component{member: m.pickMember(random)}
	for u := random.Uniform(); c.bias < biases-1 && u > c.member.biasWeight[c.bias]; c.bias++ {
		u -= c.member.biasWeight[c.bias]
	}
	t.base = m.background(pool, random)
	t.changes = m.biases[c.bias].appendChanges(t.changes, m.flipsOf(c.member), random)
	return c
}

// terms returns what each of a member's biases adds to q/p, given the sum of its LLRs. It leaves
// out terms whose log is below least.
func (m *mixture) terms(member *member, llrSum, least float64) (terms [biases]float64, sum float64) {
	const largestLog = 690 // below overflow
	for i := range m.biases {
		b := &m.biases[i]
		if log := member.logWeight - b.lambda*llrSum - b.logNorm(m.flipsOf(member)); log >= least {
			terms[i] = member.biasWeight[i] * math.Exp(min(log, largestLog))
			sum += terms[i]
		}
	}
	return terms, sum
}

func (m *mixture) setTau(tau float64) {
	m.tau = tau
	least := m.leastLogTerm()
	for i := range m.members {
		member, cutoff := &m.members[i], math.Inf(-1)
		for _, b := range m.biases {
			cutoff = max(cutoff, (member.logWeight-b.logNorm(m.flipsOf(member))-least)/b.lambda)
		}
		member.cutoff = math.Nextafter32(float32(cutoff), math.MaxFloat32)
	}
}

func (m *mixture) leastLogTerm() float64 { return math.Log(slightestTerm * m.tau) }

// ownTerms returns what a sample's own member adds to q/p, and whether its own component counts
// in [mixture.ratio].
func (m *mixture) ownTerms(c component, t *trial) (sum float64, counts bool) {
	flips, patterns := m.flipsOf(c.member), m.patterns()
	llrSum, wrong := 0.0, 0
	for i, f := range flips {
		llr := m.memoryless.LLR[f%patterns][t.changes[i].to]
		llrSum += llr
		if llr <= 0 {
			wrong++
		}
	}
	_, sum = m.terms(c.member, llrSum, math.Inf(-1))
	counted, _ := m.terms(c.member, llrSum, m.leastLogTerm())
	return sum, wrong >= wrongNeeded(flips) && counted[c.bias] > 0
}

// A likelihood is the ratio q/p of some noise.
type likelihood struct {
	ratio    float64
	bySearch [search.Searches]float64 // the part from the sets that each search met
	blamed   component                // drawn in proportion to its part
}

type ratioScratch struct {
	outcomes []outcome
	llrs     []float64 // by flip
	wrong    []flip
	needed   []uint16
}

// ratio returns q/p over the components that count: those whose member has enough wrong sites, and
// whose term is not slight. Only members that share a wrong site need be looked at. A sample whose
// own component does not count is given no weight, so leaving the others out biases nothing.
func (m *mixture) ratio(t *trial, random *stream) (l likelihood) {
	s, _ := m.scratch.Get().(*ratioScratch)
	if s == nil {
		s = &ratioScratch{llrs: make([]float64, len(m.firstWith)-1), needed: make([]uint16, len(m.members))}
	}
	defer m.scratch.Put(s)
	s.outcomes, s.wrong = t.outcomesInto(s.outcomes), s.wrong[:0]
	patterns := int(m.patterns())
	for pattern, llrs := range m.memoryless.LLR {
		for site, o := range s.outcomes {
			f := site*patterns + pattern
			s.llrs[f] = llrs[o]
			if llrs[o] <= 0 {
				s.wrong = append(s.wrong, flip(f))
			}
		}
	}
	copy(s.needed, m.wrongNeeded)
	least, steps := m.leastLogTerm(), len(s.llrs)+len(s.needed)/16
	for _, wrong := range s.wrong {
		sharing := m.withFlip[m.firstWith[wrong]:m.firstWith[wrong+1]]
		steps += len(sharing)
		for _, i := range sharing {
			s.needed[i]--
			if s.needed[i] != 0 {
				continue
			}
			member, llrSum := &m.members[i], 0.0
			for _, f := range m.flipsOf(member) {
				llrSum += s.llrs[f]
			}
			steps += int(member.end-member.start) + 4
			if llrSum <= float64(member.cutoff) {
				terms, sum := m.terms(member, llrSum, least)
				l.add(member, terms, sum, random)
				steps += 8 * biases
			}
		}
	}
	m.spend(float64(weighingCost * steps))
	return l
}

func (l *likelihood) add(member *member, terms [biases]float64, sum float64, random *stream) {
	for bias, term := range terms {
		l.ratio += term
		if term > 0 && random.Uniform()*l.ratio < term {
			l.blamed = component{member, bias}
		}
	}
	for i := range l.bySearch {
		if member.family.Finders>>i&1 == 1 {
			l.bySearch[i] += sum
		}
	}
}
