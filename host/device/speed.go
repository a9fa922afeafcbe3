package device

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/cpu"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

// A KernelSpeed is the speed of one of a card's kernels, and of one CPU core on the same task.
// Both are in coded megabits a second.
type KernelSpeed struct {
	Kernel   string  `json:"kernel"`
	Task     string  `json:"task"`
	Mbps     float64 `json:"mbps"`
	Core     string  `json:"cpu"`
	CoreMbps float64 `json:"cpu_core_mbps"`
}

type speedTask struct {
	code    string
	channel channel.Channel
	decoder decoder.Settings
}

// speedTasks are in the waterfall, and between them reach every kernel on any card. A kernel is
// timed on the first that it can run.
func speedTasks() []speedTask {
	const saturatingClip = 12
	awgn := func(at float64) channel.Channel { return channel.Channel{Kind: channel.AWGN, At: at} }
	var tasks []speedTask
	for _, s := range []decoder.Settings{{}, {Clip: saturatingClip}, {Precision: decoder.Float32}, {Rule: decoder.SumProduct}} {
		windowed := s
		windowed.Window = 10
		tasks = append(tasks, speedTask{"gd-4-29", awgn(2.6), s}, speedTask{"mr-gd-4-20", awgn(2.8), s}, speedTask{"mr-gd-4-20", awgn(3.4), windowed})
	}
	for _, s := range []decoder.Settings{
		{Precision: decoder.Int16},
		{Rule: decoder.SumProduct, Precision: decoder.Int8},
		{Rule: decoder.SumProduct, Precision: decoder.Int16},
	} {
		tasks = append(tasks, speedTask{"mr-gd-4-20", awgn(2.8), s})
	}
	tasks = append(tasks, speedTask{"mr-gd-4-20", channel.Channel{Kind: channel.BSC, At: 0.004}, decoder.Settings{Rule: decoder.BitFlipping}})
	return append(tasks, speedTask{"nlm-gd-4-24", channel.Channel{Kind: channel.Flash, At: 0.021}, decoder.Settings{Rule: decoder.FFTQSPA}})
}

// KernelSpeeds times each kernel of a card, and a CPU core beside it, in runs of at least the
// given length. It tells report of each. The CPU has no such kernels.
func (d Device) KernelSpeeds(ctx context.Context, least time.Duration, report func(KernelSpeed)) error {
	if d.Unusable != nil || len(d.Options.Cards) != 1 {
		return d.Unusable
	}
	return d.withCard(func(card backend.Card) error {
		timed := map[string]bool{}
		for _, task := range speedTasks() {
			if err := task.time(ctx, card, timed, least, report); err != nil {
				return err
			}
		}
		return nil
	})
}

// time runs the task on those of its kernels that are not yet timed.
func (t speedTask) time(ctx context.Context, card backend.Card, timed map[string]bool, least time.Duration, report func(KernelSpeed)) error {
	code, err := codefile.Builtin(t.code)
	if err != nil {
		return err
	}
	p, err := plan.New(plan.Task{Code: code, Channel: t.channel, Decoder: t.decoder})
	if err != nil {
		return err
	}
	kernels, err := card.Kernels(p)
	kernels = slices.DeleteFunc(kernels, func(k backend.Kernel) bool { return timed[k.Name] })
	if len(kernels) == 0 {
		return err
	}
	core, err := cpu.New(1, "")
	if err != nil {
		return err
	}
	megabits := float64(code.N()*code.SymbolBits()) / 1e6
	coreRate, err := frameRate(ctx, core, p, least)
	if err != nil {
		return err
	}
	for _, k := range kernels {
		rate, err := frameRate(ctx, k.Backend, p, least)
		if err != nil {
			return err
		}
		timed[k.Name] = true
		report(KernelSpeed{
			Kernel: k.Name, Task: fmt.Sprintf("%s, %s %g, %s", t.code, t.channel.Kind, t.channel.At, t.decoder),
			Mbps: rate * megabits, Core: core.Name(), CoreMbps: coreRate * megabits,
		})
	}
	return nil
}

// frameRate returns frames a second. It doubles the frames until a run takes long enough.
func frameRate(ctx context.Context, b backend.Backend, p *plan.Plan, least time.Duration) (rate float64, err error) {
	workers, err := b.Load(p)
	if err != nil {
		return 0, err
	}
	defer func() { err = cmp.Or(err, backend.CloseAll(workers)) }()
	for each := uint64(workers[0].Width()); ; each *= 2 {
		began := time.Now()
		var group errgroup.Group
		for i, w := range workers {
			group.Go(func() error {
				_, err := w.Run(ctx, uint64(i)*each, each)
				return err
			})
		}
		if err := group.Wait(); err != nil {
			return 0, err
		}
		took := time.Since(began)
		if took > least {
			return float64(each) * float64(len(workers)) / took.Seconds(), nil
		}
	}
}
