package threshold

import (
	"errors"
	"fmt"
	"slices"
)

// Limits on an ensemble, which refuse a mistyped size before it exhausts memory.
const (
	maxDegree = 1000
	maxLinks  = 1 << 20
)

var errTooLarge = fmt.Errorf("the ensemble has more than %d types of edge, which is the limit", maxLinks)

// An Ensemble is the types of node and of edge that a family of codes has. Goroutines may share one.
type Ensemble struct {
	description string
	rate        float64

	columns []column
	checks  []check
	sockets []socket
	ports   []port
	links   int

	replicas int
	memory   int
	ring     bool
	// rows has the checks at each position of the chain, in the order of their layers.
	rows [][]int
	// mixed is set if edges are drawn at random among several types, which leaves no layers.
	mixed bool
}

// A column is a type of variable node.
type column struct {
	replica   int
	bits      float64 // how many there are, in any unit that all columns share
	punctured float64 // the share of them that is not sent
	shortened float64 // the share that is known
	edges     []int32 // the socket of each edge
}

// A socket is some edges of a column, on which messages are distributed alike.
type socket struct {
	column int32
	others []int32 // the column's edges, but for one of these
}

// A check is a type of check node. Its ports are first…end−1.
type check struct{ first, end int }

// A port is some edges of a check, on which messages are distributed alike.
type port struct {
	count int
	links []link
}

// A link says how often an edge joins a port to a socket. In a protograph each port has
// one, whose shares are 1. What a port's links lack of 1 is the chance that its edge is absent.
type link struct {
	socket   int32
	ofPort   float64 // the share of the port's edges that lead to the socket
	ofSocket float64 // the share of the socket's edges that lead to the port
}

// String says what the ensemble is, such as "a 3×5 protograph".
func (e *Ensemble) String() string { return e.description }

// Rate returns information bits over bits sent. It is the true rate for an ensemble that
// came from a code, and otherwise that of a long random code.
func (e *Ensemble) Rate() float64 { return e.rate }

// Replicas returns the length of the chain, which is 1 where there is none.
func (e *Ensemble) Replicas() int { return e.replicas }

// newChain returns an ensemble with no nodes yet.
func newChain(replicas, memory int, ring bool) *Ensemble {
	positions := replicas + memory
	if ring {
		positions = replicas
	}
	return &Ensemble{replicas: replicas, memory: memory, ring: ring, rows: make([][]int, positions)}
}

// addSocket gives a column so many more edges, and returns their socket.
func (e *Ensemble) addSocket(column, count int) int32 {
	added := int32(len(e.sockets))
	e.sockets = append(e.sockets, socket{column: int32(column)})
	for range min(count, maxDegree+1) {
		e.columns[column].edges = append(e.columns[column].edges, added)
	}
	return added
}

// addCheck puts a check after the others at its position.
func (e *Ensemble) addCheck(position int, ports []port) {
	e.rows[position] = append(e.rows[position], len(e.checks))
	e.checks = append(e.checks, check{len(e.ports), len(e.ports) + len(ports)})
	e.ports = append(e.ports, ports...)
	for _, p := range ports {
		e.links += len(p.links)
	}
}

// connect returns the port of so many parallel edges to a column of a protograph.
func (e *Ensemble) connect(column, count int) port {
	return port{count, []link{{e.addSocket(column, count), 1, 1}}}
}

// finish checks the nodes that were added, and makes the ensemble ready for use.
func (e *Ensemble) finish() (*Ensemble, error) {
	if e.links > maxLinks {
		return nil, errTooLarge
	}
	if e.links == 0 {
		return nil, errors.New("the matrix has no edges")
	}
	for _, c := range e.columns {
		if len(c.edges) > maxDegree {
			return nil, fmt.Errorf("a column has more than %d edges, which is the limit", maxDegree)
		}
	}
	for s := range e.sockets {
		edges := e.columns[e.sockets[s].column].edges
		own := slices.Index(edges, int32(s))
		e.sockets[s].others = slices.Concat(edges[:own], edges[own+1:])
	}
	return e, nil
}

// described puts the chain, if there is one, before a description of its replicas.
func (e *Ensemble) described(replica string) string {
	shape := "chain"
	if e.ring {
		shape = "ring"
	}
	if e.replicas == 1 && e.memory == 0 {
		return replica
	}
	return fmt.Sprintf("a %s of %d replicas of %s, with memory %d", shape, e.replicas, replica, e.memory)
}

// mix returns the chance that a column's bit is unknown, where the channel hides one with the given chance.
func (c *column) mix(hidden float64) float64 { return c.punctured + c.sent()*hidden }

func (c *column) sent() float64 { return 1 - c.punctured - c.shortened }
