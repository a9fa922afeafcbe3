package search

import (
	"cmp"
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/scldpc/scldpc/design/internal/cost"
	"github.com/scldpc/scldpc/internal/basics/parallel"
	"github.com/scldpc/scldpc/internal/basics/splitmix"
	graphsearch "github.com/scldpc/scldpc/internal/measure/search"
)

const (
	// breakingWork is done at effort 1, in updates of an int8 edge. It takes about as long as annealing does.
	breakingWork = 1.2e11
	graphCost    = 1500 // of one edge, in building a Tanner graph
	familyCost   = 4e4  // of describing one family
	cyclesCost   = 8    // of a unit of a cost's Work

	surveyWidth   = 256 // of the beam from each column
	columnsAtOnce = 4   // that are surveyed, whatever the threads, so that they change no result
	trialsAtOnce  = 3   // that vie for one change
	surveyShare   = 0.3 // of the work, at most, for the first look at each column
	mostFamilies  = 4000
	mostSuspects  = 24 // of a class
	// A family counts if it has this share of the known harm, and a change is tried if it gains that.
	leastFamily, leastGain = 2e-5, 3e-3
	// A trial is searched with ever wider beams while it seems to gain. These widths are shared among
	// the variables that its entry joins to another.
	firstWidth, widening, lastWidth = 64, 5, 1600
	// caution multiplies the harm of the new sets, as some are missed.
	caution = 1.25
	// The sets that no beam finds are taken to grow as this power of the cycles.
	unseenDegree = 2
	// The prices of cycles, in 8-cycles. That of a 4-cycle is above the sum of all others.
	sixCycleFactor, fourCyclePrice = 20, 1 << 40
)

// A Blame is a set of variables, and the FER that it causes.
type Blame struct {
	Variables []int
	FER       float64
}

// A Harm foresees the FER that a set causes, from its variables and its number of unsatisfied checks.
type Harm func(variables []int, b int) float64

// A breaker changes one entry at a time to lower the FER on the sets that it knows.
type breaker struct {
	*Problem
	foresee Harm
	cycles  *cost.Edges
	random  *rand.Rand
	known   map[uint64]*family
	ranked  []*family // the same, the most harmful first
	total   float64   // their harm
	tried   map[move]bool
	spent   map[[2]int]bool // the entries that have no move left
	started time.Time
	work    float64
}

// A move puts e in entry i of column j.
type move struct {
	i, j int
	e    cost.Entry
}

// A trial is a move, and what it does.
type trial struct {
	move
	matrix cost.Matrix
	graph  *graphsearch.Graph // once it has been searched
	width  int                // of its next search
	after  map[uint64]*family // the families of its column
	gain   float64            // in FER
}

func newBreaker(p *Problem, m cost.Matrix, foresee Harm) *breaker {
	weights := cost.Weights{Four: fourCyclePrice, Six: sixCycleFactor, Eight: 1}
	return &breaker{
		Problem: p, foresee: foresee, cycles: cost.NewEdges(p.Shape, weights, m), random: p.random(-1),
		known: map[uint64]*family{}, tried: map[move]bool{}, spent: map[[2]int]bool{}, started: time.Now(),
	}
}

// A Class is the sets of one size, with B unsatisfied checks, that a survey found.
type Class struct {
	B     int
	Count int     // with all their copies
	Sets  [][]int // the variables of a few, each of another family
}

// Suspects returns the classes of the sets that seem harmful, the worst first.
func Suspects(ctx context.Context, p *Problem, m cost.Matrix, foresee Harm) (classes []Class) {
	b := newBreaker(p, m, foresee)
	b.survey(ctx, 1)
	for _, f := range b.ranked {
		k := slices.IndexFunc(classes, func(c Class) bool { return c.B == f.b && len(c.Sets[0]) == len(f.sites) })
		if k < 0 {
			k, classes = len(classes), append(classes, Class{B: f.b})
		}
		classes[k].Count += f.copies
		if len(classes[k].Sets) < mostSuspects {
			classes[k].Sets = append(classes[k].Sets, p.variables(f))
		}
	}
	return classes
}

// BreakSets changes entries of m to break the blamed sets. Each change makes other sets, so a beam
// search looks for those, and the change stands if they seem to do less harm. It adds no 4-cycle.
// It returns the matrix, and the number of changes.
func BreakSets(ctx context.Context, p *Problem, m cost.Matrix, blamed []Blame, foresee Harm) (_ cost.Matrix, changes int) {
	b := newBreaker(p, m, foresee)
	for _, set := range blamed {
		f := p.newFamily(m, p.sitesOf(set.Variables))
		f.each = set.FER
		b.known[f.key] = f
	}
	b.rank()
	b.survey(ctx, surveyShare)
	for b.used() < 1 && ctx.Err() == nil {
		trials := b.propose(ctx)
		if len(trials) == 0 {
			break
		}
		best := b.confirm(ctx, trials)
		if best != nil {
			b.apply(best)
			changes++
		}
		b.rank()
		p.Progress(min(b.used(), 1))
	}
	return b.cycles.Matrix(), changes
}

// used returns the fraction of the budget that is spent.
func (b *breaker) used() float64 {
	return b.fraction(b.started, (b.work+cyclesCost*float64(b.cycles.Work))/breakingWork)
}

func (b *breaker) learn(families []*family) {
	for _, f := range families {
		if b.known[f.key] == nil {
			b.known[f.key] = f
		}
	}
}

// rank sorts the known families, and forgets the slightest.
func (b *breaker) rank() {
	b.ranked = slices.SortedFunc(maps.Values(b.known), func(x, y *family) int {
		return cmp.Or(cmp.Compare(y.harm(), x.harm()), cmp.Compare(x.key, y.key))
	})
	b.total = 0
	for k, f := range b.ranked {
		if k == mostFamilies || f.harm() <= leastFamily*b.total {
			for _, slight := range b.ranked[k:] {
				delete(b.known, slight.key)
			}
			b.ranked = b.ranked[:k]
			break
		}
		b.total += f.harm()
	}
}

// survey searches around each column, as far as a share of the budget goes, so that a change gets
// credit for all that it breaks. The columns of known sets come first.
func (b *breaker) survey(ctx context.Context, share float64) {
	var columns []int
	listed := make([]bool, b.Kappa)
	list := func(j int) {
		if !listed[j] {
			columns, listed[j] = append(columns, j), true
		}
	}
	for _, f := range b.ranked {
		for _, s := range f.sites {
			list(s.column)
		}
	}
	for _, j := range b.random.Perm(b.Kappa) {
		list(j)
	}
	graph := b.graph(b.cycles.Matrix())
	for batch := range slices.Chunk(columns, columnsAtOnce) {
		if b.used() > share || ctx.Err() != nil {
			break
		}
		var roots [][]int32
		for _, j := range batch {
			roots = append(roots, []int32{int32(b.variable(b.middle(j)))})
		}
		b.learn(b.around(graph, b.cycles.Matrix(), roots, surveyWidth))
		b.rank()
	}
}

// middle returns a variable of a column that is far from the ends of the chain.
func (b *breaker) middle(j int) site { return site{column: j, replica: b.Replicas / 2} }

func (b *breaker) graph(m cost.Matrix) *graphsearch.Graph {
	c, err := b.Lift(m)
	if err != nil {
		panic(err) // the shape has been lifted before, and allows every entry of m
	}
	b.work += graphCost * float64(c.Edges())
	return graphsearch.NewGraph(c)
}

// around returns the families that a beam from each start finds in the graph of m. Some may repeat.
func (b *breaker) around(g *graphsearch.Graph, m cost.Matrix, starts [][]int32, width int) []*family {
	found, work, seed := make([][]*family, len(starts)), make([]float64, len(starts)), splitmix.Seed(b.random.Uint64())
	parallel.For(b.Threads, len(starts), func(_, k int) {
		var sets []graphsearch.Grown
		sets, work[k] = g.SetsAround(starts[k], width, seed.At(k))
		for _, set := range sets {
			each := b.foresee(set.Nodes, set.B)
			if each*float64(b.Z*b.Replicas) > leastFamily*b.total {
				f := b.newFamily(m, b.sitesOf(set.Nodes))
				f.each = each
				found[k] = append(found[k], f)
			}
		}
	})
	for k := range starts {
		b.work += work[k] + familyCost*float64(len(found[k]))
	}
	return slices.Concat(found...)
}

// propose returns the next trials: on entries drawn by their harm, the values that cost the fewest cycles.
func (b *breaker) propose(ctx context.Context) (trials []*trial) {
	for len(trials) < trialsAtOnce && b.used() < 1 && ctx.Err() == nil {
		i, j, ok := b.drawEntry()
		if !ok {
			break
		}
		e, ok := b.cheapest(i, j)
		if !ok {
			b.spent[[2]int{i, j}] = true
			continue
		}
		b.tried[move{i, j, e}] = true
		t := b.newTrial(move{i, j, e})
		if b.gains(t) {
			trials = append(trials, t)
		}
	}
	return trials
}

// drawEntry draws an entry that has moves left, in proportion to the harm of the families that hold it.
func (b *breaker) drawEntry() (i, j int, ok bool) {
	earliest := math.Inf(1)
	for _, f := range b.ranked {
		if f.harm() < leastGain*b.ranked[0].harm() {
			break
		}
		for _, l := range f.links {
			for _, entry := range [][2]int{{l.uEntry, f.sites[l.u].column}, {l.vEntry, f.sites[l.v].column}} {
				clock := b.random.ExpFloat64() * b.total / f.harm()
				if clock < earliest && !b.spent[entry] {
					i, j, ok, earliest = entry[0], entry[1], true, clock
				}
			}
		}
		b.work += familyCost / 4
	}
	return i, j, ok
}

// cheapest returns the value for an entry that closes the fewest cycles, of those not yet tried.
// An entry has only so many tries, as later values are ever worse.
func (b *breaker) cheapest(i, j int) (best cost.Entry, ok bool) {
	const mostTries = 12
	column, field := b.cycles.Matrix()[j], make([]float64, b.Choices())
	b.cycles.Field(i, j, field)
	lowest, tries := math.Inf(1), 0
	for _, choice := range b.random.Perm(len(field)) {
		e := b.Entry(choice)
		switch {
		case b.tried[move{i, j, e}]:
			tries++
		case e == column[i], b.PowersOnly && e.Component != column[i].Component:
		case field[choice] < lowest && b.Allows(column, i, j, e):
			best, ok, lowest = e, true, field[choice]
		}
	}
	return best, ok && tries < mostTries
}

// newTrial gives a move the gain that it would have if it made no new set.
func (b *breaker) newTrial(m move) *trial {
	t := &trial{move: m, width: firstWidth, matrix: b.cycles.Matrix().Clone(), after: map[uint64]*family{}}
	old := t.matrix[m.j][m.i]
	t.matrix[m.j][m.i] = m.e

	before := b.cycles.Open(m.i, m.j)
	rise := b.cycles.Try(m.e) - before
	b.cycles.Close(old)
	if rise > fourCyclePrice/100 {
		return t
	}
	// A 6-cycle on each column is added, so that a code with next to no cycles is not barred any.
	growth := rise / (b.cycles.Total() + float64(sixCycleFactor*b.Replicas*b.Kappa))
	t.gain = -unseenDegree * growth * b.total

	for _, f := range b.ranked {
		if !f.hasColumn(m.j) {
			continue
		}
		t.gain += f.harm()
		b.work += familyCost / 2
		moved := b.carry(f, t.matrix)
		if moved != nil && t.after[moved.key] == nil {
			t.after[moved.key] = moved
			t.gain -= moved.harm()
		}
	}
	return t
}

// confirm returns the trial that gains most after the widest search, or nil if none gains. Only
// the one that leads is searched further, as that is most of the work.
func (b *breaker) confirm(ctx context.Context, trials []*trial) *trial {
	for ctx.Err() == nil {
		best := slices.MaxFunc(trials, func(x, y *trial) int { return cmp.Compare(x.gain, y.gain) })
		switch {
		case !b.gains(best):
			return nil
		case best.width > lastWidth:
			return best
		}
		b.search(best)
		best.width *= widening
	}
	return nil
}

// search looks for the sets that a trial makes, and takes their harm from its gain. Each has two
// variables that meet by the new entry.
func (b *breaker) search(t *trial) {
	if t.graph == nil {
		t.graph = b.graph(t.matrix)
	}
	root := b.middle(t.j)
	own := int32(b.variable(root))
	var pairs [][]int32
	for _, other := range t.graph.Variables[b.check(root, t.i, t.e)] {
		if other != own {
			pairs = append(pairs, []int32{min(own, other), max(own, other)})
		}
	}
	for _, f := range b.around(t.graph, t.matrix, pairs, max(t.width/max(len(pairs), 1), 2)) {
		if t.after[f.key] != nil {
			continue
		}
		t.after[f.key] = f
		earlier := b.follow(f, b.cycles.Matrix())
		if earlier != nil && earlier.b == f.b {
			b.learn([]*family{earlier}) // it was there before, unknown
		} else {
			t.gain -= caution * f.harm()
		}
	}
}

// carry follows a family to another matrix. There its variables may meet in more checks, or fewer.
func (b *breaker) carry(f *family, m cost.Matrix) *family {
	moved := b.follow(f, m)
	if moved != nil && moved.b != f.b {
		moved.each = b.foresee(b.variables(f), moved.b)
	}
	return moved
}

func (b *breaker) gains(t *trial) bool { return t.gain > leastGain*b.total }

func (b *breaker) apply(t *trial) {
	// The searches may have added families on the column, so all are followed afresh.
	known := b.known
	b.known = t.after
	for _, key := range slices.Sorted(maps.Keys(known)) {
		f := known[key]
		if f.hasColumn(t.j) {
			f = b.carry(f, t.matrix)
		}
		if f != nil {
			b.learn([]*family{f})
		}
	}
	b.cycles.Open(t.i, t.j)
	b.cycles.Close(t.e)
	clear(b.tried)
	clear(b.spent)
}
