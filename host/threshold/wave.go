package threshold

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/scldpc/scldpc/host/channel"
)

// A Wave is the course of decoding on one channel.
type Wave struct {
	Decoded bool // the target was met
	// Snapshots are evenly spaced from the start, and the last is the end: where the target
	// was met, the iterations were spent, or nothing moved any more.
	Snapshots []Snapshot
}

// A Snapshot is the state of decoding after so many iterations, which under a window are
// summed over its positions.
type Snapshot struct {
	Iterations int       `json:"iterations"`
	BER        float64   `json:"ber"`      // on the BEC, the share of the bits that is erased
	Replicas   []float64 `json:"replicas"` // the same for each
}

// End returns the last snapshot.
func (w Wave) End() Snapshot { return w.Snapshots[len(w.Snapshots)-1] }

// Evolve follows the decoding of an ensemble on one channel.
func Evolve(ctx context.Context, e *Ensemble, on channel.Channel, o Options) (Wave, error) {
	const mostSnapshots = 128
	d, err := newDecoding(e, on.Kind, o)
	if err != nil {
		return Wave{}, err
	}
	if err := on.Check(); err != nil {
		return Wave{}, OptionError{err}
	}
	var w Wave
	spacing := 1
	d.observe = func() {
		if d.iterations%spacing != 0 {
			return
		}
		w.Snapshots = append(w.Snapshots, d.snapshot())
		if len(w.Snapshots) > mostSnapshots {
			w.Snapshots, spacing = everyOther(w.Snapshots), 2*spacing
		}
	}
	d.messages.listen(d.llr(on.At))
	if w.Decoded, err = d.run(ctx); err != nil {
		return Wave{}, err
	}
	if w.End().Iterations < d.iterations {
		w.Snapshots = append(w.Snapshots, d.snapshot())
	}
	return w, nil
}

func (d *decoding) snapshot() Snapshot {
	s := Snapshot{Iterations: d.iterations, BER: floats.Sum(d.errors), Replicas: make([]float64, d.replicas)}
	allBits := floats.Sum(d.bits)
	for replica, bits := range d.bits {
		if bits > 0 {
			s.Replicas[replica] = d.errors[replica] * allBits / bits
		}
	}
	return s
}

func everyOther(snapshots []Snapshot) (kept []Snapshot) {
	for i := 0; i < len(snapshots); i += 2 {
		kept = append(kept, snapshots[i])
	}
	return kept
}
