package threshold

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/scldpc/scldpc/host/channel"
)

// A rule holds a distribution of LLRs as a vector, in either of two forms. Both are linear in
// the distribution, so that a mixture is a weighted sum.
//
// In the variable form, the sum of independent LLRs is the product of their vectors. A certain
// bit is the vector 0.
// In the check form, what a check makes of its inputs is their product, entry by entry.
type rule interface {
	// widths returns the lengths of the two forms.
	widths() (variable, check int)
	// listen returns the variable form of a channel, to which it may suit the forms.
	listen(llr channel.LLRDistribution) []float64
	// ignorance returns the variable form of an LLR that is always 0.
	ignorance() []float64
	// multiply sets product to the variable form of the sum of a and b. It may be one of them.
	multiply(product, a, b []float64)
	toCheck(check, variable []float64)
	toVariable(variable, check []float64) // which may spoil check
	errorRate(variable []float64) float64
}

// vectors are rows of one length.
type vectors struct {
	width  int
	values []float64
}

func newVectors(count, width int) vectors { return vectors{width, make([]float64, count*width)} }

func (v vectors) at(i int) []float64 { return v.values[i*v.width:][:v.width] }

// densities are the messages of a channel with soft or wrong outputs.
type densities struct {
	*Ensemble
	rule  rule
	store vectors

	// In the variable form.
	held, delivered, sent vectors // as in [erasures]
	received              vectors
	product, mixture      []float64

	// In the check form. The vectors are for the ports of one check.
	whole, outputs vectors
	input, running []float64
}

func newDensities(e *Ensemble, r rule) *densities {
	variable, check := r.widths()
	mostPorts := 0
	for _, c := range e.checks {
		mostPorts = max(mostPorts, c.end-c.first)
	}
	m := &densities{
		Ensemble: e, rule: r, store: newVectors(len(e.sockets)+len(e.ports), variable),
		sent: newVectors(len(e.ports), variable), received: newVectors(len(e.columns), variable),
		product: make([]float64, variable), mixture: make([]float64, variable),
		whole: newVectors(mostPorts, check), outputs: newVectors(mostPorts, check),
		input: make([]float64, check), running: make([]float64, check),
	}
	m.held = vectors{variable, m.store.values[:len(e.sockets)*variable]}
	m.delivered = vectors{variable, m.store.values[len(e.sockets)*variable:]}
	ignorance := r.ignorance()
	for i := range len(e.sockets) + len(e.ports) {
		copy(m.store.at(i), ignorance)
	}
	return m
}

func (m *densities) state() []float64 { return m.store.values }

func (m *densities) listen(llr channel.LLRDistribution) {
	heard, ignorance := m.rule.listen(llr), m.rule.ignorance()
	for j, c := range m.columns {
		floats.ScaleTo(m.received.at(j), c.sent(), heard)
		floats.AddScaled(m.received.at(j), c.punctured, ignorance)
	}
}

// sum returns the distribution of a column's channel value plus the messages on some edges.
// It is valid until the next call.
func (m *densities) sum(column int, edges []int32) []float64 {
	sum := m.received.at(column)
	for _, s := range edges {
		m.rule.multiply(m.product, sum, m.held.at(int(s)))
		sum = m.product
	}
	return sum
}

func (m *densities) send(c check) {
	ports := m.ports[c.first:c.end]
	fill(m.running, 1)
	for k, p := range ports {
		clear(m.mixture)
		for _, l := range p.links {
			s := m.sockets[l.socket]
			floats.AddScaled(m.mixture, l.ofPort, m.sum(int(s.column), s.others))
		}
		m.rule.toCheck(m.input, m.mixture)
		whole, output := m.whole.at(k), m.outputs.at(k)
		copy(whole, m.input)
		copy(output, m.running)
		for range p.count - 1 {
			multiplyEntries(whole, whole, m.input)
			multiplyEntries(output, output, m.input)
		}
		multiplyEntries(m.running, m.running, whole)
	}
	// Each output has the inputs before its own. Now it gets those after.
	fill(m.running, 1)
	for k := len(ports) - 1; k >= 0; k-- {
		output := m.outputs.at(k)
		multiplyEntries(output, output, m.running)
		multiplyEntries(m.running, m.running, m.whole.at(k))
		m.rule.toVariable(m.sent.at(c.first+k), output)
	}
}

func (m *densities) deliver(c check) (most float64) {
	for p := c.first; p < c.end; p++ {
		change := floats.SubTo(m.mixture, m.sent.at(p), m.delivered.at(p))
		copy(m.delivered.at(p), m.sent.at(p))
		for _, l := range m.ports[p].links {
			floats.AddScaled(m.held.at(int(l.socket)), l.ofSocket, change)
		}
		// Any one entry may stand still for an iteration, as min-sum's messages swing.
		for _, entry := range change {
			if math.Abs(entry) > most {
				most = math.Abs(entry)
			}
		}
	}
	return most
}

func (m *densities) errorRate(column int) float64 {
	// Where the rate is next to 0, the error of the forms may put it below.
	return math.Abs(m.rule.errorRate(m.sum(column, m.columns[column].edges)))
}

func fill(values []float64, value float64) {
	for i := range values {
		values[i] = value
	}
}

func multiplyEntries(product, a, b []float64) {
	a, b = a[:len(product)], b[:len(product)]
	for i := range product {
		product[i] = a[i] * b[i]
	}
}
