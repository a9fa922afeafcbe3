package floor

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/internal/measure/search"
	"github.com/scldpc/scldpc/internal/measure/store"
)

// A source runs rounds.
type source interface {
	together() int
	run(ctx context.Context, numbers []int) ([]Round, error)
}

// A job is the estimation of one point.
type job struct {
	Options
	stage
	task     plan.Task
	began    time.Time
	budget   float64
	probed   Round
	prepared *preparation // nil for plain Monte Carlo
	rounds   []Round
	notes    []string
}

// newJob loads a point's decoders. The caller closes them.
func newJob(on backend.Backend, c *code.Code, ch channel.Channel, o Options) (*job, []backend.Worker, error) {
	if err := cmp.Or(o.Check(ch), checkSets(o.Sets, c.N())); err != nil {
		return nil, nil, err
	}
	o.Effort, o.Spread = cmp.Or(o.Effort, 1), cmp.Or(o.Spread, defaultSpread)
	j := &job{Options: o, began: time.Now(), budget: o.Effort * unitBudget}
	j.task = plan.Task{Code: c, Channel: ch, Decoder: o.Decoder, Seed: o.Seed, InformationOnly: o.InformationOnly}
	p, err := plan.New(j.task)
	if err != nil {
		return nil, nil, err
	}
	workers, err := on.Load(p)
	if err != nil {
		return nil, nil, err
	}
	graph := search.NewGraph(c)
	j.stage = stage{
		evaluator: newEvaluator(p, graph, workers, !strings.HasPrefix(on.Name(), "cpu")), cache: o.Cache,
		description: store.Key(p, ch, fmt.Sprint(graph.Hash(), o.Seed, o.Effort, o.NoPlain, o.Sets)),
		seed:        seed(p.Sampler.Key[0])<<32 | seed(p.Sampler.Key[1]),
		starting:    func(step string) { j.report(step, j.spent()) },
	}
	if j.cache == nil {
		j.cache = NewCache()
	}
	return j, workers, nil
}

func run(ctx context.Context, on backend.Backend, c *code.Code, ch channel.Channel, o Options) (_ Estimate, err error) {
	j, workers, err := newJob(on, c, ch, o)
	if err != nil {
		return Estimate{}, err
	}
	defer func() { err = cmp.Or(err, backend.CloseAll(workers)) }()
	rounds, err := j.choose(ctx)
	preparing := j.decodes.Load()
	if err == nil && !o.PrepareOnly {
		err = j.runRounds(ctx, rounds)
	}
	e := j.estimate()
	e.Code, e.Channel, e.At, e.Backend = c.Name(), ch.Kind, ch.At, on.Name()
	e.Setup, e.SNR, e.SectorRates = ch.Setup(), ch.Link.SNR, e.PerSector(ch, o.SectorBytes)
	e.Decodes, e.Seconds = e.Decodes+preparing, time.Since(j.began).Seconds()
	return e, err
}

// roomFactor says how many more sets than usual there is room for.
func (j *job) roomFactor() float64 { return min(max(j.Effort, 1), mostRoom) }

func (j *job) report(stage string, work float64) {
	switch {
	case j.Progress == nil:
	case j.Time > 0:
		j.Progress(stage, time.Since(j.began).Seconds()/j.Time.Seconds())
	default:
		j.Progress(stage, work/j.budget)
	}
}

// choose returns plain Monte Carlo if a short probe shows that to be enough, and otherwise prepares the rounds.
func (j *job) choose(ctx context.Context) (_ source, err error) {
	work := probeShare * j.budget
	if j.NoPlain {
		work *= noPlainProbe
	}
	j.probed, err = step(ctx, &j.stage, "plain Monte Carlo", func(seed) (Round, error) { return j.probe(ctx, work) })
	if err != nil {
		return nil, err
	}
	errors, frames := float64(j.probed.Plain.Failures), float64(j.probed.Frames)
	perRound := min(roundShare*j.budget/j.probed.Work, errorsPerRound/errors) * frames
	plain := plainRounds{j.evaluator, uint64(max(leastPlainFrames, perRound))}
	enough := errors > plainErrors*probeShare
	if j.NoPlain {
		enough = enough && errors > noPlainFER*frames
	}
	if enough {
		return plain, nil
	}
	prepared, err := j.prepare(ctx)
	if err != nil {
		return nil, err
	}
	if prepared == nil {
		j.notes = append(j.notes, "no noise that the channel can make was found to fail, so only plain Monte Carlo ran")
		j.budget = 0
		return plain, nil
	}
	j.prepared = prepared
	return prepared, nil
}

// runRounds counts rounds in order of number, so that where it stops depends on no timing.
func (j *job) runRounds(ctx context.Context, s source) error {
	ready := map[int]Round{}
	for _, r := range j.Done {
		// A ladder with no ancestry is the first release's, and is no part of this estimate.
		if r.Frames > 0 || r.Ancestry > 0 {
			ready[r.Number] = r
		}
	}
	wanted := func(number int) bool {
		_, done := ready[number]
		mine := j.Mine == nil || j.Mine(number)
		return mine && !done
	}
	work, end := j.spent(), cmp.Or(j.Rounds, math.MaxInt)
	for number := 0; number < end && !j.enough(work); number++ {
		if wanted(number) {
			j.report(fmt.Sprint("round ", number+1), work)
			var numbers []int
			// Rounds beyond the first few may not be needed, so a CPU begins few of them at once.
			most := s.together()
			if j.Rounds == 0 && !j.onCard {
				most = min(most, max(minRounds-len(j.rounds), len(j.rounds)/2, j.threads))
			}
			for next := number; len(numbers) < most && next < end; next++ {
				if wanted(next) {
					numbers = append(numbers, next)
				}
			}
			rounds, err := s.run(ctx, numbers)
			for _, r := range rounds {
				ready[r.Number] = r
				if j.Finished != nil {
					err = cmp.Or(err, j.Finished(r))
				}
			}
			if err != nil {
				return err
			}
		}
		if r, ok := ready[number]; ok {
			j.rounds = append(j.rounds, r)
			work += r.Work
		}
	}
	return nil
}

func (j *job) enough(work float64) bool {
	if len(j.rounds) >= 2 && j.Time > 0 && time.Since(j.began) > j.Time {
		return true
	}
	least := 1
	if j.prepared != nil {
		least = minRounds
	}
	if j.Rounds > 0 || len(j.rounds) < least {
		return false
	}
	t := combine(j.rounds)
	budget := j.budget
	if t.moreRoundsHelp {
		budget *= overtime
	}
	if j.Time == 0 && work > budget {
		return true
	}
	// What the search missed does not shrink with more rounds, so it does not keep them going.
	narrow := t.FERHigh <= j.Spread*t.FERLow || t.sampledSpread <= math.Sqrt(j.Spread)
	return narrow && !t.UpperBound && !t.moreRoundsHelp
}

func (j *job) estimate() Estimate {
	e := Estimate{
		Estimated: j.prepared != nil, Total: Combine(j.rounds), Classes: []Class{},
		Decoder: j.Decoder.String(), Count: "all", Seed: j.Seed, Effort: j.Effort,
	}
	if j.InformationOnly {
		e.Count = "info"
	}
	e.Warnings = append(e.Warnings, j.notes...)
	if j.prepared != nil && len(j.rounds) > 0 {
		j.describe(&e)
	}
	return e
}
