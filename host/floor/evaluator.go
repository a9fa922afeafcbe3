package floor

import (
	"context"
	"math"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/scldpc/scldpc/internal/basics/parallel"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/internal/measure/search"
)

// An evaluator decodes noise of the estimators' making, and keeps count of the work.
type evaluator struct {
	*noiseModel
	plan     *plan.Plan
	graph    *search.Graph
	stations []*station
	width    int // the frames that the hardware holds at once
	onCard   bool
	threads  int // that the host's own work may use

	iterationCost, startCost float64
	decodes, work            atomic.Uint64
}

// A station is a worker, with room for the batch that it has in hand.
type station struct {
	backend.Worker
	// helpers is the number of threads that draw and judge its frames. A CPU's worker is a thread
	// already. A card has several workers, so one's frames are drawn while another's are decoded.
	helpers int
	trials  []trial
	inputs  backend.Frames
	room    int // for frames in inputs
	tracks  *trackDecoder
}

func newEvaluator(p *plan.Plan, g *search.Graph, workers []backend.Worker, onCard bool) *evaluator {
	e := &evaluator{noiseModel: newNoiseModel(p, g), plan: p, graph: g, threads: len(workers), onCard: onCard}
	helpers := 1
	if onCard {
		e.threads, helpers = runtime.GOMAXPROCS(0), runtime.GOMAXPROCS(0)
	}
	for _, w := range workers {
		e.stations = append(e.stations, &station{Worker: w, helpers: helpers})
		e.width += w.Width()
	}
	arithmetic, _ := p.Decoder.Arithmetic() // a plan's decoder has one
	perEdge := arithmetic.Cost
	if q := p.Graph.Q(); q > 2 {
		perEdge *= float64(q)
	}
	if p.Stages != nil { // an iteration visits one window
		perEdge *= float64(p.Stages[0].Active.End) / float64(p.Graph.N())
	}
	e.iterationCost = perEdge * float64(len(p.Graph.Edges)*p.Graph.Z)
	e.startCost = frameCost + inputCost*math.Sqrt(arithmetic.Cost)*float64(p.Inputs())
	return e
}

// decode runs trials 0…count−1 on all the workers. It has propose fill in each trial, whose changes
// start empty, and then gives judge its outcome. Calls for different trials run at the same time.
func (e *evaluator) decode(ctx context.Context, count int, propose func(i int, t *trial), judge func(i int, t *trial, o backend.Outcome)) error {
	const (
		fillsPerBatch = 16      // of a worker's slots, so that few idle at a batch's end
		mostValues    = 1 << 24 // in a batch, unless that leaves slots empty
	)
	group, ctx := errgroup.WithContext(ctx)
	var next atomic.Int64
	for _, s := range e.stations {
		group.Go(func() error {
			share := (count*s.Width() + e.width - 1) / e.width
			size := min(share, fillsPerBatch*max(s.Width(), 2), max(s.Width(), mostValues/e.plan.Inputs()))
			for {
				first := int(next.Add(int64(size))) - size
				if first >= count {
					return nil
				}
				trials := s.makeRoom(e.plan, min(size, count-first))
				parallel.For(s.helpers, len(trials), func(_, i int) {
					trials[i].changes = trials[i].changes[:0]
					propose(first+i, &trials[i])
				})
				outcomes, err := e.decodeBatch(ctx, s, trials)
				if err != nil {
					return err
				}
				parallel.For(s.helpers, len(trials), func(_, i int) { judge(first+i, &trials[i], outcomes[i]) })
			}
		})
	}
	return group.Wait()
}

func (s *station) makeRoom(p *plan.Plan, frames int) []trial {
	if frames > s.room {
		s.room, s.inputs = frames, backend.NewFrames(p, frames)
		s.trials = append(s.trials, make([]trial, frames-len(s.trials))...)
	}
	return s.trials[:frames]
}

func (e *evaluator) decodeBatch(ctx context.Context, s *station, trials []trial) (outcomes []backend.Outcome, err error) {
	if e.plan.Recording != nil {
		outcomes, err = e.decodeTracks(ctx, s, trials)
	} else {
		inputs := s.inputs.First(len(trials) * e.plan.Inputs())
		bytes, size := inputs.Bytes(), e.frameBytes
		parallel.For(s.helpers, len(trials), func(_, i int) { e.writeInputs(bytes[i*size:][:size], &trials[i]) })
		outcomes, err = s.Decode(ctx, inputs, backend.Frames{})
	}
	var work uint64 // whole numbers add alike in any order
	for i, o := range outcomes {
		work += uint64(e.startCost+e.iterationCost*float64(o.Iterations)) + uint64(redrawCost*len(trials[i].changes))
	}
	e.work.Add(work)
	e.decodes.Add(uint64(len(outcomes)))
	return outcomes, err
}

// inputsOf returns the decoder's inputs for some frames.
func (e *evaluator) inputsOf(frames []frame) backend.Frames {
	inputs := backend.NewFrames(e.plan, len(frames))
	for i, f := range frames {
		e.writeInputs(inputs.Bytes()[i*e.frameBytes:][:e.frameBytes], &trial{base: f})
	}
	return inputs
}

func (e *evaluator) spend(work float64) { e.work.Add(uint64(work)) }

func (e *evaluator) spent() float64 { return float64(e.work.Load()) }

// failureCost is the work of a frame that runs all its iterations.
func (e *evaluator) failureCost() float64 {
	cost := e.startCost + e.iterationCost*float64(e.plan.Decoder.Iterations)
	if r := e.plan.Recording; r != nil {
		return float64(r.Rounds) * (cost + e.detectionCost())
	}
	// Under a window, a failure holds up a few of the positions, and the rest take an iteration or two.
	const stalledStages = 3
	stages := float64(len(e.plan.Stages))
	return cost*min(max(stages, 1), stalledStages) + 2*e.iterationCost*stages
}

// afford returns how many things of a cost fit in some work, within bounds.
func afford(work, cost float64, least, most int) int {
	return int(min(max(work/cost, float64(least)), float64(most)))
}
