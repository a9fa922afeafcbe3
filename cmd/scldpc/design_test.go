//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/scldpc/scldpc/host/codefile"
)

func TestInterruptSavesTheBestCodeSoFar(t *testing.T) {
	path := filepath.Join(t.TempDir(), "code.json")
	command := exec.Command("scldpc", append(strings.Fields("design --gamma 4 --kappa 17 --memory 4 --z 17 --replicas 10 --time 1h -o"), path)...)
	var output strings.Builder
	command.Stdout, command.Stderr = &output, &output
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	time.Sleep(time.Second)
	if err := command.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	if err := command.Wait(); command.ProcessState.ExitCode() != exitInterrupted {
		t.Errorf("the command ended with %v", err)
	}
	if !strings.Contains(output.String(), "best code so far") || !strings.Contains(output.String(), "cycles-8") {
		t.Errorf("it printed %q", output.String())
	}
	if c, err := codefile.Load(path, codefile.Options{}); err != nil || c.N() != 17*17*10 {
		t.Errorf("the file holds %v, %v", c, err)
	}
}
