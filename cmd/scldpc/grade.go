package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/design"
	"github.com/scldpc/scldpc/host/threshold"
)

func gradeCommand() *cli.Command {
	return &cli.Command{
		Name:  "grade",
		Usage: "find the edge distribution under which the fewest cycles or other objects survive",
		Description: `design does this itself. Use grade to study distributions and coupling patterns.

   scldpc grade --memory 4
   scldpc grade --memory 6 --pseudo-memory 3 --object 3-1-3
   scldpc grade --gamma 4 --kappa 29 --memory 19 --replicas 20 --threshold bec`,
		Flags: slices.Concat(baseFlags(), ensembleFlags(), []cli.Flag{
			&cli.StringSliceFlag{
				Name: "object", DefaultText: "cycles with --gamma or --base, else cycle6",
				Usage: "avoid `OBJECT`: cycles, cycle4, cycle6, cycle8, cycle10, 2-1-2, 2-1-3, 2-2-2, 3-1-3 or a graph file; list several for their sum",
			},
			&cli.StringFlag{Name: "weights", Usage: "weigh the objects by `W,…`", DefaultText: "1 each; 1000,1 for cycles"},
			&cli.StringFlag{Name: "evaluate", Usage: "take the distribution `P0,P1,…` instead of finding the best"},
			&cli.BoolFlag{Name: "classes", Usage: "list one object's prototype classes and their polynomials instead", DisableDefaultText: true},
			&cli.StringFlag{Name: "threshold", Usage: "give the chain's threshold on `CHANNEL` too, beside the uniform one's: " + alternatives(threshold.Kinds())},
			threadsFlag(), jsonFlag(),
		}),
		Action: runGrade,
	}
}

func ensembleFlags() []cli.Flag {
	return []cli.Flag{
		&cli.IntFlag{Name: "gamma", Usage: "`γ` rows in the base matrix: the degree of a variable", DefaultText: "none"},
		&cli.IntFlag{Name: "kappa", Usage: "`κ` columns in the base matrix: the degree of a check", DefaultText: "none"},
		&cli.IntFlag{Name: "memory", Usage: "largest component `M`", DefaultText: "the end of --pattern"},
		&cli.StringFlag{Name: "pattern", Usage: "use only the components `0,…,M`", DefaultText: "all"},
		&cli.IntFlag{Name: "pseudo-memory", Usage: "use the best pattern of `N`+1 components", DefaultText: "the memory"},
		&cli.IntFlag{Name: "replicas", Usage: "`L` replicas in the chain", DefaultText: "none"},
		&cli.BoolFlag{Name: "tail-biting", Usage: "close the chain into a ring", DisableDefaultText: true},
	}
}

func ensemble(c *cli.Context) (design.Ensemble, error) {
	pattern, err := list[int](c, "pattern")
	if err == nil && pattern == nil {
		err = require(c, "memory")
	}
	if len(pattern) > 0 && c.IsSet("memory") && c.Int("memory") == 0 && slices.Max(pattern) > 0 {
		err = usageError{fmt.Errorf("the pattern ends at %d but the memory is 0; they must agree", slices.Max(pattern))}
	}
	return design.Ensemble{
		Gamma: c.Int("gamma"), Kappa: c.Int("kappa"), Memory: c.Int("memory"), Pattern: pattern,
		PseudoMemory: c.Int("pseudo-memory"), Replicas: c.Int("replicas"), TailBiting: c.Bool("tail-biting"),
	}, cmp.Or(noArguments(c), err, positive(c, "gamma", "kappa", "pseudo-memory", "replicas"))
}

func runGrade(c *cli.Context) error {
	if c.Bool("classes") && c.IsSet("base") {
		return usageError{errors.New("--classes lists those of γ×κ ones, and takes no --base")}
	}
	if c.IsSet("gamma") || c.IsSet("kappa") || c.Bool("classes") {
		if err := require(c, "gamma", "kappa"); err != nil {
			return err
		}
	}
	if err := checkGradeThreshold(c); err != nil {
		return err
	}
	objects, err := gradedObjects(c)
	if err != nil {
		return err
	}
	if c.Bool("classes") {
		return printClasses(c, objects)
	}
	o := design.GradeOptions{Objects: objects, Threads: c.Int("threads")}
	var errs [5]error
	o.Ensemble, errs[0] = ensemble(c)
	o.Weights, errs[1] = list[float64](c, "weights")
	o.Evaluate, errs[2] = list[float64](c, "evaluate")
	o.Base, errs[4] = loadBase(c)
	if o.TailBiting {
		errs[3] = require(c, "replicas")
	}
	if err := cmp.Or(errs[:]...); err != nil {
		return err
	}
	d, err := design.Grade(c.Context, o)
	if err != nil {
		return asUsage(err)
	}
	if !d.Exhaustive {
		note(c, "There are too many patterns to try them all. No change of one component improves this one.")
	}
	thresholds, err := gradeThresholds(c, d)
	if err != nil {
		return err
	}
	if c.Bool("json") {
		return printJSON(c.App.Writer, struct {
			Pattern      []int     `json:"pattern"`
			Shares       []float64 `json:"distribution"`
			Value        float64   `json:"value"`
			UniformValue float64   `json:"uniform_value"`
			Exhaustive   bool      `json:"exhaustive"`
			*spreadingThresholds
		}{d.Pattern, d.Shares, d.Value, d.UniformValue, d.Exhaustive, thresholds})
	}
	rows := [][]string{{"component", "share"}}
	for k, component := range d.Pattern {
		rows = append(rows, []string{strconv.Itoa(component), fmt.Sprintf("%.4f", d.Shares[k])})
	}
	rows = append(rows, nil, []string{"value", fmt.Sprintf("%.7g", d.Value)}, []string{"uniform value", fmt.Sprintf("%.7g", d.UniformValue)})
	if thresholds != nil {
		rows = append(rows, thresholds.rows...)
	}
	return printTable(c.App.Writer, rows)
}

// gradedObjects reads --object. It returns none for the weighted cycles.
func gradedObjects(c *cli.Context) ([]design.Object, error) {
	var names []string
	for _, value := range c.StringSlice("object") {
		if _, err := os.Stat(value); err == nil {
			names = append(names, value)
		} else {
			names = append(names, strings.Split(value, ",")...)
		}
	}
	if names == nil && !c.IsSet("gamma") && !c.IsSet("base") {
		names = []string{"cycle6"}
	}
	if len(names) == 1 && strings.EqualFold(names[0], "cycles") {
		return nil, nil
	}
	var objects []design.Object
	for _, name := range names {
		object, err := loadObject(name)
		if err != nil {
			return nil, err
		}
		objects = append(objects, object)
	}
	return objects, nil
}

func loadObject(name string) (design.Object, error) {
	if strings.EqualFold(name, "cycles") {
		return design.Object{}, usageError{errors.New("cycles is already a sum; to add to it, list cycle6,cycle8 with their weights")}
	}
	object, unknown := design.NamedObject(strings.ToLower(name))
	if unknown == nil {
		return object, nil
	}
	file, err := os.Open(name)
	if errors.Is(err, fs.ErrNotExist) {
		return object, usageError{fmt.Errorf("%w, and there is no such file", unknown)}
	} else if err != nil {
		return object, err
	}
	defer func() { _ = file.Close() }() // only read
	if object, err = design.ReadObject(file); err != nil {
		return object, fmt.Errorf("%s: %w", name, err)
	}
	return object, nil
}

func printClasses(c *cli.Context, objects []design.Object) error {
	if len(objects) != 1 {
		return usageError{errors.New("--classes needs exactly one --object, such as 2-1-2")}
	}
	classes, err := objects[0].Classes(c.Int("gamma"), c.Int("kappa"))
	if err != nil {
		return asUsage(err)
	}
	rows := [][]string{{"rows", "columns", "automorphisms", "prototypes", "characteristic polynomial"}}
	for _, class := range classes {
		if c.Bool("json") {
			err = cmp.Or(err, printJSON(c.App.Writer, struct {
				Rows          int     `json:"rows"`
				Columns       int     `json:"columns"`
				Automorphisms int     `json:"automorphisms"`
				Prototypes    float64 `json:"prototypes"`
				Factors       [][]int `json:"factors"`
			}(class)))
		}
		rows = append(rows, []string{
			grouped(class.Rows), grouped(class.Columns), grouped(class.Automorphisms),
			fmt.Sprintf("%.15g", class.Prototypes), polynomial(class.Factors),
		})
	}
	if c.Bool("json") {
		return err
	}
	return printTable(c.App.Writer, rows)
}

// polynomial writes sorted factors as f(X1 X2^-1)^2 f(X2).
func polynomial(factors [][]int) string {
	power := func(base string, exponent int) string {
		if exponent == 1 {
			return base
		}
		return base + "^" + strconv.Itoa(exponent)
	}
	var words []string
	for len(factors) > 0 {
		repeats := 1
		for repeats < len(factors) && slices.Equal(factors[repeats], factors[0]) {
			repeats++
		}
		var monomial []string
		for k, exponent := range factors[0] {
			if exponent != 0 {
				monomial = append(monomial, power("X"+strconv.Itoa(k+1), exponent))
			}
		}
		words, factors = append(words, power("f("+strings.Join(monomial, " ")+")", repeats)), factors[repeats:]
	}
	return cmp.Or(strings.Join(words, " "), "1")
}
