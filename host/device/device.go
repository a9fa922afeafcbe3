// Package device opens the hardware that frames run on. Every choice gives the
// same counts, and differs only in speed.
package device

import (
	"errors"
	"fmt"

	"github.com/scldpc/scldpc/host/cpu"
	"github.com/scldpc/scldpc/internal/backend"
	"github.com/scldpc/scldpc/internal/plan"
)

// A Backend is a kind of hardware.
type Backend string

// The backends.
const (
	Auto Backend = "auto" // the fastest that is present
	CPU  Backend = "cpu"
	CUDA Backend = "cuda"
)

// Backends lists every choice of backend.
func Backends() []Backend { return []Backend{Auto, CPU, CUDA} }

// Options choose hardware. The zero value picks the fastest, and all of it.
type Options struct {
	Backend Backend
	Threads int    // of the CPU backend; 0 is one for each core
	SIMD    string // of the CPU backend: "avx512", "avx2" or "go"; "" is the fastest
}

// A Set is open hardware. Close it after use.
type Set struct{ backend backend.Backend }

// Open returns the hardware that was asked for, or says why it cannot be had.
func Open(o Options) (*Set, error) {
	switch o.Backend {
	case "", Auto, CPU:
		b, err := cpu.New(o.Threads, o.SIMD)
		if err != nil {
			return nil, err
		}
		return &Set{b}, nil
	case CUDA:
		return nil, errors.New("this build has no CUDA backend; use the cpu backend")
	}
	return nil, fmt.Errorf("unknown backend %q; the choices are %v", o.Backend, Backends())
}

// Name says what was opened, such as "cpu/avx512".
func (s *Set) Name() string { return s.backend.Name() }

// Load readies the hardware for a plan. It is for this module's estimators.
func (s *Set) Load(p *plan.Plan) ([]backend.Worker, error) { return s.backend.Load(p) }

// Close frees the hardware.
func (s *Set) Close() error { return s.backend.Close() }
