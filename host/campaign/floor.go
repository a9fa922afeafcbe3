package campaign

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/device"
	"github.com/scldpc/scldpc/host/floor"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/internal/measure/store"
)

// floorVersion stands for how package floor prepares and runs a round. Raise it with any
// change to that, so that old rounds are not combined with new ones.
const floorVersion = 5

// Floor is [floor.Run], going on from the rounds that are stored; it sets the options Done,
// Mine, Finished and Cache. The steps of the search and of the preparation are stored too, so the
// points of a curve share one search, and so do later runs and shards that can read them.
//
// Shards take rounds in turn. With a number of rounds they share out exactly those.
// Otherwise each shard has the whole budget, and aims for the spread by itself.
func (c *Campaign) Floor(ctx context.Context, on *device.Set, subject *code.Code, ch channel.Channel, o floor.Options) (floor.Estimate, error) {
	place := c.placeOf(subject)
	o.Done, o.Finished, o.Cache, o.Effort = nil, nil, nil, cmp.Or(o.Effort, 1)
	o.Mine = func(round int) bool { return place.Shard.HasRound(uint64(round)) }
	if place.File == nil {
		o.Cache = c.steps
		return floor.Run(ctx, on, subject, ch, o)
	}
	task, err := floorTask(subject, ch, o, place.Source)
	if err != nil {
		return floor.Estimate{}, err
	}
	point := storedFloor{place, store.Row{Task: task, Started: time.Now().UTC(), Backend: on.Name(), Shard: place.Shard}}
	o.Cache = storedSteps{point, c.steps}
	rows, err := place.File.Cover(task.Key)
	if err != nil {
		return floor.Estimate{}, err
	}
	if o.Done, _, err = roundsOf(rows); err != nil {
		return floor.Estimate{}, err
	}
	for _, row := range rows {
		if o.Time > 0 && place.Shard.HasRound(row.First) {
			o.Time = max(o.Time-row.Elapsed, 1)
		}
	}
	all := slices.Clone(o.Done)
	o.Finished = func(r floor.Round) error {
		all = append(all, r)
		if r.Frames != all[0].Frames {
			return errMixedRounds
		}
		return point.addRound(r, o.Effort)
	}
	e, err := floor.Run(ctx, on, subject, ch, o)
	if e.Rounds == 0 || errors.Is(err, errMixedRounds) {
		return e, err
	}
	// A run counts the first so many of the rounds that it has.
	slices.SortFunc(all, func(a, b floor.Round) int { return cmp.Compare(a.Number, b.Number) })
	found := findingsOf(e, all[:e.Rounds])
	if o.Time > 0 && o.Rounds == 0 && len(o.Done) > 0 { // stored rounds cost no time, so all of them count
		e.Total = floor.Combine(all)
		e.SectorRates = e.PerSector(ch, o.SectorBytes)
		e.Warnings = append(e.Warnings, found.Warnings...)
	}
	return e, cmp.Or(point.addFindings(found, e.Rounds), err)
}

func floorTask(subject *code.Code, ch channel.Channel, o floor.Options, source []string) (store.Task, error) {
	t := plan.Task{Code: subject, Channel: ch, Decoder: o.Decoder, Seed: o.Seed, InformationOnly: o.InformationOnly}
	p, err := plan.New(t)
	if err != nil {
		return store.Task{}, err
	}
	task := store.NewTask(t, p, cmp.Or(o.SectorBytes, 512))
	// The key takes every option but those that say which rounds to run, or how to report them.
	o.Spread, o.Time, o.Rounds, o.SectorBytes, o.Mine, o.Progress, o.PrepareOnly = 0, 0, 0, 0, nil, nil, false
	o.Decoder, _ = o.Decoder.Resolve() // the plan shows that they are sound
	task.Identify(p, fmt.Sprint("floor ", floorVersion, " ", store.Digest(o)), source)
	return task, nil
}

// A storedFloor writes the rows of one point.
type storedFloor struct {
	store.Place
	template store.Row
}

func (s storedFloor) row(kind store.Kind, key string, span store.Span, record floorRecord) (row store.Row, err error) {
	row = s.template
	row.Kind, row.Key, row.Span = kind, key, span
	record.Version = floorVersion
	row.Floor, err = json.Marshal(record)
	return row, err
}

func (s storedFloor) addRound(r floor.Round, effort float64) error {
	row, err := s.row(store.Floor, s.template.Key, store.Span{First: uint64(r.Number), End: uint64(r.Number) + 1}, floorRecord{Round: &r, Effort: effort})
	if err != nil {
		return err
	}
	row.Elapsed = time.Duration(r.Seconds * float64(time.Second))
	return s.File.Append([]store.Row{row})
}

// addFindings spans the rounds behind them, so that a cover is the best founded ones.
func (s storedFloor) addFindings(f findings, rounds int) error {
	key := findingsKey(s.template.Key)
	stored, err := s.File.Cover(key)
	nothingToSay := f.Search == nil && len(f.Warnings) == 0
	saidAlready := len(stored) > 0 && stored[0].End >= uint64(rounds)
	if err != nil || nothingToSay || saidAlready {
		return err
	}
	row, err := s.row(store.Findings, key, store.Span{End: uint64(rounds)}, floorRecord{Findings: &f})
	if err != nil {
		return err
	}
	return s.File.Append([]store.Row{row})
}

func findingsKey(key string) string { return key + "f" }

// A floorRecord is what a row of a floor estimate holds: a round, the findings, or a piece of a step.
type floorRecord struct {
	Version  int          `json:"version,omitempty"` // floorVersion; the first release gave none
	Piece    *piece       `json:"piece,omitempty"`
	Effort   float64      `json:"effort,omitempty"`
	Round    *floor.Round `json:"round,omitempty"`
	Findings *findings    `json:"findings,omitempty"`
}

// findings are what an estimate says that its rounds do not. The shares of its classes
// are of the sets' part alone, as the whole changes with more rounds.
type findings struct {
	Classes  []floor.Class `json:"sets"`
	Search   *floor.Search `json:"search,omitempty"`
	Warnings []string      `json:"warnings,omitempty"`
}

func findingsOf(e floor.Estimate, rounds []floor.Round) findings {
	const most = 20 // a spreadsheet's cell holds 32,767 characters
	f := findings{Classes: slices.Clone(e.Classes[:min(len(e.Classes), most)]), Search: e.Search}
	ofRounds := floor.Combine(rounds).Warnings
	f.Warnings = slices.DeleteFunc(slices.Clone(e.Warnings), func(warning string) bool { return slices.Contains(ofRounds, warning) })
	if share := setsShare(e.Total); share > 0 {
		for i := range f.Classes {
			f.Classes[i].Share /= share
		}
	}
	return f
}

func setsShare(t floor.Total) float64 {
	if i := slices.IndexFunc(t.Parts, func(p floor.Part) bool { return p.Method == floor.Sets }); i >= 0 {
		return t.Parts[i].Share
	}
	return 0
}

var errMixedRounds = errors.New("the rounds of a floor estimate were prepared in different ways, as by different versions of scldpc, and cannot be combined; use another results file")

func recordOf(row store.Row, kind store.Kind) (record floorRecord, err error) {
	err = json.Unmarshal(row.Floor, &record)
	var whole bool
	switch row.Kind {
	case store.Floor:
		whole = record.Round != nil && uint64(record.Round.Number) == row.First
	case store.Findings:
		whole = record.Findings != nil
	case store.Step:
		whole = record.Piece != nil
	case store.Simulate: // it has no such record
	}
	if err != nil || row.Kind != kind || !whole {
		return record, fmt.Errorf("%s: the row's record is damaged; delete the line", row.Origin())
	}
	return record, nil
}

func roundsOf(rows []store.Row) (rounds []floor.Round, effort float64, err error) {
	for _, row := range rows {
		record, err := recordOf(row, store.Floor)
		if err != nil {
			return nil, 0, err
		}
		record.Round.FirstRelease = record.Version == 0
		rounds, effort = append(rounds, *record.Round), record.Effort
		if record.Round.Frames != rounds[0].Frames {
			return nil, 0, fmt.Errorf("%s: %w", row.Origin(), errMixedRounds)
		}
	}
	return rounds, effort, nil
}

// estimate combines a task's rounds, and adds the findings if there are any.
func estimate(task store.Task, rows, found []store.Row, note func(string)) (floor.Estimate, error) {
	rounds, effort, err := roundsOf(rows)
	if err != nil {
		return floor.Estimate{}, err
	}
	if rounds[0].FirstRelease && rounds[0].Frames == 0 {
		note(fmt.Sprintf("the floor of %s at %g is from an earlier scldpc, whose search could miss most of a FER with no warning; run it again", task.Code, task.Channel.At))
	}
	p := store.Sum(rows).Point(task)
	e := floor.Estimate{
		Code: p.Code, Channel: p.Channel, At: p.At, Setup: p.Setup, SNR: p.SNR, Estimated: rounds[0].Frames == 0, Total: floor.Combine(rounds), Classes: []floor.Class{},
		Backend: p.Backend, Decoder: p.Decoder, Count: p.Count, Seed: p.Seed, Effort: effort,
	}
	e.SectorRates = e.PerSector(task.Channel, task.SectorBytes)
	if len(found) == 0 {
		return e, nil
	}
	record, err := recordOf(found[0], store.Findings)
	if err != nil {
		return e, err
	}
	e.Search, e.Warnings = record.Findings.Search, append(e.Warnings, record.Findings.Warnings...)
	for _, class := range record.Findings.Classes {
		class.Share *= setsShare(e.Total)
		e.Classes = append(e.Classes, class)
	}
	return e, nil
}
