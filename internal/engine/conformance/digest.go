package conformance

import (
	"context"
	"crypto/sha256"
	"fmt"

	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

// Digest returns a hash of all that [Case.Check] would compare, for backends that cannot run in
// one process. p is the plan of the case's task.
func (c Case) Digest(ctx context.Context, b backend.Backend, p *plan.Plan) (string, error) {
	r, err := c.run(ctx, b, p, randomInputs(p, min(c.Frames, 1+200_000/p.Inputs())))
	if err != nil {
		return "", err
	}
	for i, posterior := range r.posteriors.Float32 {
		if posterior == 0 {
			r.posteriors.Float32[i] = 0 // −0 is the same posterior
		}
	}
	sum := sha256.Sum256(fmt.Appendf(r.posteriors.Bytes(), "%v %v", r.tallies, r.outcomes))
	return fmt.Sprintf("%x", sum[:8]), nil
}
