package labels

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A landscape is the harm of each wcm of the pool, kept up to date as labels change.
type landscape struct {
	*refinement
	harms   []float64
	touched [][]int32 // by circulant: the wcms that have its label
	trial   []float64
}

func (r *refinement) newLandscape() *landscape {
	l := &landscape{refinement: r, harms: make([]float64, len(r.wcms)), touched: make([][]int32, len(r.judge.labels))}
	for k, w := range r.wcms {
		l.harms[k] = r.judge.harm(w)
		for _, e := range w.entries {
			list := l.touched[e.circulant]
			if len(list) == 0 || list[len(list)-1] != int32(k) {
				l.touched[e.circulant] = append(list, int32(k))
			}
		}
	}
	r.judge.work = 0
	return l
}

// try gives a circulant a random other label, if that raises the harm by less than an allowance. It
// leaves alone a label that no surviving set has.
func (l *landscape) try(circulant int, allowance float64) {
	list, labels := l.touched[circulant], l.judge.labels
	harm := 0.0
	for _, k := range list {
		harm += l.harms[k]
	}
	if harm == 0 {
		return
	}
	old := labels[circulant]
	labels[circulant] = byte(1 + (int(old)+l.random.IntN(l.q-2))%(l.q-1))
	room := harm + allowance
	l.trial = l.trial[:0]
	for _, k := range list {
		after := l.judge.harm(l.wcms[k])
		room -= after
		if room <= 0 {
			labels[circulant] = old
			return
		}
		l.trial = append(l.trial, after)
	}
	for i, k := range list {
		l.harms[k] = l.trial[i]
	}
}

// anneal runs for about so many steps of the judge, or until no set survives. It keeps the best labels that it meets.
func (l *landscape) anneal(ctx context.Context, steps float64) {
	const (
		mostSweeps = 200
		firstHeat  = 0.5 // in a label's fair part of the harm
	)
	labels := l.judge.labels
	best, leastHarm := slices.Clone(labels), floats.Sum(l.harms)
	for sweep := 0; leastHarm > 0 && ctx.Err() == nil; sweep++ {
		progress := max(float64(l.judge.work)/steps, float64(sweep)/mostSweeps)
		if progress >= 1 {
			break
		}
		temperature := firstHeat * (1 - progress) * leastHarm / float64(len(labels))
		for circulant := range labels {
			l.try(circulant, -temperature*math.Log(1-l.random.Float64()))
		}
		harm := floats.Sum(l.harms)
		if harm < leastHarm {
			leastHarm = harm
			copy(best, labels)
		}
	}
	copy(labels, best)
}

// repair makes only the changes that gain much. Each may bring to life sets that are not in the pool.
func (l *landscape) repair(ctx context.Context) {
	const (
		sweeps = 6
		toll   = 1 // in a label's fair part of the harm
	)
	for sweep := 0; sweep < sweeps && ctx.Err() == nil; sweep++ {
		leastGain := toll * floats.Sum(l.harms) / float64(len(l.touched))
		for circulant := range l.touched {
			l.try(circulant, -leastGain)
		}
	}
}
