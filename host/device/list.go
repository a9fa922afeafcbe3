package device

import (
	"fmt"
	"runtime"

	"github.com/scldpc/scldpc/gpu"
	"github.com/scldpc/scldpc/kernels"
)

// A Device is a card, or the CPU with one instruction set.
type Device struct {
	Name        string
	Description string
	Options     Options // that choose it alone
	Unusable    error   // why it cannot run frames, if it cannot
}

// List returns the CPU's instruction sets, fastest first, and then the cards. Where
// there are no cards, one unusable device named "cuda" says why.
func List() []Device {
	var devices []Device
	for _, set := range kernels.InstructionSets() {
		devices = append(devices, Device{
			Name: "cpu/" + set, Description: fmt.Sprintf("%d threads", runtime.GOMAXPROCS(0)),
			Options: Options{Backend: CPU, SIMD: set},
		})
	}
	count, err := gpu.Count()
	if err != nil {
		return append(devices, Device{Name: string(CUDA), Options: Options{Backend: CUDA}, Unusable: err})
	}
	for index := range count {
		d := Device{Name: fmt.Sprint("cuda/", index), Options: Options{Backend: CUDA, Cards: []int{index}}}
		card, err := gpu.Open(index)
		if d.Unusable = err; err == nil {
			info := card.Info()
			d.Description = fmt.Sprintf("%s, compute capability %s, %d multiprocessors, %.1f GiB",
				info.Model, info.Capability, info.Multiprocessors, float64(info.MemoryBytes)/(1<<30))
			d.Unusable = card.Close()
		}
		devices = append(devices, d)
	}
	return devices
}
