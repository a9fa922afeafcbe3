// Package device opens the hardware that frames run on. Every choice gives the
// same counts, and differs only in speed.
package device

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/scldpc/scldpc/gpu"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/cpu"
)

// A Backend is a kind of hardware.
type Backend string

// The backends.
const (
	Auto Backend = "auto" // the cards if there are any, and otherwise the CPU
	CPU  Backend = "cpu"
	CUDA Backend = "cuda"
)

// Backends lists every choice of backend.
func Backends() []Backend { return []Backend{Auto, CPU, CUDA} }

// Options choose hardware. The zero value picks the fastest, and all of it.
type Options struct {
	Backend Backend
	Threads int    // of the CPU backend; 0 is one for each core
	SIMD    string // of the CPU backend: "avx512", "avx512f", "avx2", "neon" or "go"; "" is the fastest
	Cards   []int  // of the CUDA backend, numbered from 0; none is all
}

// Check reports options that contradict each other.
func (o Options) Check() error {
	switch {
	case o.Backend != "" && !slices.Contains(Backends(), o.Backend):
		return fmt.Errorf("unknown backend %q; the choices are %v", o.Backend, Backends())
	case o.Threads < 0:
		return fmt.Errorf("the number of threads is %d; it must be at least 1", o.Threads)
	case (o.Backend == CPU || o.SIMD != "") && (o.Backend == CUDA || len(o.Cards) > 0):
		return errors.New("both the CPU and CUDA cards are asked for; choose one backend")
	case len(slices.Compact(slices.Sorted(slices.Values(o.Cards)))) < len(o.Cards):
		return fmt.Errorf("the cards %v name one twice", o.Cards)
	}
	return nil
}

// cards returns the cards that the options choose, which are none for the CPU.
func (o Options) cards() ([]int, error) {
	if err := o.Check(); err != nil || o.Backend == CPU || o.SIMD != "" {
		return nil, err
	}
	count, err := gpu.Count()
	switch {
	case err != nil && (o.Backend == CUDA || len(o.Cards) > 0):
		return nil, err
	case len(o.Cards) > 0:
		return o.Cards, nil
	}
	all := make([]int, count)
	for i := range all {
		all[i] = i
	}
	return all, nil
}

// WhyNoCard says why options that leave the choice open get the CPU in a build with CUDA.
// It is nil in every other case.
func (o Options) WhyNoCard() error {
	chosen := o.Backend == CPU || o.Backend == CUDA || o.SIMD != "" || len(o.Cards) > 0
	if chosen || !gpu.Built {
		return nil
	}
	_, err := gpu.Count()
	return err
}

// A Set is open hardware. Close it after use.
type Set backend.Group

// Open returns the hardware that was asked for, or says why it cannot be had. A card
// must first give the CPU's answers in a short test.
func Open(ctx context.Context, o Options) (*Set, error) {
	indices, err := o.cards()
	if err != nil {
		return nil, err
	}
	group := new(backend.Group)
	if len(indices) == 0 {
		cores, err := cpu.New(o.Threads, o.SIMD)
		if err != nil {
			return nil, err
		}
		group.Add(cores)
	}
	for _, index := range indices {
		card, err := gpu.Open(index)
		if err == nil {
			group.Add(card)
			err = testQuickly(ctx, card)
		}
		if err != nil {
			return nil, cmp.Or(err, group.Close())
		}
	}
	return (*Set)(group), nil
}

// Name says what was opened, such as "cpu/avx512" or "cuda/0+cuda/1".
func (s *Set) Name() string { return (*backend.Group)(s).Name() }

// Close frees the hardware.
func (s *Set) Close() error { return (*backend.Group)(s).Close() }
