package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// shortRuns stands in for scldpc in the manual's examples. It cuts the long commands short,
// keeps submit from a queue, and has the commands that want a card or minutes show their
// help, which still checks their flags.
const shortRuns = `set -e
I=0
scldpc() {
	case "$*" in
	simulate*) command scldpc "$@" --time 20ms ;;
	floor*) command scldpc "$@" --effort 0.0001 --rounds 1 --iterations 3 ;;
	*--distance*) command scldpc "$@" --time 100ms ;;
	design*--for*) command scldpc "$@" --help ;;
	design*) command scldpc "$@" --effort 0.01 ;;
	submit*) shift; command scldpc submit --dry-run "$@" ;;
	demo* | *--test*) command scldpc "$@" --help ;;
	*) command scldpc "$@" ;;
	esac
}
with_card() { command scldpc "$@" --help; }
`

// usersFiles makes the files that the examples suppose their reader to have.
const usersFiles = `
printf '0,1,2,0\n2,0,1,1\n' > partition.csv
printf '0,0,0,0\n0,1,3,7\n' > lifting.csv
printf '0 1 2 -1 5 0\n3 -1 7 0 9 4\n' > base-graph.txt
command scldpc convert base-graph.txt code.alist --z 24
command scldpc convert code.alist gf64.alist --field 64
cp code.alist wimax.alist
cp code.alist yours.alist
awk 'BEGIN { for (i = 0; i < 42; i++) print i, i % 10, "1 2 3 4 5 6", i, "8\n", 10 + i, "0 0 0 0 0 0 0 0" }' > bg2.csv
printf 'B0\n1 1\nB1\n1 1\nB2\n1 1\n' > three-six.txt
printf '1 2 0 0 0\n0 3 1 1 1\n0 1 2 1 2\n' > ar4ja.txt
printf '0 197 630\n1 224 414\n' > addresses.txt
awk 'BEGIN { for (i = 0; i < 96; i++) printf "%d ", i % 2; print "" }' > bits.txt
awk 'BEGIN { for (i = 1; i < 144; i++) printf "2.5,"; print -1 }' > llrs.csv
`

var (
	fencedBlock = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	madeFile    = regexp.MustCompile(`(?m)^printf .*\n`)
	ourCommand  = regexp.MustCompile(`(?m)^(scldpc|go run \./cmd/scldpc|bin/scldpc) ((?:.*\\\n)*.*)$`)
)

func manualPages(t *testing.T) map[string]string {
	paths, _ := filepath.Glob("../../docs/*.md")
	pages := map[string]string{}
	for _, path := range append(paths, "../../README.md") {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[filepath.Clean(path)] = strings.ReplaceAll(string(text), "\r\n", "\n")
	}
	return pages
}

// Each page's sh blocks run in order, in a folder of the page's own. A console block is one
// command, and what it must print.
func TestTheManualsCommandsRun(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the examples need a POSIX shell")
	}
	commands := 0
	for path, text := range manualPages(t) {
		script, shown := "", map[string]string{}
		for _, block := range fencedBlock.FindAllStringSubmatch(text, -1) {
			switch block[1] {
			case "console":
				command, output, _ := strings.Cut(strings.TrimPrefix(block[2], "$ "), "\n")
				shown[command] = output
			case "sh":
				script += strings.Join(madeFile.FindAllString(block[2], -1), "")
				for _, command := range ourCommand.FindAllStringSubmatch(block[2], -1) {
					program := "scldpc"
					if command[1] == "bin/scldpc" {
						program = "with_card"
					}
					commands++
					if !strings.Contains(command[2], "| source") { // that is for fish
						script += program + " " + command[2] + "\n"
					}
				}
			}
		}
		if script == "" && len(shown) == 0 {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir()
			shell(t, folder, usersFiles+"set -v\n"+script)
			for command, want := range shown {
				if got := shell(t, folder, "command "+command); got != want {
					t.Errorf("%s prints\n%s\nand the manual shows\n%s", command, got, want)
				}
			}
		})
	}
	if commands < 50 {
		t.Errorf("found only %d commands in the manual", commands)
	}
}

func shell(t *testing.T, folder, script string) string {
	var notes strings.Builder
	command := exec.CommandContext(t.Context(), "sh")
	command.Dir, command.Stdin, command.Stderr = folder, strings.NewReader(shortRuns+script), &notes
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%v after\n%s", err, notes.String())
	}
	return string(out)
}

func anchor(heading string) string {
	return strings.ReplaceAll(regexp.MustCompile(`[^\pL\pN _-]`).ReplaceAllString(strings.ToLower(heading), ""), " ", "-")
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	link, heading := regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`), regexp.MustCompile(`(?m)^#+ (.*)$`)
	pages := manualPages(t)
	for path, text := range pages {
		for _, found := range link.FindAllStringSubmatch(fencedBlock.ReplaceAllString(text, ""), -1) {
			target := path
			if found[1] != "" {
				target = filepath.Join(filepath.Dir(path), found[1])
			}
			named := func(h []string) bool { return anchor(h[1]) == found[2] }
			if _, err := os.Stat(target); err != nil || found[2] != "" && !slices.ContainsFunc(heading.FindAllStringSubmatch(pages[target], -1), named) {
				t.Errorf("%s links to %s, which is not there", path, found[0][1:])
			}
		}
	}
}
