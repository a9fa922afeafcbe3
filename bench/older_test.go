package main

import (
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestPairsGiveTheMedianRatio(t *testing.T) {
	runs := func(milliseconds ...time.Duration) (all []timedRun) {
		for _, each := range milliseconds {
			all = append(all, timedRun{counts{Frames: 9}, each * time.Millisecond})
		}
		return all
	}
	if got, want := compare(runs(1, 4, 2), runs(9, 8, 6)), []string{"2", "8", "3.0", "2.0", "9.0", "same"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got, want := compare(runs(1, 4), nil), []string{"2.5"}; !slices.Equal(got, want) {
		t.Errorf("with no older executable, got %v, want %v", got, want)
	}
}

func TestAnOlderExecutableThatCountsOtherwiseIsShown(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the stand-ins are shell scripts")
	}
	answering := func(line string) string {
		path := filepath.Join(t.TempDir(), "scldpc")
		if err := os.WriteFile(path, []byte("#!/bin/sh\necho '"+line+"'\n"), 0o777); err != nil {
			t.Fatal(err)
		}
		return path
	}
	o := options{scldpc: answering(`{"frames":9,"bit_errors":2}`), rounds: 1, seconds: 1, only: regexp.MustCompile("older.*recording")}
	for older, verdict := range map[string]string{o.scldpc: "same", answering(`{"frames":9,"bit_errors":3}`): "DIFFERENT"} {
		if text := must(pairedTable(t.Context(), o, older)); !strings.Contains(text, verdict) || strings.Contains(text, "window") {
			t.Errorf("want recording alone, and %s, in\n%s", verdict, text)
		}
	}
	absent := filepath.Join(t.TempDir(), "absent")
	if _, err := pairedTable(t.Context(), o, absent); err == nil || !strings.Contains(err.Error(), "absent") {
		t.Errorf("a missing executable gives %v", err)
	}
}
