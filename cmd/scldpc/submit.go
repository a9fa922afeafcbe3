package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/gpu"
	"github.com/scldpc/scldpc/host/device"
	"github.com/scldpc/scldpc/internal/campaigns/slurm"
)

func submitCommand() *cli.Command {
	const category = "Slurm:"
	return &cli.Command{
		Name:      "submit",
		Usage:     "run simulate or floor as a Slurm job array",
		ArgsUsage: "simulate|floor ARGUMENTS...",
		Description: `Splits the run into shards, and queues a job that merges them into the run's --out
(by default results.csv). Requeued tasks resume. Submitting again goes on from
all that is stored, with any number of shards. The options below come first.

   scldpc submit --shards 64 --cpus 16 --time 12:00:00 simulate gd-4-29 --at 2.9 --out rates.csv
   scldpc submit --shards 8 --partition gpu --gpus 1 --dry-run floor gd-4-29 --at 3 --rounds 400`,
		Flags: []cli.Flag{
			&cli.IntFlag{Name: "shards", Aliases: []string{"tasks"}, DefaultText: "required", Usage: "split the run into `N` tasks"},
			&cli.IntFlag{Name: "max-running", DefaultText: "all", Usage: "run at most `N` tasks at once"},
			&cli.StringFlag{Name: "program", DefaultText: "this one", Usage: "the `PATH` of scldpc on the nodes"},
			&cli.BoolFlag{Name: "dry-run", DisableDefaultText: true, Usage: "print the scripts and commands, and change nothing"},
			&cli.StringFlag{Category: category, Name: "partition", Aliases: []string{"p"}, Usage: "the `PARTITION`"},
			&cli.StringFlag{Category: category, Name: "account", Aliases: []string{"A"}, Usage: "the `ACCOUNT` to charge"},
			&cli.StringFlag{Category: category, Name: "time", Aliases: []string{"t"}, Usage: "each task's time `LIMIT`, such as 12:00:00, 2-0 or 90m"},
			&cli.IntFlag{Category: category, Name: "cpus", Aliases: []string{"cpus-per-task", "c"}, DefaultText: "1", Usage: "`N` CPUs for each task"},
			&cli.StringFlag{Category: category, Name: "gpus", Usage: "`[TYPE:]N` GPUs for each task, which then uses --backend cuda"},
			&cli.StringFlag{Category: category, Name: "mem", Usage: "each task's memory `SIZE`, such as 2G"},
			&cli.StringFlag{Category: category, Name: "name", Aliases: []string{"job-name"}, Value: "scldpc", Usage: "the job's `NAME`"},
			&cli.StringSliceFlag{Category: category, Name: "sbatch", KeepSpace: true, Usage: "give sbatch one more `OPTION`, such as --qos=low; the merge gets none that asks for GPUs, CPUs or whole nodes"},
			&cli.StringSliceFlag{Category: category, Name: "merge-sbatch", KeepSpace: true, Usage: "give it an `OPTION` for the merge job alone"},
			jsonFlag(),
		},
		Action: runSubmit,
	}
}

func runSubmit(c *cli.Context) error {
	job, err := slurmOptions(c)
	if err != nil {
		return err
	}
	if err := describeRun(c, &job); err != nil {
		return err
	}
	submission, err := slurm.Prepare(c.Context, job)
	if err != nil {
		return err
	}
	if c.Bool("dry-run") {
		_, err := fmt.Fprint(c.App.Writer, submission.DryRun())
		return err
	}
	queued, err := submission.Submit(c.Context, noter(c))
	if err != nil {
		return err
	}
	arrays := strings.Join(queued.Arrays, ",")
	report := map[string]string{"array_job": arrays, "merge_job": queued.Merge, "out": submission.Out, "folder": submission.Folder}
	rows := [][]string{{"array job", arrays}, {"merge job", queued.Merge}, {"results", submission.Out}, {"logs", submission.Folder}}
	if queued.Prepare != "" {
		report["prepare_job"] = queued.Prepare
		rows = slices.Insert(rows, 0, []string{"prepare job", queued.Prepare})
	}
	if queued.Cluster != "" {
		report["cluster"] = queued.Cluster
		rows = append(rows, []string{"cluster", queued.Cluster})
	}
	if c.Bool("json") {
		return printJSON(c.App.Writer, report)
	}
	return printTable(c.App.Writer, rows)
}

// checkCUDA refuses a program whose every task would fail for want of the CUDA backend.
func checkCUDA(c *cli.Context, program string) error {
	built := gpu.Built
	if c.IsSet("program") {
		said, err := exec.CommandContext(c.Context, program, "--version").Output()
		if err != nil {
			note(c, fmt.Sprintf("%s does not run here (%v), so whether it has the CUDA backend is not checked", program, err))
			return nil
		}
		built = strings.Contains(string(said), "with CUDA")
	}
	if built {
		return nil
	}
	err := fmt.Errorf("%s has no CUDA backend, so every task would fail; build one with make cuda, and submit with it or name it in --program", program)
	if c.Bool("dry-run") {
		note(c, err.Error())
		return nil
	}
	return err
}

func slurmOptions(c *cli.Context) (j slurm.Job, err error) {
	j = slurm.Job{Name: c.String("name"), Shards: c.Int("shards"), MaxRunning: c.Int("max-running"), Program: c.String("program")}
	if !c.IsSet("shards") {
		return j, usageError{errors.New("--shards is required, before the command to run; see scldpc submit --help")}
	}
	for _, name := range []string{"shards", "max-running", "cpus"} {
		if c.IsSet(name) && (c.Int(name) < 1 || c.Int(name) > 1_000_000) {
			return j, usageError{fmt.Errorf("--%s is %d; it must be between 1 and 1000000", name, c.Int(name))}
		}
	}
	add := func(options *[]string, flag, prefix string) {
		if c.IsSet(flag) {
			*options = append(*options, prefix+c.String(flag))
		}
	}
	add(&j.Options, "partition", "--partition=")
	add(&j.Options, "account", "--account=")
	add(&j.TaskOptions, "cpus", "--cpus-per-task=")
	add(&j.TaskOptions, "mem", "--mem=")
	if usesGPUs(c) {
		add(&j.TaskOptions, "gpus", "--gres=gpu:")
	}
	if c.IsSet("time") {
		limit, err := slurmTime(c.String("time"))
		if err != nil {
			return j, usageError{err}
		}
		j.Options = append(j.Options, "--time="+limit)
	}
	j.Options, j.MergeOptions = append(j.Options, c.StringSlice("sbatch")...), c.StringSlice("merge-sbatch")
	for _, option := range slices.Concat(j.Options, j.MergeOptions) {
		name, _, _ := strings.Cut(option, "=")
		if !strings.HasPrefix(name, "-") || strings.Contains(name, " ") {
			return j, usageError{fmt.Errorf("%q is not one option of sbatch; write each as in --sbatch=--qos=low", option)}
		}
	}
	if j.Program == "" {
		j.Program, err = os.Executable()
	}
	return j, err
}

func usesGPUs(c *cli.Context) bool { return c.IsSet("gpus") && c.String("gpus") != "0" }

var slurmTimeForm = regexp.MustCompile(`^((\d+-)?\d+(:\d+){0,2}|(?i:unlimited|infinite))$`)

// slurmTime takes a limit in Slurm's forms, or in that of every other --time.
func slurmTime(text string) (string, error) {
	if slurmTimeForm.MatchString(text) {
		return text, nil
	}
	limit, err := time.ParseDuration(text)
	if err != nil || limit <= 0 {
		return "", fmt.Errorf("--time is %q; write it as 12:00:00, as days-hours, or as 90m", text)
	}
	seconds := (limit + time.Second - 1) / time.Second
	return fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60), nil
}

// describeRun reads the command line that follows submit's options. It checks all that the
// command itself would, so that a slip shows now and not after hours in the queue.
func describeRun(c *cli.Context, j *slurm.Job) error {
	words := c.Args().Slice()
	if len(words) > 0 && filepath.Base(words[0]) == "scldpc" {
		words = words[1:]
	}
	checks := map[string]cli.ActionFunc{
		"simulate": func(run *cli.Context) error { _, _, _, err := simulateInputs(run); return err },
		"floor":    func(run *cli.Context) error { _, _, _, err := floorInputs(run); return err },
	}
	if len(words) > 0 {
		words[0] = strings.ToLower(words[0])
	}
	if len(words) == 0 || checks[words[0]] == nil {
		return usageError{errors.New("submit needs a simulate or floor command line after its own options; see scldpc submit --help")}
	}
	j.Prepares = words[0] == "floor" && j.Shards > 1
	err := parseAs(c, words, func(run *cli.Context) error {
		for _, name := range []string{"shard", "save-sets"} {
			if run.IsSet(name) {
				return usageError{fmt.Errorf("--%s belongs to a single process, and cannot be submitted", name)}
			}
		}
		j.Out, j.Known, j.Plot, j.SetThreads = cmp.Or(run.String("out"), "results.csv"), run.StringSlice("known"), run.String("plot"), !run.IsSet("threads")
		j.Command = append([]string{words[0]}, flagWords(run, run.Command.Flags, "out", "known", "plot")...)
		if usesGPUs(c) && !run.IsSet("backend") {
			j.Command = append(j.Command, "--backend=cuda")
		}
		j.Command = slices.Concat(j.Command, []string{"--"}, run.Args().Slice())
		o, err := deviceOptions(run)
		if err := cmp.Or(err, checks[words[0]](run)); err != nil {
			return err
		}
		onCards := o.Backend == device.CUDA || len(o.Cards) > 0
		if usesGPUs(c) && (o.Backend == device.CPU || o.SIMD != "") {
			return usageError{errors.New("--gpus asks for cards, and the command asks for the CPU; choose one")}
		}
		if onCards || usesGPUs(c) {
			return checkCUDA(c, j.Program)
		}
		return nil
	})
	if err == nil && j.Command == nil {
		return usageError{errors.New("nothing was submitted")} // the command showed its help
	}
	return err
}
