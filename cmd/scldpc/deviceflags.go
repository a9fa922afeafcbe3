package main

import (
	"cmp"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/device"
)

func backendFlag() cli.Flag {
	return &cli.StringFlag{Name: "backend", Value: string(device.Auto), Usage: "the `HARDWARE`: auto, cpu or cuda"}
}

func cardsFlag() cli.Flag {
	return &cli.StringFlag{Name: "devices", DefaultText: "all", Usage: "the CUDA `CARDS`, such as 0,2"}
}

func deviceFlags() []cli.Flag {
	return []cli.Flag{
		backendFlag(), cardsFlag(), threadsFlag(),
		&cli.StringFlag{Name: "simd", Value: "auto", Usage: "run on the CPU with this instruction `SET`: avx512, avx512f, avx2, neon or go"},
	}
}

// deviceOptions returns the hardware that the flags name.
func deviceOptions(c *cli.Context) (device.Options, error) {
	o := device.Options{Threads: c.Int("threads")}
	var backendErr, cardsErr, simdErr error
	o.Backend, backendErr = choice(c, "backend", device.Backends()...)
	o.Cards, cardsErr = list[int](c, "devices")
	if c.IsSet("simd") && !strings.EqualFold(c.String("simd"), "auto") {
		o.SIMD, simdErr = choice(c, "simd", "auto", "avx512", "avx512f", "avx2", "neon", "go")
	}
	if err := cmp.Or(backendErr, cardsErr, simdErr, o.Check()); err != nil {
		return o, usageError{err}
	}
	return o, nil
}

func openDevices(c *cli.Context) (*device.Set, error) {
	o, err := deviceOptions(c)
	if err != nil {
		return nil, err
	}
	if err := o.WhyNoCard(); err != nil {
		note(c, "running on the CPU: "+err.Error())
	}
	return device.Open(c.Context, o)
}
