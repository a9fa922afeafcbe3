package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"
)

const olderTitle = "Beside an older scldpc"

// A pairedJob is the same frames for both executables.
type pairedJob struct {
	name, flags string
	frames      int // for each second that a run is meant to take
}

func pairedJobs() []pairedJob {
	return []pairedJob{
		{"window", "bsc-gd-4-24 --window 14 --at 3.4", 1024},
		{"FFT-QSPA", "nlm-gd-4-24 --channel flash --at 0.021", 384},
		{"recording", "mr-gd-4-20 --channel mr --at 14.4", 2048},
	}
}

// counts are what two executables must agree on.
type counts struct {
	Frames      uint64  `json:"frames"`
	FrameErrors uint64  `json:"frame_errors"`
	BitErrors   uint64  `json:"bit_errors"`
	Iterations  float64 `json:"iterations"`
}

// A timedRun is a run's counts, and the processor's time for one of its frames.
type timedRun struct {
	counts
	perFrame time.Duration
}

// timeJob leaves out the time to start, which it takes from a run of one iteration of one frame.
func timeJob(ctx context.Context, scldpc string, job pairedJob, frames, seed int) (run timedRun, err error) {
	simulate := func(more ...string) (time.Duration, error) {
		fixed := []string{"--backend", "cpu", "--threads", "1", "--errors", "0", "--seed", strconv.Itoa(seed), "--json"}
		command := exec.CommandContext(ctx, scldpc, slices.Concat([]string{"simulate"}, strings.Fields(job.flags), fixed, more)...)
		var complaint strings.Builder
		command.Stderr = &complaint
		line, err := command.Output()
		if err != nil {
			return 0, fmt.Errorf("running %s: %w\n%s", scldpc, err, strings.TrimSpace(complaint.String()))
		}
		return command.ProcessState.UserTime() + command.ProcessState.SystemTime(), json.Unmarshal(line, &run.counts)
	}
	start, err := simulate("--frames", "1", "--iterations", "1")
	if err != nil {
		return run, err
	}
	whole, err := simulate("--frames", strconv.Itoa(frames))
	run.perFrame = (whole - start) / time.Duration(frames)
	return run, err
}

// pairedTable has the two executables take turns on each job that o.only matches. It is empty if
// there is none. With no older executable, it times ours alone.
func pairedTable(ctx context.Context, o options, older string) (string, error) {
	cells := [][]string{{"job", "scldpc simulate", "ms a frame"}}
	if older != "" {
		cells[0] = append(cells[0], "older", "ratio", "least", "most", "counts")
	}
	for _, job := range pairedJobs() {
		if !o.only.MatchString(olderTitle + " " + job.name) {
			continue
		}
		var ours, theirs []timedRun
		for seed := 1; seed <= o.rounds; seed++ {
			run, err := timeJob(ctx, o.scldpc, job, job.frames*o.seconds, seed)
			ours = append(ours, run)
			if err == nil && older != "" {
				run, err = timeJob(ctx, older, job, job.frames*o.seconds, seed)
				theirs = append(theirs, run)
			}
			if err != nil {
				return "", fmt.Errorf("%s: %w", job.name, err)
			}
		}
		cells = append(cells, append([]string{job.name, job.flags}, compare(ours, theirs)...))
	}
	if len(cells) == 1 {
		return "", nil
	}
	return table(olderTitle, cells), nil
}

// compare returns the median times, the median and the range of the pairs' ratios, and whether
// their counts agree. Without their runs, it returns our time alone.
func compare(ours, theirs []timedRun) []string {
	milliseconds := func(runs []timedRun) string {
		var times []float64
		for _, run := range runs {
			times = append(times, run.perFrame.Seconds()*1000)
		}
		return fmt.Sprintf("%.3g", median(times))
	}
	if len(theirs) == 0 {
		return []string{milliseconds(ours)}
	}
	var ratios []float64
	verdict := "same"
	for i, run := range ours {
		ratios = append(ratios, float64(theirs[i].perFrame)/float64(run.perFrame))
		if run.counts != theirs[i].counts {
			verdict = "DIFFERENT"
		}
	}
	ratio := func(r float64) string { return fmt.Sprintf("%.1f", r) }
	return []string{milliseconds(ours), milliseconds(theirs), ratio(median(ratios)), ratio(slices.Min(ratios)), ratio(slices.Max(ratios)), verdict}
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
