package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/scldpc/scldpc/host/device"
)

func deviceFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "backend", Value: string(device.Auto), Usage: "the `HARDWARE`: auto, cpu or cuda"},
		threadsFlag(),
		&cli.StringFlag{Name: "simd", Value: "auto", Usage: "the CPU's instruction `SET`: auto, avx512, avx2 or go"},
	}
}

// openDevices opens the hardware that the flags name.
func openDevices(c *cli.Context) (*device.Set, error) {
	backend, err := choice(c, "backend", device.Backends()...)
	if err != nil {
		return nil, err
	}
	simd, err := choice(c, "simd", "auto", "avx512", "avx2", "go")
	if err != nil {
		return nil, err
	}
	if simd == "auto" {
		simd = ""
	}
	if c.Int("threads") < 0 {
		return nil, usageError{fmt.Errorf("--threads is %d; it must be at least 1", c.Int("threads"))}
	}
	return device.Open(device.Options{Backend: backend, Threads: c.Int("threads"), SIMD: simd})
}
