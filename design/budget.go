package design

import (
	"slices"
	"time"

	"github.com/scldpc/scldpc/design/internal/cost"
)

// The time that counting a finished code takes. It follows about γ²κ² paths from each of the
// code's κL block columns.
const (
	secondsPerPath    = 20e-9
	objectsFactor     = 5   // counting objects, beside cycles alone
	secondsToStart    = 0.3 // finding the rank, and saving the code
	mostCountingShare = 3   // counting gets at most 1/3 of the time
)

// LeavingTimeToCount returns the options with a Time short enough that the search, followed by
// [CountCycles] or [CountObjects] on its result, ends within the Time that was given.
func (o Options) LeavingTimeToCount() Options {
	ways := float64(o.Gamma) * float64(o.Kappa)
	seconds := secondsPerPath * ways * ways * float64(o.Kappa) * float64(o.Replicas)
	e, err := o.withBase()
	if o.Base != nil && err == nil {
		ways = float64(len(slices.Concat(cost.NewBase(e.Base.Components, false).Rows...)))
		seconds = secondsPerPath * ways * ways * float64(e.Kappa) * float64(max(o.Replicas, 1))
	}
	if o.Objective == Objects {
		seconds *= objectsFactor
	}
	seconds = min(secondsToStart+max(seconds, 0), o.Time.Seconds()/mostCountingShare)
	o.Time -= time.Duration(seconds * float64(time.Second))
	return o
}
