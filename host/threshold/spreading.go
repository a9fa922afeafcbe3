package threshold

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Spreading gives each entry of a γ×κ base matrix of ones the component Pattern[k] with
// the chance Shares[k].
type Spreading struct {
	Gamma, Kappa int
	Pattern      []int
	Shares       []float64
}

// OfSpreading returns the chain in which every edge draws its component for itself. With equal
// shares it is the (γ, κ, L, w) ensemble of Kudekar, Richardson and Urbanke. One partition with
// these shares has a threshold of its own, which [OfCode] gives.
func OfSpreading(s Spreading, chain Chain) (*Ensemble, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	e, err := chain.open(slices.Max(s.Pattern), len(s.Pattern))
	if err != nil {
		return nil, err
	}
	e.mixed = true
	e.description = e.described(fmt.Sprintf("a %d×%d base matrix spread at random", s.Gamma, s.Kappa))
	sockets := make([]int32, e.replicas)
	for replica := range e.replicas {
		e.columns = append(e.columns, column{replica: replica, bits: 1})
		sockets[replica] = e.addSocket(replica, s.Gamma)
	}
	checks := 0.0 // that have an edge, for each row of the base matrix
	for position := range e.rows {
		var links []link
		absent := 1.0
		for k, component := range s.Pattern {
			replica, exists := e.replicaAt(position, component)
			if exists && s.Shares[k] > 0 {
				links = append(links, link{sockets[replica], s.Shares[k], s.Shares[k]})
				absent -= s.Shares[k]
			}
		}
		e.addCheck(position, []port{{s.Kappa, links}})
		checks += 1 - math.Pow(absent, float64(s.Kappa))
	}
	e.rate = max(0, 1-float64(s.Gamma)*checks/float64(s.Kappa*e.replicas))
	return e.finish()
}

func (s Spreading) check() error {
	const rounding = 1e-9
	switch {
	case min(s.Gamma, s.Kappa) < 1 || max(s.Gamma, s.Kappa) > maxDegree:
		return fmt.Errorf("the base matrix is %d×%d; each size must be in 1…%d", s.Gamma, s.Kappa, maxDegree)
	case len(s.Pattern) == 0 || len(s.Shares) != len(s.Pattern):
		return fmt.Errorf("there are %d shares for a pattern of %d components", len(s.Shares), len(s.Pattern))
	case slices.Min(s.Pattern) < 0:
		return fmt.Errorf("the pattern has the component %d; they count from 0", slices.Min(s.Pattern))
	case slices.Min(s.Shares) < 0 || !(math.Abs(floats.Sum(s.Shares)-1) < rounding):
		return errors.New("the shares must sum to 1, and none may be negative")
	}
	return nil
}
