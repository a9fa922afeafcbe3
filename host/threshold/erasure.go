package threshold

import (
	"math"
	"slices"

	"github.com/scldpc/scldpc/host/channel"
)

// messages are the distributions on all the edges of an ensemble.
type messages interface {
	// listen sets the channel.
	listen(llr channel.LLRDistribution)
	// send works out a check's messages from what the variables hold.
	send(c check)
	// deliver gives those messages to the variables, and returns the most that one changed.
	deliver(c check) float64
	// errorRate returns the chance that a bit of a column is wrong or erased.
	errorRate(column int) float64
	// state returns all that is remembered between iterations, to be saved or overwritten.
	state() []float64
}

// erasures are the messages of the erasure channel, each the chance that it is an erasure.
type erasures struct {
	*Ensemble
	store     []float64
	held      []float64 // by socket
	delivered []float64 // by port
	sent      []float64 // by port
	received  []float64 // by column, from the channel
	known     []float64 // by port: the chance that its input is no erasure
}

func newErasures(e *Ensemble) *erasures {
	store := slices.Repeat([]float64{1}, len(e.sockets)+len(e.ports))
	return &erasures{
		Ensemble: e, store: store, held: store[:len(e.sockets)], delivered: store[len(e.sockets):],
		sent: make([]float64, len(e.ports)), known: make([]float64, len(e.ports)), received: make([]float64, len(e.columns)),
	}
}

func (m *erasures) state() []float64 { return m.store }

func (m *erasures) listen(llr channel.LLRDistribution) {
	for j := range m.columns {
		m.received[j] = m.columns[j].mix(llr.Erased)
	}
}

func (m *erasures) send(c check) {
	ports, known, sent := m.ports[c.first:c.end], m.known[c.first:c.end], m.sent[c.first:c.end]
	before := 1.0
	for k := range ports {
		input := 1.0
		for _, l := range ports[k].links {
			s := &m.sockets[l.socket]
			erased := l.ofPort * m.received[s.column]
			for _, other := range s.others {
				erased *= m.held[other]
			}
			input -= erased
		}
		twins := 1.0 // the port's edges, but for one
		for range ports[k].count - 1 {
			twins *= input
		}
		known[k], sent[k] = twins*input, twins*before
		before *= known[k]
	}
	after := 1.0
	for k := len(ports) - 1; k >= 0; k-- {
		sent[k] = 1 - sent[k]*after
		after *= known[k]
	}
}

func (m *erasures) deliver(c check) (most float64) {
	for p := c.first; p < c.end; p++ {
		change := m.sent[p] - m.delivered[p]
		m.delivered[p] = m.sent[p]
		for _, l := range m.ports[p].links {
			m.held[l.socket] += l.ofSocket * change
		}
		if math.Abs(change) > most {
			most = math.Abs(change)
		}
	}
	return most
}

func (m *erasures) errorRate(column int) float64 {
	erased := m.received[column]
	for _, s := range m.columns[column].edges {
		erased *= m.held[s]
	}
	return max(erased, 0)
}
