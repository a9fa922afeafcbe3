//go:build cuda

package gpu

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"

	"gorgonia.org/cu"

	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/kernels"
)

const (
	// oldestCapability is the major version that the PTX targets.
	oldestCapability = 5
	// launchClocks keeps a launch to about 0.1 s, for Ctrl-C and for a display's watchdog.
	launchClocks = 1 << 27
)

type card struct {
	index                     int
	info                      backend.CardInfo
	multiprocessorSharedBytes int
	device                    cu.Device
	context                   cu.CUContext
	module                    cu.Module

	// A test of the card varies these.
	forced   *placement // plans use this one, or the next that fits
	patience uint32     // the clocks after which a block parks
}

// Open readies a card, numbered from 0.
func Open(index int) (backend.Card, error) {
	count, err := Count()
	if err != nil {
		return nil, err
	}
	if index < 0 || index >= count {
		return nil, fmt.Errorf("there is no CUDA card %d; the cards are 0 to %d", index, count-1)
	}
	c := &card{index: index, patience: launchClocks}
	if err := c.describe(); err != nil {
		return nil, c.blame(err)
	}
	c.context, err = c.device.RetainPrimaryCtx()
	if err != nil {
		return nil, c.blame(named("cuDevicePrimaryCtxRetain", err))
	}
	err = c.do(func() (err error) {
		c.module, err = cu.LoadData(kernels.PTX())
		return named("cuModuleLoadData", err)
	})
	if err != nil {
		return nil, cmp.Or(err, c.release())
	}
	return c, nil
}

func (c *card) describe() (err error) {
	c.info.Driver, err = driverVersion()
	if err != nil {
		return err
	}
	c.device, err = cu.GetDevice(c.index)
	if err != nil {
		return named("cuDeviceGet", err)
	}
	c.info.Model, err = c.device.Name()
	if err != nil {
		return named("cuDeviceGetName", err)
	}
	c.info.MemoryBytes, err = c.device.TotalMem()
	if err != nil {
		return named("cuDeviceTotalMem", err)
	}
	var major, minor, unasked, onRequest int
	for attribute, value := range map[cu.DeviceAttribute]*int{
		cu.ComputeCapabilityMajor:           &major,
		cu.ComputeCapabilityMinor:           &minor,
		cu.MultiprocessorCount:              &c.info.Multiprocessors,
		cu.ClockRate:                        &c.info.ClockKHz,
		cu.MaxSharedMemoryPerMultiprocessor: &c.multiprocessorSharedBytes,
		cu.MaxSharedMemoryPerBlock:          &unasked,
		maxSharedMemoryOnRequest:            &onRequest,
	} {
		*value, err = c.device.Attribute(attribute)
		if err != nil {
			return named("cuDeviceGetAttribute", err)
		}
	}
	c.info.SharedBytes = max(unasked, onRequest)
	c.info.Capability = fmt.Sprintf("%d.%d", major, minor)
	if major < oldestCapability {
		return fmt.Errorf("its compute capability is %s, and the kernels need %d.0", c.info.Capability, oldestCapability)
	}
	return nil
}

// do runs calls of the driver in the card's context. A context is current for a
// thread, so the goroutine must stay on one.
func (c *card) do(calls func() error) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if err := cu.SetCurrentContext(c.context); err != nil {
		return c.blame(named("cuCtxSetCurrent", err))
	}
	return c.blame(calls())
}

func (c *card) blame(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("CUDA card %d: %w", c.index, err)
}

func (c *card) Name() string {
	name := fmt.Sprint("cuda/", c.index)
	if c.forced != nil {
		name += fmt.Sprintf(" (%s)", c.forced)
	}
	if c.patience != launchClocks {
		name += " (a launch for each step)"
	}
	return name
}

func (c *card) Info() backend.CardInfo { return c.info }

func (c *card) kernelFor(p *plan.Plan) (kernel, error) {
	fitting, err := kernelsFor(p, c.info.SharedBytes)
	if err != nil {
		return kernel{}, err
	}
	// The last is in global memory, and stays.
	for c.forced != nil && len(fitting) > 1 && fitting[0].precedes(*c.forced) {
		fitting = fitting[1:]
	}
	return fitting[0], nil
}

func (c *card) forcing(p placement) *card {
	variant := *c
	variant.forced = &p
	return &variant
}

func (c *card) Variants() []backend.Backend {
	impatient := *c
	impatient.patience = 0
	variants := []backend.Backend{&impatient}
	for _, p := range placements {
		variants = append(variants, c.forcing(p))
	}
	return variants
}

func (c *card) Kernels(p *plan.Plan) ([]backend.Kernel, error) {
	fitting, err := kernelsFor(p, c.info.SharedBytes)
	var all []backend.Kernel
	for _, k := range fitting {
		all = append(all, backend.Kernel{Name: k.entry(), Backend: c.forcing(k.placement)})
	}
	return all, err
}

func (c *card) Close() error {
	return errors.Join(c.do(func() error { return named("cuModuleUnload", c.module.Unload()) }), c.release())
}

func (c *card) release() error {
	return c.blame(named("cuDevicePrimaryCtxRelease", c.device.ReleasePrimaryCtx()))
}
