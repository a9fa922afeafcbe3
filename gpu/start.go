//go:build cuda

package gpu

// Package cu starts the driver as it is loaded, and exits the program if that fails,
// as it does on any machine with no card. The program's own cuInit, below, stands in
// front of the driver's and does nothing. Then startDriver calls the real one when a
// card is wanted, and a failure is an ordinary error.

/*
#cgo LDFLAGS: -ldl
#define _GNU_SOURCE
#include <dlfcn.h>

__attribute__((visibility("hidden"))) int cuInit(unsigned flags) { return 0; }

static int startDriver(void) {
	int (*start)(unsigned) = (int (*)(unsigned))dlsym(RTLD_DEFAULT, "cuInit");
	return start ? start(0) : -1;
}
*/
import "C"

import (
	"errors"
	"fmt"

	"gorgonia.org/cu"
)

var errNoCard = errors.New("the CUDA driver finds no card; check nvidia-smi and CUDA_VISIBLE_DEVICES")

// Count returns the number of cards, or says why there are none.
func Count() (int, error) {
	switch status := C.startDriver(); status {
	case 0:
	case C.int(cu.NoDevice):
		return 0, errNoCard
	default:
		return 0, fmt.Errorf("the CUDA driver does not start (cuInit: error %d); check nvidia-smi", status)
	}
	count, err := cu.NumDevices()
	if err == nil && count == 0 {
		return 0, errNoCard
	}
	return count, named("cuDeviceGetCount", err)
}

// named says which call of the driver an error came from.
func named(call string, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, cu.OutOfMemory):
		return fmt.Errorf("%s: out of memory; free some, or use other --devices or --backend cpu", call)
	}
	return fmt.Errorf("%s: %w", call, err)
}
