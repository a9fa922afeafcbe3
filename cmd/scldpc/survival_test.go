//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/scldpc/scldpc/host/campaign"
	"github.com/scldpc/scldpc/host/results"
)

func simulateCommandLine(more ...string) *exec.Cmd {
	return exec.Command("scldpc", append([]string{"simulate", "mr-gd-4-20", "--at", "2.8", "--json"}, more...)...)
}

// countsIn returns the point that a command printed, without its times.
func countsIn(t *testing.T, output []byte) string {
	t.Helper()
	var p results.Point
	if err := json.Unmarshal(output, &p); err != nil {
		t.Fatalf("%v in %q", err, output)
	}
	return fmt.Sprint(p.Frames, p.FrameErrors, p.BitErrors, p.BERHigh, p.Iterations)
}

func countsOf(t *testing.T, command *exec.Cmd) string {
	t.Helper()
	var notes bytes.Buffer
	command.Stderr = &notes
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", command.Args, err, &notes)
	}
	return countsIn(t, output)
}

func storedPoint(t *testing.T, path string) results.Point {
	t.Helper()
	stored, err := campaign.Read([]string{path}, nil)
	if err != nil && !os.IsNotExist(err) {
		t.Fatal(err)
	}
	return append(stored.Simulated, results.Point{})[0]
}

func TestFiftyKillsEndWithTheCountsOfAnUnbrokenRun(t *testing.T) {
	out := filepath.Join(t.TempDir(), "rates.csv")
	random := rand.New(rand.NewPCG(1, 2))
	var kept results.Point
	for kill := range 50 {
		command := simulateCommandLine("--errors", "0", "--threads", "1", "--out", out)
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		// Some kills wait for a new row, so that work is stored however slow the machine is.
		for deadline := time.Now().Add(time.Minute); kill%5 == 4 && storedPoint(t, out).Frames == kept.Frames && time.Now().Before(deadline); {
			time.Sleep(10 * time.Millisecond)
		}
		time.Sleep(time.Duration(random.Int64N(int64(120 * time.Millisecond))))
		if err := command.Process.Kill(); err != nil || command.Wait() == nil || command.ProcessState.Exited() {
			t.Fatalf("the run did not last until kill %d: %v, %v", kill, err, command.ProcessState)
		}
		now := storedPoint(t, out)
		if now.Frames < kept.Frames || kill%5 == 4 && now.Frames == kept.Frames {
			t.Fatalf("kill %d left %d frames, after %d", kill, now.Frames, kept.Frames)
		}
		kept = now
	}
	limit := fmt.Sprint("--errors=", kept.FrameErrors+10)
	want := countsOf(t, simulateCommandLine(limit))
	if resumed := countsOf(t, simulateCommandLine(limit, "--out", out)); resumed != want {
		t.Errorf("the resumed run has %s, and the unbroken one %s", resumed, want)
	}
	if stored := countsOf(t, exec.Command("scldpc", "merge", out, "--json")); stored != want {
		t.Errorf("the file has %s, and the unbroken run %s", stored, want)
	}
}

func TestAFullDiskLosesNothingStored(t *testing.T) {
	out := filepath.Join(t.TempDir(), "rates.csv")
	countsOf(t, simulateCommandLine("--errors", "3", "--out", out))
	before := storedPoint(t, out)
	// A limit on the size of files fails a write halfway, as a full disk does.
	full := func(args ...string) string {
		command := exec.Command("sh", append([]string{"-c", `ulimit -f 4; exec "$@"`, "sh"}, args...)...)
		output, _ := command.CombinedOutput()
		if command.ProcessState.ExitCode() != exitFailure {
			t.Fatalf("%v ended with %v: %s", args, command.ProcessState, output)
		}
		return string(output)
	}
	if said := full(simulateCommandLine("--errors", "0", "--out", out).Args...); !strings.Contains(said, "cannot store results") {
		t.Errorf("it said %s", said)
	}
	other := filepath.Join(t.TempDir(), "shard.csv")
	countsOf(t, simulateCommandLine("--frames", "200", "--seed", "2", "--shard", "0/2", "--out", other))
	full("scldpc", "merge", other, "-o", out)
	after := storedPoint(t, out)
	if text, _ := os.ReadFile(out); after.Frames < before.Frames || !bytes.HasSuffix(text, []byte("\n")) {
		t.Errorf("%d frames were stored, and now the file is\n%s", before.Frames, text)
	}
	limit := fmt.Sprint("--errors=", after.FrameErrors+10)
	if got, want := countsOf(t, simulateCommandLine(limit, "--out", out)), countsOf(t, simulateCommandLine(limit)); got != want {
		t.Errorf("the resumed run has %s, and the unbroken one %s", got, want)
	}
}

func TestProcessesShareAFile(t *testing.T) {
	const frames = "--frames=12000"
	want := countsOf(t, simulateCommandLine("--errors=0", frames))
	for _, shards := range [][]string{{"0/1", "0/1"}, {"0/3", "1/3", "2/3"}, {"0/2", "0/1", "2/3"}} {
		out := filepath.Join(t.TempDir(), "rates.csv")
		var commands []*exec.Cmd
		for i, shard := range shards {
			commands = append(commands, simulateCommandLine("--errors=0", frames, "--shard", shard, "--out", out))
			if err := commands[i].Start(); err != nil {
				t.Fatal(err)
			}
		}
		for _, command := range commands {
			if err := command.Wait(); err != nil {
				t.Error(err)
			}
		}
		if got := countsOf(t, exec.Command("scldpc", "merge", out, "--json")); got != want {
			t.Errorf("shards %v stored %s, where one run has %s", shards, got, want)
		}
	}
}
