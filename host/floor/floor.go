package floor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/device"
	"github.com/scldpc/scldpc/host/results"
	"github.com/scldpc/scldpc/internal/engine/backend"
)

// Options say how to estimate a point. The zero value needs no tuning.
type Options struct {
	Decoder         decoder.Settings
	Seed            uint64
	InformationOnly bool    // count errors on the information bits, rather than on all
	SectorBytes     int     // the size of the sector behind UBER; the default is 512
	Sets            [][]int // sets of variable nodes to sample around, beside those found
	NoPlain         bool    // use the rare-event estimators even where Monte Carlo would do

	// Effort scales the work of the preparation and of each round, and the budget for
	// all. At 1, the default, the budget is about a minute of two fast cores. Work is counted,
	// not timed, so the result is the same on any hardware.
	Effort float64

	// Rounds stop once the FER's interval spans no more than the factor Spread (default
	// 1.5), or the budget is spent. An estimate that has a warning gets twice the budget. Time or Rounds, if set, replaces the budget. Rounds
	// also replaces Spread: exactly the rounds 0…Rounds−1 run.
	Spread float64
	Time   time.Duration
	Rounds int

	// Done holds rounds that an earlier run of the same task and effort finished. They are
	// counted and not run again.
	Done []Round
	// Mine, if set, picks the rounds that this run may do, so that machines can share a point.
	Mine func(round int) bool
	// Finished, if set, is given each new round. An error from it ends the run.
	Finished func(Round) error
	// Cache, if set, keeps the search and the preparation. The points of a curve then share one
	// search, and a run that was stopped goes on from its last step.
	Cache Cache
	// PrepareOnly stops before the first round, so that a Cache can be filled for several shards.
	PrepareOnly bool
	// Progress, if set, is told the stage and the fraction of the budget that is spent.
	Progress func(stage string, fraction float64)
}

// EffortFor returns the effort at which the preparation and enough rounds fit in some time, on
// two cores. It is 1 for a minute or more, and for no limit.
func EffortFor(limit time.Duration) float64 {
	if limit <= 0 {
		return 1
	}
	return min(max(limit.Minutes(), 1e-4), 1)
}

// Check reports what is wrong with the options for a channel, whatever the code.
func (o Options) Check(ch channel.Channel) error {
	_, err := o.Decoder.Resolve()
	family, _ := ch.Kind.Family() // Check reports an unknown kind
	switch err := cmp.Or(err, ch.Check()); {
	case err != nil:
		return err
	case len(o.Sets) > 0 && family.Model == channel.Track:
		return fmt.Errorf("on the %s channel no sets are sampled, so none can be given", ch.Kind)
	case o.Effort != 0 && !(o.Effort >= 1e-4 && o.Effort <= 1e4):
		return fmt.Errorf("the effort is %g; it must be between 0.0001 and 10000", o.Effort)
	case o.Spread != 0 && !(o.Spread > 1):
		return fmt.Errorf("the spread is %g; it is the ratio of an interval's ends, so it must be above 1", o.Spread)
	case o.SectorBytes < 0:
		return fmt.Errorf("the sector has %d bytes; it needs at least 1", o.SectorBytes)
	case o.Time < 0 || o.Rounds < 0:
		return errors.New("the time and the number of rounds must be positive")
	}
	return nil
}

// An Estimate is the error rates at one operating point, and what lies behind them.
type Estimate struct {
	Code    string       `json:"code"`
	Channel channel.Kind `json:"channel"`
	At      float64      `json:"at"`
	Setup   string       `json:"channel_setup,omitempty"` // see [channel.Channel.Setup]
	SNR     channel.SNR  `json:"snr,omitempty"`           // see [results.Point]
	// Estimated says that rare-event methods were used, and not plain Monte Carlo.
	Estimated bool `json:"estimated"`
	Total
	results.SectorRates
	Classes []Class `json:"sets"` // of the sets that were sampled, the weightiest first
	Search  *Search `json:"search,omitempty"`

	Backend string  `json:"backend"`
	Decoder string  `json:"decoder"`
	Count   string  `json:"count"` // "all" or "info"
	Seed    uint64  `json:"seed"`
	Effort  float64 `json:"effort"`
}

// Run estimates one point. If the context ends or the hardware fails, it returns the error
// together with what the finished rounds show; there may be none.
func Run(ctx context.Context, on *device.Set, c *code.Code, ch channel.Channel, o Options) (Estimate, error) {
	return run(ctx, (*backend.Group)(on), c, ch, o)
}
