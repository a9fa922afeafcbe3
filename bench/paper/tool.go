package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/google/renameio/v2/maybe"
)

// answerFolder holds what finished commands printed. The results file alone would resume a
// run, but every design and every floor's search would be done again.
const answerFolder = "answers"

// A tool runs scldpc in the output folder.
type tool struct {
	program string
	build   [sha256.Size]byte // of the program, so that no other build's answers are used
	folder  string
	threads int // 0 for all
	log     io.Writer
}

func newTool(program, folder string, threads int, log io.Writer) (*tool, error) {
	program, err := exec.LookPath(program)
	if err == nil {
		program, err = filepath.Abs(program)
	}
	if err != nil {
		return nil, fmt.Errorf("%w; run make build, or name the program with -scldpc", err)
	}
	binary, err := os.ReadFile(program)
	if err != nil {
		return nil, err
	}
	t := &tool{program, sha256.Sum256(binary), folder, threads, log}
	return t, os.MkdirAll(t.path(answerFolder), 0o777)
}

func (t *tool) path(names ...string) string { return filepath.Join(t.folder, filepath.Join(names...)) }

// run returns what a command prints. Its notes are shown only if it fails.
func (t *tool) run(ctx context.Context, args ...string) ([]byte, error) {
	line := "scldpc " + strings.Join(args, " ")
	if _, err := fmt.Fprintln(t.log, line); err != nil {
		return nil, err
	}
	var notes bytes.Buffer
	cmd := exec.CommandContext(ctx, t.program, args...)
	cmd.Dir, cmd.Stderr, cmd.WaitDelay = t.folder, &notes, 10*time.Second
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) } // so that it stores what it has
	printed, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", line, err, bytes.TrimSpace(notes.Bytes()))
	}
	return printed, nil
}

// ask returns the one JSON object that a command prints, running it unless it has run before.
func ask[Answer counts | point](ctx context.Context, t *tool, line string) (answer Answer, err error) {
	args := strings.Fields(line)
	printed, err := os.ReadFile(t.answerFile(args))
	if err != nil {
		extra := []string{"--json"}
		if t.threads > 0 {
			extra = append(extra, "--threads", strconv.Itoa(t.threads))
		}
		if printed, err = t.run(ctx, slices.Concat(args, extra)...); err != nil {
			return answer, err
		}
		if err := maybe.WriteFile(t.answerFile(args), printed, 0o666); err != nil {
			return answer, err
		}
	}
	if err := json.Unmarshal(printed, &answer); err != nil {
		return answer, fmt.Errorf("%s, the answer to scldpc %s, is damaged; delete it: %w", t.answerFile(args), line, err)
	}
	return answer, nil
}

// answerFile is named after the build, the command, and the code files that it names as they
// now stand. So a command runs again if a file that it read or wrote has changed or gone.
func (t *tool) answerFile(args []string) string {
	key := slices.Clone(t.build[:])
	for _, arg := range args {
		var file []byte
		if filepath.Ext(arg) == ".json" {
			file, _ = os.ReadFile(t.path(arg)) // a missing file counts as empty
		}
		key = fmt.Appendf(key, "%q%q", arg, file)
	}
	sum := sha256.Sum256(key)
	return t.path(answerFolder, fmt.Sprintf("%x.json", sum[:12]))
}
