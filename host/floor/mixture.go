package floor

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// A push tilts the sites of one set by exp(−λ·LLR), which on AWGN shifts their mean and on
// the BSC makes flips likelier. Each is named by where it takes the mean LLR, as a multiple
// of the channel's: a codeword fails at 0, and a set with odd checks somewhere below.
var pushTargets = [...]float64{0.35, 0, -0.3, -0.6, -0.85}

const pushes = len(pushTargets)

// A mixture is the distribution q of importance sampling. It picks one member of one orbit
// and one push, and leaves all other sites to the channel.
type mixture struct {
	*bench
	channel *law
	laws    [pushes]*law
	lambdas [pushes]float64

	mostSites float64 // that the classes are meant to have

	members    []member
	sites      []int32   // of all members, end to end
	cumulative []float64 // of the members' weights
	classes    []*class
	pushWeight [][pushes]float64 // by class

	// tau is the least ratio q/p at which a failure belongs to the sets.
	tau float64
	// cutoff is, by number of sites, the sum of LLRs above which a member adds less than
	// a hundredth of tau to q/p, even with all the weight.
	cutoff []float64
}

type member struct {
	start, end int32 // in sites
	class      int32
	weight     float64
	orbit      *orbit
}

func newMixture(b *bench, room float64) *mixture {
	m := &mixture{bench: b, mostSites: room * (1 << 20), channel: newLaw(b.noise.Probability, b.noise.LLR, 0).ready()}
	for i, target := range pushTargets {
		low, high := 0.0, 4.0
		for range 30 {
			m.lambdas[i] = (low + high) / 2
			if m.laws[i] = newLaw(b.noise.Probability, b.noise.LLR, -m.lambdas[i]); m.laws[i].mean > target*m.channel.mean+1e-3 {
				low = m.lambdas[i]
			} else {
				high = m.lambdas[i]
			}
		}
		m.laws[i].ready()
	}
	return m
}

// fill makes the classes the mixture's. Most of the weight follows the credit that earlier
// samples gave, and the rest is spread evenly in case they were wrong.
func (m *mixture) fill(k *catalogue, classes []*class) {
	blend := func(credit, total float64, among int, trust float64) float64 {
		if total == 0 {
			return 1 / float64(among)
		}
		return trust*credit/total + (1-trust)/float64(among)
	}
	total := 0.0
	for _, c := range classes {
		total += floats.Sum(c.credit[:])
	}
	m.classes, m.members, m.sites, m.cumulative, m.pushWeight = classes, nil, nil, nil, make([][pushes]float64, len(classes))
	var nodes []int32
	sum := 0.0
	for i, c := range classes {
		credit, orbitCredit := floats.Sum(c.credit[:]), 0.0
		for push := range pushes {
			m.pushWeight[i][push] = blend(c.credit[push], credit, pushes, 0.75)
		}
		for _, o := range c.orbits {
			orbitCredit += o.credit
		}
		for _, o := range c.orbits {
			weight := blend(credit, total, len(classes), 0.8) * blend(o.credit, orbitCredit, len(c.orbits), 0.3) / float64(o.size)
			for shift := range int32(o.size) {
				start := len(m.sites)
				nodes = k.shifted(o.nodes, shift, nodes[:0])
				m.sites = m.appendSites(m.sites, nodes)
				m.members = append(m.members, member{int32(start), int32(len(m.sites)), int32(i), weight, o})
				sum += weight
				m.cumulative = append(m.cumulative, sum)
			}
		}
	}
}

func (m *mixture) setTau(tau float64) {
	m.tau, m.cutoff = tau, nil
	for _, member := range m.members {
		for sites := len(m.cutoff); sites <= int(member.end-member.start); sites++ {
			cutoff := math.Inf(-1)
			for push, lambda := range m.lambdas {
				cutoff = max(cutoff, -(math.Log(tau/100)+float64(sites)*m.laws[push].logNorm)/lambda)
			}
			m.cutoff = append(m.cutoff, cutoff)
		}
	}
}

// pool returns the channel's noise for several frames. Any window of it is one frame's, which
// is much cheaper than drawing one, and differently placed windows meet a set with
// different noise.
func (m *mixture) pool(s seed) []outcome {
	pool := make([]outcome, m.noise.Sites+max(4*m.noise.Sites, 1<<16))
	m.drawFrame(m.channel, s.at(-3), pool)
	return pool
}

// A choice is one component of the mixture.
type choice struct {
	member *member
	push   int
}

// pick returns a member by weight, given a number in [0, 1).
func (m *mixture) pick(u float64) *member {
	return &m.members[sort.SearchFloat64s(m.cumulative, u*m.cumulative[len(m.members)-1])]
}

// draw writes a sample's noise, and returns the component that it came from.
func (m *mixture) draw(s seed, pool, noise []outcome) choice {
	random := s.source()
	copy(noise, pool[int(uniform(random)*float64(len(pool)-len(noise)+1)):])
	c := choice{member: m.pick(uniform(random))}
	for u := uniform(random); c.push < pushes-1 && u > m.pushWeight[c.member.class][c.push]; c.push++ {
		u -= m.pushWeight[c.member.class][c.push]
	}
	for _, site := range m.sites[c.member.start:c.member.end] {
		noise[site] = m.laws[c.push].draw(random)
	}
	return c
}

func (m *mixture) llrSum(member *member, noise []outcome) (sum float64) {
	for _, site := range m.sites[member.start:member.end] {
		sum += m.noise.LLR[noise[site]]
	}
	return sum
}

// density returns a component's own q/p, given its member's sum of LLRs.
func (m *mixture) density(c choice, sum float64) float64 {
	return math.Exp(min(-m.lambdas[c.push]*sum-float64(c.member.end-c.member.start)*m.laws[c.push].logNorm, 690))
}

// term returns what a component adds to the mixture's q/p.
func (m *mixture) term(c choice, sum float64) float64 {
	return c.member.weight * m.pushWeight[c.member.class][c.push] * m.density(c, sum)
}

// siteCost is the work of adding one site's LLR.
const siteCost = 16

// ratio returns q/p for some noise, and one component drawn in proportion to its part in it.
func (m *mixture) ratio(noise []outcome, s seed) (ratio float64, blamed choice) {
	random, llrs := s.source(), make([]float64, len(noise))
	for site, o := range noise {
		llrs[site] = m.noise.LLR[o]
	}
	terms := 0
	for i := range m.members {
		member, sum := &m.members[i], 0.0
		for _, site := range m.sites[member.start:member.end] {
			sum += llrs[site]
		}
		for push := 0; push < pushes && sum < m.cutoff[member.end-member.start]; push++ {
			term := m.term(choice{member, push}, sum)
			terms++
			if ratio += term; uniform(random)*ratio < term {
				blamed = choice{member, push}
			}
		}
	}
	m.spend(float64(siteCost * (len(noise) + len(m.sites) + 3*len(m.members) + 20*terms)))
	return ratio, blamed
}
