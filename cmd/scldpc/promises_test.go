package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

// The tests here hold the command to what the released one accepted, printed and stored.

const released = "testdata/released"

func releasedLines(t *testing.T, name string) []string {
	text, err := os.ReadFile(filepath.Join(released, name))
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(string(text)), "\n")
}

func copyOfReleased(t *testing.T) string {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(released)); err != nil {
		t.Fatal(err)
	}
	return folder
}

// printedBy runs a command with --json in a folder, and returns the objects that it prints.
func printedBy(t *testing.T, folder, line string) (objects []any) {
	var notes strings.Builder
	command := exec.CommandContext(t.Context(), "scldpc", slices.Insert(strings.Fields(line), 1, "--json")...)
	command.Dir, command.Stderr = folder, &notes
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v: %s", line, err, &notes)
	}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var object any
		if err := decoder.Decode(&object); err != nil {
			t.Fatalf("%s: %v", line, err)
		}
		objects = append(objects, object)
	}
	return objects
}

// losses lists what want has and got lacks. More keys and longer lists lose nothing.
func losses(path string, want, got any) (lost []string) {
	switch want := want.(type) {
	case nil:
	case map[string]any:
		object, _ := got.(map[string]any)
		for key, value := range want {
			if _, ok := object[key]; !ok {
				lost = append(lost, path+"."+key+" is missing")
				continue
			}
			lost = append(lost, losses(path+"."+key, value, object[key])...)
		}
	case []any:
		list, _ := got.([]any)
		if len(list) < len(want) {
			return []string{fmt.Sprintf("%s has %d items, not %d", path, len(list), len(want))}
		}
		for i := range want {
			lost = append(lost, losses(fmt.Sprintf("%s[%d]", path, i), want[i], list[i])...)
		}
	case float64:
		// Architectures differ in the last bits of exp and log.
		if number, ok := got.(float64); !ok || math.Abs(number-want) > 1e-6*math.Abs(want) {
			lost = append(lost, fmt.Sprintf("%s is %v, not %v", path, got, want))
		}
	default:
		if got != want {
			lost = append(lost, fmt.Sprintf("%s is %v, not %v", path, got, want))
		}
	}
	return lost
}

// withReleasedRule takes the step that the manual gives for repeating a run of the release, whose
// default was min-sum on codes where it is now sum-product.
func withReleasedRule(command string) string {
	decodes := regexp.MustCompile(`^(simulate|floor|replay) `)
	keepsItsRule := regexp.MustCompile(`--decoder|--scale|--offset|--channel mr| gf\d|\.csv`)
	if !decodes.MatchString(command) || keepsItsRule.MatchString(command) {
		return command
	}
	return command + " --decoder min-sum"
}

func TestReleasedFlagsAreStillThere(t *testing.T) {
	app := newApp()
	for _, line := range releasedLines(t, "flags.txt") {
		words := strings.Fields(line)
		command := app.Command(words[0])
		if command == nil {
			t.Errorf("the command %s is gone", words[0])
			continue
		}
		for _, name := range words[1:] {
			if !slices.ContainsFunc(command.Flags, func(f cli.Flag) bool { return slices.Contains(f.Names(), name) }) {
				t.Errorf("%s has lost --%s", words[0], name)
			}
		}
	}
}

func TestReleasedFilesAndCommandsPrintAllThatTheyDid(t *testing.T) {
	folder := copyOfReleased(t)
	for _, line := range releasedLines(t, "printed.jsonl") {
		var want struct {
			Command string
			Printed []any
		}
		if err := json.Unmarshal([]byte(line), &want); err != nil {
			t.Fatal(err)
		}
		for _, loss := range losses("", want.Printed, printedBy(t, folder, withReleasedRule(want.Command))) {
			t.Errorf("%s: %s", want.Command, loss)
		}
	}
}

func TestReleasedFloorsPlotAndAreNotAddedToNewOnes(t *testing.T) {
	const command = "floor chain.json --at 8 --effort 0.001 --rounds 3"
	if !slices.Contains(releasedLines(t, "stored.txt"), command) {
		t.Fatal("the release did not run this command")
	}
	folder := copyOfReleased(t)
	before := printedBy(t, folder, "merge rates.csv")
	printedBy(t, folder, withReleasedRule(command)+" --out rates.csv")
	after := printedBy(t, folder, "merge rates.csv")
	if len(after) != len(before)+1 {
		t.Errorf("the file had %d points, and now has %d", len(before), len(after))
	}
	for _, loss := range losses("", before, after) {
		t.Error(loss)
	}

	var rows []string
	for i, line := range releasedLines(t, "rates.csv") {
		if i == 0 || strings.HasPrefix(line, "scldpc-1,floor,chain,awgn,") {
			rows = append(rows, line+"\n")
		}
	}
	if err := os.WriteFile(filepath.Join(folder, "old.csv"), []byte(strings.Join(rows, "")), 0o600); err != nil {
		t.Fatal(err)
	}
	plot := exec.CommandContext(t.Context(), "scldpc", "plot", "old.csv", "-o", "old.svg")
	plot.Dir = folder
	if said, err := plot.CombinedOutput(); err != nil || !strings.Contains(string(said), "from an earlier scldpc") {
		t.Errorf("plot said %q, %v", said, err)
	}
}

func TestReleasedSimulationsResumeWithNothingLeftToDo(t *testing.T) {
	folder := copyOfReleased(t)
	for _, line := range releasedLines(t, "stored.txt") {
		if strings.HasPrefix(line, "simulate") {
			printedBy(t, folder, withReleasedRule(line)+" --out rates.csv")
		}
	}
	after, err := os.ReadFile(filepath.Join(folder, "rates.csv"))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := bytes.Count(after, []byte("\n")), len(releasedLines(t, "rates.csv")); got != want {
		t.Errorf("the file went from %d lines to %d, so some stored frames were run again", want, got)
	}
}
