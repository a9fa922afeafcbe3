package main

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/codefile"
)

func codesCommand() *cli.Command {
	return &cli.Command{
		Name:  "codes",
		Usage: "list the built-in codes",
		Description: `Any command takes these names in place of a file.

   scldpc codes
   scldpc convert gd-4-29 gd-4-29.alist`,
		Flags:  []cli.Flag{jsonFlag()},
		Action: listCodes,
	}
}

type builtinCode struct {
	Name     string  `json:"name"`
	Gamma    int     `json:"gamma"`
	Kappa    int     `json:"kappa"`
	Memory   int     `json:"memory"`
	Z        int     `json:"z"`
	Replicas int     `json:"replicas"`
	Q        int     `json:"q"`
	N        int     `json:"n"`
	K        int     `json:"k"`
	Rate     float64 `json:"rate"`
	Source   string  `json:"source"`
	Command  string  `json:"command,omitempty"`
}

func listCodes(c *cli.Context) error {
	if c.Args().Present() {
		return usageError{errors.New("codes takes no arguments; scldpc analyze CODE describes one code")}
	}
	table := [][]string{{"name", "gamma", "kappa", "memory", "z", "replicas", "q", "n", "k", "rate", "source"}}
	for _, name := range codefile.Builtins() {
		h, err := codefile.Builtin(name)
		if err != nil {
			return err
		}
		s, _ := h.Coupling()
		b := builtinCode{name, s.Gamma(), s.Kappa(), s.Memory(), h.Z(), s.Replicas, h.Field(), h.N(), h.K(), h.Rate(), "scldpc design", h.Command()}
		if b.Command == "" {
			b.Source = "Yang, Hareedy, Calderbank, Dolecek"
		}
		if c.Bool("json") {
			if err := printJSON(c.App.Writer, b); err != nil {
				return err
			}
			continue
		}
		table = append(table, []string{name, strconv.Itoa(b.Gamma), strconv.Itoa(b.Kappa), strconv.Itoa(b.Memory), strconv.Itoa(b.Z),
			strconv.Itoa(b.Replicas), strconv.Itoa(b.Q), grouped(b.N), grouped(b.K), fmt.Sprintf("%.4f", b.Rate), b.Source})
	}
	if c.Bool("json") {
		return nil
	}
	return printTable(c.App.Writer, table)
}
