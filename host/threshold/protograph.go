package threshold

import (
	"errors"
	"fmt"
	"slices"

	"github.com/scldpc/scldpc/host/code"
)

// A Chain says how components are coupled. The zero value is a block code.
type Chain struct {
	Replicas   int
	TailBiting bool
}

// open returns the chain's ensemble, with no nodes yet. Each replica will have so many links.
func (c Chain) open(memory, links int) (*Ensemble, error) {
	switch {
	case c.Replicas < 0:
		return nil, fmt.Errorf("the number of replicas is %d; it must be at least 1", c.Replicas)
	case c.Replicas == 0 && memory > 0:
		return nil, fmt.Errorf("a chain with memory %d needs a number of replicas", memory)
	case c.Replicas > maxLinks/max(links, 1) || memory > maxLinks:
		return nil, errTooLarge
	}
	return newChain(max(c.Replicas, 1), memory, c.TailBiting), nil
}

// OfProtograph returns the ensemble of a protograph's lifts. Its punctured columns, and the
// shortened ones, are so in every replica.
func OfProtograph(p code.Protograph, chain Chain, shortened []int) (*Ensemble, error) {
	entries, err := checkProtograph(p, shortened)
	if err != nil {
		return nil, err
	}
	gamma, kappa := len(p.Components[0]), len(p.Components[0][0])
	e, err := chain.open(len(p.Components)-1, max(entries, gamma, kappa))
	if err != nil {
		return nil, err
	}
	for replica := range e.replicas {
		for j := range kappa {
			c := column{replica: replica, bits: 1}
			if slices.Contains(shortened, j) {
				c.shortened = 1
			} else if slices.Contains(p.Punctured, j) {
				c.punctured = 1
			}
			e.columns = append(e.columns, c)
		}
	}
	for position := range e.rows {
		for i := range gamma {
			var ports []port
			for component, counts := range p.Components {
				replica, exists := e.replicaAt(position, component)
				for j, count := range counts[i] {
					if exists && count > 0 {
						ports = append(ports, e.connect(replica*kappa+j, count))
					}
				}
			}
			e.addCheck(position, ports)
		}
	}
	e.description = e.described(fmt.Sprintf("a %d×%d protograph", gamma, kappa))
	if e.rate, err = e.rateOfLifts(); err != nil {
		return nil, err
	}
	return e.finish()
}

// replicaAt returns the replica whose given component lies at a position, and whether there is one.
func (e *Ensemble) replicaAt(position, component int) (int, bool) {
	replica := position - component
	if e.ring {
		replica = (replica%e.replicas + e.replicas) % e.replicas
	}
	return replica, replica >= 0 && replica < e.replicas
}

// checkProtograph returns the number of entries that are not 0.
func checkProtograph(p code.Protograph, shortened []int) (entries int, err error) {
	if len(p.Components) == 0 || len(p.Components[0]) == 0 || len(p.Components[0][0]) == 0 {
		return 0, errors.New("the protograph is empty")
	}
	gamma, kappa := len(p.Components[0]), len(p.Components[0][0])
	for component, counts := range p.Components {
		if len(counts) != gamma {
			return 0, fmt.Errorf("component %d has %d rows, but component 0 has %d", component, len(counts), gamma)
		}
		for i, row := range counts {
			if len(row) != kappa {
				return 0, fmt.Errorf("row %d of component %d has %d entries, but the first has %d", i, component, len(row), kappa)
			}
			for _, count := range row {
				if count < 0 || count > maxDegree {
					return 0, fmt.Errorf("row %d of component %d counts %d edges; it must be in 0…%d", i, component, count, maxDegree)
				}
				entries += min(count, 1)
			}
		}
	}
	for _, j := range slices.Concat(p.Punctured, shortened) {
		if j < 0 || j >= kappa {
			return 0, fmt.Errorf("the punctured or shortened column %d is outside 0…%d", j, kappa-1)
		}
	}
	return entries, nil
}

// rateOfLifts returns the rate of a protograph's long random lifts. Their rank, for each copy of
// the protograph, is the most checks that can each be given a column of their own. That leaves
// out empty checks, and those that the ends of a chain make redundant.
func (e *Ensemble) rateOfLifts() (float64, error) {
	const free = -1
	owner := slices.Repeat([]int{free}, len(e.columns))
	triedBy := slices.Repeat([]int{free}, len(e.columns))
	var place func(check, newcomer int) bool
	place = func(check, newcomer int) bool {
		var taken []int32
		for _, p := range e.ports[e.checks[check].first:e.checks[check].end] {
			j := e.sockets[p.links[0].socket].column
			if e.columns[j].shortened > 0 || triedBy[j] == newcomer {
				continue
			}
			if owner[j] == free {
				owner[j] = check
				return true
			}
			triedBy[j] = newcomer
			taken = append(taken, j)
		}
		for _, j := range taken {
			if place(owner[j], newcomer) {
				owner[j] = check
				return true
			}
		}
		return false
	}
	var information, sent float64
	for check := range e.checks {
		if place(check, check) {
			information--
		}
	}
	for _, c := range e.columns {
		information += 1 - c.shortened
		sent += c.sent()
	}
	if sent == 0 {
		return 0, errors.New("every column is punctured or shortened; at least one must be sent")
	}
	return information / sent, nil
}
