package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"
	"strconv"

	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/kernels"
)

// A result is one run, or several pooled.
type result struct {
	Mbps        float64 `json:"mbps"` // coded
	Frames      uint64  `json:"frames"`
	FrameErrors uint64  `json:"frame_errors"`
}

// pool adds up the counts of runs, and takes their median speed.
func pool(runs []result) (total result) {
	speeds := make([]float64, len(runs))
	for i, r := range runs {
		speeds[i], total.Frames, total.FrameErrors = r.Mbps, total.Frames+r.Frames, total.FrameErrors+r.FrameErrors
	}
	total.Mbps = median(speeds)
	return total
}

// An entrant is a program built for an instruction set, with what it scored.
type entrant struct {
	simd string
	result
}

// A row sets one of our instruction sets against the peer's build that it must beat.
type row struct {
	point
	ours   entrant
	theirs *entrant
}

type race struct {
	options
	folder string
	peers  []aff3ct
}

// measure lets the programs take turns, so that a slow spell of the machine hits them all.
func (r race) measure(ctx context.Context, p point) ([]row, error) {
	c, err := makeCode(p.code)
	if err != nil {
		return nil, err
	}
	ourFile, theirFile := filepath.Join(r.folder, "code.json"), filepath.Join(r.folder, "code.alist")
	if err := codefile.Save(ourFile, c, ""); err != nil {
		return nil, err
	}
	sets, peers := p.widths.of(kernels.InstructionSets()), r.peers
	if p.decoder == nil {
		peers = nil
	} else if err := codefile.Save(theirFile, c, ""); err != nil {
		return nil, err
	}

	ourRuns, theirRuns := make([][]result, len(sets)), make([][]result, len(peers))
	for seed := 1; seed <= r.rounds; seed++ {
		for i, simd := range sets {
			run, err := r.simulate(ctx, p, ourFile, simd, seed)
			if err != nil {
				return nil, err
			}
			ourRuns[i] = append(ourRuns[i], run)
		}
		for i, peer := range peers {
			run, err := peer.simulate(ctx, p, theirFile, c.Rate(), r.seconds, seed)
			if err != nil {
				return nil, err
			}
			theirRuns[i] = append(theirRuns[i], run)
		}
	}

	var theirs []entrant
	for i, peer := range peers {
		theirs = append(theirs, entrant{peer.simd, pool(theirRuns[i])})
	}
	rows := make([]row, len(sets))
	for i, simd := range sets {
		rows[i] = row{p, entrant{simd, pool(ourRuns[i])}, rival(theirs, simd, i == 0)}
	}
	return rows, nil
}

// of picks from a list that is widest first and ends with plain Go.
func (w widths) of(sets []string) []string {
	switch {
	case w == plainGo:
		return sets[len(sets)-1:]
	case w == widest || len(sets) == 1:
		return sets[:1]
	}
	return sets[:len(sets)-1]
}

// rival returns the peer's fastest build for our widest set, and otherwise its fastest
// build for the same set, if it has one.
func rival(theirs []entrant, simd string, isWidest bool) (best *entrant) {
	for i, e := range theirs {
		if (isWidest || e.simd == simd) && (best == nil || e.Mbps > best.Mbps) {
			best = &theirs[i]
		}
	}
	return best
}

func (r race) simulate(ctx context.Context, p point, file, simd string, seed int) (run result, err error) {
	args := append([]string{
		"simulate", file, "--at", fmt.Sprint(p.at), "--backend", "cpu", "--simd", simd, "--threads", strconv.Itoa(cmp.Or(p.threads, 1)),
		"--errors", "0", "--time", fmt.Sprint(r.seconds, "s"), "--seed", strconv.Itoa(seed), "--json",
	}, p.flags...)
	if p.bsc {
		args = append(args, "--channel", "bsc")
	}
	line, err := execute(ctx, r.scldpc, args...)
	if err != nil {
		return run, err
	}
	return run, json.Unmarshal(line, &run)
}

// execute returns a program's standard output, or an error with what it complained of.
func execute(ctx context.Context, path string, args ...string) ([]byte, error) {
	var complaint bytes.Buffer
	command := exec.CommandContext(ctx, path, args...)
	command.Stderr = &complaint
	out, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("running %s: %w\n%s", path, cmp.Or(ctx.Err(), err), bytes.TrimSpace(complaint.Bytes()))
	}
	return out, nil
}
