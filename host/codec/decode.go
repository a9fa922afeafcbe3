package codec

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/device"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

// DecodeOptions say how [Decode] decodes, and what it writes.
type DecodeOptions struct {
	Decoder decoder.Settings
	// Channel, if set, is where the LLRs came from. An integer decoder then rounds them
	// exactly as a simulation of that point does. Otherwise it fits its step to each frame.
	Channel channel.Channel
	Output  Output // default Codeword
	Format  Format // default Text

	Note func(string) // if set, it is told of values that are passed over
}

// A Summary counts the frames that were decoded.
type Summary struct {
	Frames int `json:"frames"`
	// Converged counts those that ended on a codeword, which may not be the one sent.
	Converged  int   `json:"converged"`
	Iterations int64 `json:"total_iterations"`
	Failed     []int `json:"failed_frames"` // the first 1,000 of the others, counted from 0
}

const maxFailed = 1000

func (s *Summary) add(next Summary) {
	for _, frame := range next.Failed[:min(len(next.Failed), maxFailed-len(s.Failed))] {
		s.Failed = append(s.Failed, s.Frames+frame)
	}
	s.Frames += next.Frames
	s.Converged += next.Converged
	s.Iterations += next.Iterations
}

// A batch should refill each of a worker's slots many times, since the last frames of a
// batch leave slots idle. Its values are bounded, but it fills the slots at least once.
const (
	batchRefills = 32
	batchValues  = 1 << 22
	minBatch     = 1 << 16 // values; handing over a smaller batch costs more than it saves in cache
)

// Decode decodes each row of LLRs. A row has one for each bit that is sent, or else one for
// every bit, and those of punctured bits are then passed over. A posterior of exactly 0
// decides nothing: its frame has not converged, and its bit is written as 1.
func Decode(ctx context.Context, on *device.Set, c *code.Code, in io.Reader, out io.Writer, o DecodeOptions) (total Summary, err error) {
	p, err := newPlan(c, o)
	if err != nil {
		return total, err
	}
	image := c.BinaryImage()
	d := &decoding{plan: p, image: image, fitsSteps: o.Channel.Kind == "" && o.Decoder.Clip == 0 && p.Decoder.FitsSteps()}
	if d.shape, err = newShape(image, o.Output, o.Format); err != nil {
		return total, err
	}
	reader, err := openFrames(ctx, in, slices.Compact([]int{image.Sent(), image.N()})...)
	if err != nil {
		return total, err
	}
	if image.Sent() < image.N() {
		d.sent = sentBits(image)
		if reader.Width == image.N() && o.Note != nil {
			o.Note(fmt.Sprintf("the LLRs of the %d punctured bits are passed over; --puncture none uses them", image.N()-image.Sent()))
		}
	}
	d.width = reader.Width

	lanes, err := (*backend.Group)(on).Load(p)
	if err != nil {
		return total, err
	}
	defer func() { err = cmp.Or(err, backend.CloseAll(lanes)) }()
	line := pipeline{in: reader, out: out, layout: d.shape.Layout}
	for _, w := range lanes {
		wanted := max(batchRefills*w.Width(), minBatch/image.N())
		line.batchFrames = max(line.batchFrames, w.Width(), min(wanted, batchValues/image.N()))
		line.workers = append(line.workers, d.newWorker(w))
	}
	return line.run(ctx)
}

func newPlan(c *code.Code, o DecodeOptions) (*plan.Plan, error) {
	if o.Channel.Kind == "" {
		return plan.ForLLRs(c, o.Decoder)
	}
	family, err := o.Channel.Family()
	if err != nil {
		return nil, err
	}
	if family.Model != channel.Symmetric {
		return nil, fmt.Errorf("the %s channel has no one scale of LLRs; decode them with no channel named", family.Kind)
	}
	p, err := plan.New(plan.Task{Code: c, Channel: o.Channel, Decoder: o.Decoder})
	if err != nil {
		return nil, err
	}
	p.Counted = nil // what was sent is not known, so no bit is in error
	return p, nil
}
