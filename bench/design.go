package main

import (
	"context"
	"encoding/json"
	"path/filepath"
	"strings"
	"time"
)

const designTitle = "Design"

// A timedDesign is one run of the design command, with its defaults and all threads.
type timedDesign struct {
	flags   string
	took    time.Duration
	Cycles6 uint64 `json:"cycles6"`
	Cycles8 uint64 `json:"cycles8"`
}

func timeDesigns(ctx context.Context, scldpc, folder string) ([]timedDesign, error) {
	designs := []timedDesign{
		{flags: "--gamma 3 --kappa 17 --memory 9 --z 7 --replicas 100"},
		{flags: "--gamma 4 --kappa 29 --memory 19 --z 29 --replicas 20"},
	}
	for i := range designs {
		d, start := &designs[i], time.Now()
		file := filepath.Join(folder, "design.json")
		line, err := execute(ctx, scldpc, append([]string{"design", "--json", "-o", file}, strings.Fields(d.flags)...)...)
		if err != nil {
			return nil, err
		}
		d.took = time.Since(start)
		if err := json.Unmarshal(line, d); err != nil {
			return nil, err
		}
	}
	return designs, nil
}
