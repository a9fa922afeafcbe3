package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/host/device"
	"github.com/scldpc/scldpc/host/simulate"
)

func devicesCommand() *cli.Command {
	return &cli.Command{
		Name:  "devices",
		Usage: "list the backends and cards, or test them",
		Description: `With --test, each card must give the CPU's answers on the whole conformance
suite, and each of the CPU's vector kernels those of plain Go. Then its speed is
measured, on gd-4-29 at 2.6 dB.

   scldpc devices --test`,
		Flags: []cli.Flag{
			&cli.BoolFlag{Name: "test", DisableDefaultText: true, Usage: "run the conformance suite, then measure the speed"},
			backendFlag(), cardsFlag(), jsonFlag(),
		},
		Action: runDevices,
	}
}

type deviceReport struct {
	Name        string  `json:"name"`
	Usable      bool    `json:"usable"`
	Description string  `json:"description,omitempty"`
	Error       string  `json:"error,omitempty"`
	CasesPassed int     `json:"cases_passed,omitempty"`
	Mbps        float64 `json:"mbps,omitempty"`
}

func runDevices(c *cli.Context) error {
	devices, err := chosenDevices(c)
	if err := cmp.Or(noArguments(c), err); err != nil {
		return err
	}
	var failures error
	for _, d := range devices {
		report, fault := deviceReport{Name: d.Name, Description: d.Description}, d.Unusable
		// A machine with no cards passes, unless cards were asked for.
		optional := d.Name == string(device.CUDA) && !c.IsSet("backend") && !c.IsSet("devices")
		if c.Bool("test") && !optional {
			if fault = testDevice(c, d, &report); c.Err() != nil {
				return c.Err()
			} else if fault != nil {
				failures = errors.Join(failures, fmt.Errorf("%s failed its test", d.Name))
			}
		}
		if report.Usable = fault == nil; fault != nil {
			report.Error = fault.Error()
		}
		if err := report.print(c); err != nil {
			return err
		}
	}
	return failures
}

func chosenDevices(c *cli.Context) ([]device.Device, error) {
	o, err := deviceOptions(c)
	if err != nil {
		return nil, err
	}
	all := device.List()
	if len(o.Cards) == 0 {
		return slices.DeleteFunc(all, func(d device.Device) bool { return o.Backend != device.Auto && o.Backend != d.Options.Backend }), nil
	}
	var chosen []device.Device
	for _, card := range o.Cards {
		i := slices.IndexFunc(all, func(d device.Device) bool { return slices.Contains(d.Options.Cards, card) })
		if i < 0 {
			return nil, fmt.Errorf("there is no CUDA card %d; scldpc devices lists what there is", card)
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}

func testDevice(c *cli.Context, d device.Device, report *deviceReport) (err error) {
	bar := newProgress()
	defer bar.clear()
	if d.Options.SIMD != "go" { // which is the reference
		err := d.Test(c.Context, func(passed, cases int) {
			report.CasesPassed = passed
			bar.show(float64(passed)/float64(cases), "testing "+d.Name)
		})
		if err != nil {
			return err
		}
	}
	code, err := codefile.Builtin("gd-4-29")
	if err != nil {
		return err
	}
	set, err := device.Open(c.Context, d.Options)
	if err != nil {
		return err
	}
	point, err := simulate.Run(c.Context, set, code, channel.Channel{Kind: channel.AWGN, At: 2.6}, simulate.Options{Time: 2 * time.Second})
	report.Mbps = point.Mbps
	return cmp.Or(err, set.Close())
}

func (r deviceReport) print(c *cli.Context) error {
	if c.Bool("json") {
		return printJSON(c.App.Writer, r)
	}
	text := r.Description
	if r.CasesPassed > 0 {
		text += fmt.Sprintf("; passed %d cases", r.CasesPassed)
	}
	if r.Mbps > 0 {
		text += fmt.Sprintf("; %.1f Mb/s", r.Mbps)
	}
	if !r.Usable {
		text = "unusable: " + r.Error
	}
	_, err := fmt.Fprintf(c.App.Writer, "%-10s  %s\n", r.Name, text)
	return err
}
