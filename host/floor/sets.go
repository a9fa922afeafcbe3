package floor

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/internal/measure/search"
)

// A setTuning turns what the search found into one point's mixture. It samples the mixture several
// times. Each time it moves the weight to where the failures are, and looks for more sets like theirs.
type setTuning struct {
	*stage
	*catalogue
	sampler *sampler
	search  *graphSearch
	budget  float64
	room    int // for the sites of the mixture's members
	watched int // failures in a batch

	onTrial      []*class // that have grown since they were last sampled
	firstUntried int32    // the families from this one on were new in the last trial
	last         trialResult

	mixture *mixture // for the rounds
	chosen  []selection
	audit   auditResult
}

// A trialResult is what one sampling of the mixture showed.
type trialResult struct {
	Blames     []blame
	FER        float64
	Missed     float64 // the FER that capture and recapture adds
	Variance   float64 // of a sample, over the squared FER
	SampleCost float64
	Finds      []search.Find
}

// slight returns the weight under which failures need not all be weighed. Those that matter weigh
// about the variance times the FER.
func (r trialResult) slight() float64 {
	return rouletteVariance * r.FER * max(r.Variance, leastVariance)
}

// An auditResult is what is known of the final mixture before any round.
type auditResult struct {
	LeftOut float64 // the FER on sets that had no room in it, if none of those overlap
	Unmet   float64 // see [setTuning.unmetShare]
	Cured   float64
	Bound   float64
}

func (j *job) searchForSets(ctx context.Context) (*setTuning, error) {
	t := &setTuning{
		stage: &j.stage, sampler: j.newSampler(), search: j.newGraphSearch(), budget: j.budget,
		room:    int(j.roomFactor()) * min(afford(roomPerWork*j.failureCost(), 1, leastRoom, usualRoom), int(j.budget/workPerRoom)),
		watched: afford(watchShare*j.budget, j.watchCost(), leastWatched, mostWatched),
	}
	t.catalogue = newCatalogue(t.search.searcher)
	t.addGiven(j.Sets)
	for _, find := range []func(context.Context) ([]search.Find, error){t.search.codewords, t.search.absorbingSets} {
		finds, err := find(ctx)
		if err != nil {
			return nil, err
		}
		t.add(finds)
	}
	return t, nil
}

// tune goes on until the searches agree, or its work is spent. ladderFER is the pilots' estimate.
func (t *setTuning) tune(ctx context.Context, ladderFER float64) error {
	var fers []float64
	var agreedBefore, searchedWider, gaining bool
	limit, wider := t.spent()+tuningShare*t.budget, 0
	for number := 1; number <= mostTrials; number++ {
		chosen, _ := t.choose(t.room, t.onTrial)
		if len(chosen) == 0 {
			return nil
		}
		t.forgetLoose(classesOf(chosen))
		result, err := step(ctx, t.stage, fmt.Sprint("weighing sets ", number), func(from seed) (trialResult, error) {
			return t.runTrial(ctx, from, chosen, ladderFER)
		})
		if err != nil {
			return err
		}
		t.last = result
		t.credit(classesOf(chosen), result.Blames)

		fer := max(result.FER, ladderFER)
		largest := t.largestUnsettled()
		if searchedWider {
			gaining = result.FER > widerGain*slices.Max(fers)
		}
		mayWiden := wider < widerSearches || (gaining && wider < mostWiderSearches)
		searchWider := result.FER > notablePart*ladderFER && largest > 0 && mayWiden
		searchedWider = searchWider
		fers = append(fers, result.FER)
		stalled := number > patientTrials && result.FER-fers[number-1-patientTrials] < searchedEnough*fer
		agreed := result.Missed < searchedEnough*fer && t.newSetsFER() < notablePart*fer
		sure := agreedBefore || result.Variance < noisyTrial*largestTrial || result.FER < notablePart*ladderFER
		agreedBefore = agreed
		settled := !searchWider && (stalled || (agreed && sure))
		trivial := result.FER < trivialSets*ladderFER
		spent := t.spent() > limit || number == mostTrials
		if trivial || (number >= leastTrials && (settled || spent)) {
			return nil
		}
		t.firstUntried = int32(len(t.families))
		t.onTrial = nil
		t.putOnTrial(result.Finds)
		if searchWider {
			wider++
			before := t.spent()
			finds, err := t.search.widerSearch(ctx, wider, largest)
			if err != nil {
				return err
			}
			limit += t.spent() - before
			t.add(finds)
		}
	}
	return nil
}

// putOnTrial adds sets, and has the next trial sample their classes whatever their credit.
func (t *setTuning) putOnTrial(finds []search.Find) {
	for _, c := range t.add(finds) {
		if !slices.Contains(t.onTrial, c) {
			t.onTrial = append(t.onTrial, c)
		}
	}
}

// newSetsFER returns the FER on the sets that the last trial was the first to sample.
func (t *setTuning) newSetsFER() (fresh float64) {
	for _, b := range t.last.Blames {
		if b.Family >= t.firstUntried {
			fresh += b.FER
		}
	}
	return fresh
}

// screen makes error impulses all over the graph, and then gives every class its first credit.
func (t *setTuning) screen(ctx context.Context) error {
	const iterationsOfASuccess = 6
	t.last.SampleCost = (t.failureCost() + 3*(t.startCost+iterationsOfASuccess*t.iterationCost)) / 4
	finds, err := step(ctx, t.stage, "error impulses", func(from seed) ([]search.Find, error) {
		roots := t.symmetry.Roots()
		count := afford(trialShare*t.budget/2, t.last.SampleCost, leastTrial, largestTrial/4+8*search.Searches*len(roots))
		failures, err := t.sampler.impulses(ctx, from, t.aboutEachRoot(roots), count, t.watched, nil)
		if err != nil {
			return nil, err
		}
		return t.harvest(ctx, t.catalogue, failures)
	})
	if err != nil {
		return err
	}
	t.add(finds)
	t.onTrial = nil
	var all []selection
	for _, c := range t.classes() {
		all = append(all, selection{c, c.families})
	}
	blames, err := step(ctx, t.stage, "screening sets", func(from seed) ([]blame, error) { return t.survey(ctx, from, all, nil) })
	t.credit(t.classes(), blames)
	for _, c := range t.classes() {
		t.last.FER = max(t.last.FER, c.fer())
		for _, f := range c.families {
			f.credit = 0 // a survey meets too few families to rank them
		}
	}
	return err
}

func (t *setTuning) survey(ctx context.Context, from seed, selections []selection, explained *mixture) ([]blame, error) {
	const least = 4 * leastTrial
	share, most := screenShare, largestScreen
	if explained != nil {
		share, most = trialShare, largestTrial
	}
	count := afford(share*t.budget, t.last.SampleCost, least, min(max(screenPerClass*len(selections), least), most))
	return t.sampler.newSurvey(t.catalogue, selections, from.For("copies")).survey(ctx, from, count, explained)
}

// weigh draws so many samples of a mixture. The sampling is nil if none failed.
func (t *setTuning) weigh(ctx context.Context, from seed, m *mixture, count int, ladderFER float64) (r trialResult, _ *sampling, _ error) {
	t.spend(float64(memberSiteCost * len(m.flips)))
	// The ladders' FER may be far above that of these sets, and then nothing would be learnt.
	m.setTau(tauFor(max(t.last.FER, trivialSets*ladderFER), 2*count))
	before := t.spent()
	s, err := m.sample(ctx, from, count, t.last.slight())
	if err != nil {
		return r, nil, err
	}
	r.Blames, r.SampleCost = s.blames(), (t.spent()-before)/float64(count)
	squares := 0.0
	for _, h := range s.hits {
		weight := min(h.weight, 1/m.tau)
		r.FER += weight / float64(count)
		squares += (weight * m.tau) * (weight * m.tau) / float64(count)
	}
	if r.FER == 0 {
		r.FER = trivialSets * t.last.FER // too rare to be seen: look lower next time
		return r, nil, nil
	}
	r.Variance = squares / (r.FER * m.tau) / (r.FER * m.tau)
	var round Round
	s.addTo(&round)
	r.Missed = neverMet(round.MetOnce, round.MetTwice) / float64(count)
	return r, s, nil
}

func (t *setTuning) runTrial(ctx context.Context, from seed, chosen []selection, ladderFER float64) (trialResult, error) {
	m := t.sampler.newMixture(t.catalogue, chosen)
	count := afford(trialShare*t.budget, t.last.SampleCost, leastTrial, largestTrial)
	r, s, err := t.weigh(ctx, from, m, count, ladderFER)
	if s == nil {
		return r, err
	}
	const explainedWell = 3 // a hit of less weight than this, over the FER, points to nothing new
	failures := s.sightings(explainedWell*r.FER, t.watched)
	if r.FER > minorSets*ladderFER {
		more, err := t.sampler.impulses(ctx, from.For("impulses"), t.besideKnownSets(m), count/4, t.watched, m)
		if err != nil {
			return r, err
		}
		failures = append(failures, more...)
		r.Finds = t.regrow(from.For("regrowth"), s.typical(afford(regrowthShare*t.budget, regrowthCost, leastWatched, mostRegrown)))
	}
	finds, err := t.harvest(ctx, t.catalogue, failures)
	r.Finds = append(r.Finds, finds...)
	return r, err
}

// regrow returns sets near those that some hits are blamed on.
func (t *setTuning) regrow(from seed, hits []hit) (finds []search.Find) {
	random, parents := from.Stream(), make([]search.Find, len(hits))
	for i, h := range hits {
		f := h.blamed.member.family
		parents[i] = search.Find{Set: t.symmetry.RandomCopy(f.Set, random), Finders: oneOf(f.Finders, random)}
	}
	isNew := func(set search.Set) bool { return t.byHash[set.Hash()] == nil }
	t.search.counted(func() { finds = t.search.searcher.Regrow(parents, from, isNew, mostNewFamilies) })
	// Only news need be stored.
	return slices.DeleteFunc(finds, func(f search.Find) bool { return !isNew(f.Set) && f.Finders&^t.byHash[f.Set.Hash()].Finders == 0 })
}

// largestUnsettled returns the largest size of the weighty classes that growth can find, and that
// the searches do not yet agree on. It is 0 if there is none.
func (t *setTuning) largestUnsettled() (largest int) {
	const sizeStep = 4 // sizes are rounded up, so that points share their wider searches
	for _, c := range t.classes() {
		if !c.Stable || c.A > t.graph.LargestGrown() || c.fer() < weightyClass*t.last.FER {
			continue
		}
		lone := slices.DeleteFunc(slices.Clone(c.families), func(f *family) bool { return f.Finders.Count() > 1 })
		if float64(len(lone)) > loneFamilies*float64(len(c.families)) {
			largest = max(largest, (c.A+sizeStep-1)/sizeStep*sizeStep)
		}
	}
	return largest
}

// unmetShare returns the FER on the families that no search met, over that on the known ones, if in
// each class that growth can find they are as harmful as the rest.
//
// Harmful families come in clusters. If the searches missed a whole cluster, the failures that were
// sampled cannot show it, but the number of families that only one search met still does.
func (t *setTuning) unmetShare() (share float64) {
	total := 0.0
	for _, c := range t.classes() {
		total += c.fer()
		if !c.Stable || c.A > t.graph.LargestGrown() {
			continue
		}
		var met [search.Searches + 1]float64 // by so many searches
		for _, f := range c.families {
			met[f.Finders.Count()]++
		}
		share += c.fer() * min(neverMet(met[1], met[2]+1)/float64(len(c.families)), 1)
	}
	return share / max(total, math.SmallestNonzeroFloat64)
}

// finish makes the mixture of the rounds, and measures what it leaves out.
func (t *setTuning) finish(ctx context.Context, task plan.Task, tau float64) (err error) {
	var leftOut []selection
	t.chosen, leftOut = t.choose(t.room, nil)
	t.mixture = t.sampler.newMixture(t.catalogue, t.chosen)
	t.mixture.setTau(tau)
	t.audit, err = step(ctx, t.stage, "checking the sets left out", func(from seed) (r auditResult, _ error) {
		blames, err := t.survey(ctx, from, leftOut, t.mixture)
		if err != nil {
			return r, err
		}
		// The sets that one more trial would have added are taken to be worth as much as the last ones.
		r.LeftOut, r.Unmet = t.newSetsFER(), t.unmetShare()
		for _, b := range blames {
			r.LeftOut += b.FER
		}
		r.Bound = t.sampler.likelihoodBound(t.catalogue, from.For("bound"), afford(t.budget/unitBudget*boundSamples, 1, boundSamples/4, boundSamples))
		if !t.plan.Decoder.Quantised() {
			return r, nil
		}
		s, err := t.mixture.sample(ctx, from.For("typical"), 4*leastTrial, t.last.slight())
		if err != nil {
			return r, err
		}
		r.Cured, err = t.curedByFloat(ctx, task, s.framesOf(s.typical(typicalFailures)))
		return r, err
	})
	return err
}
