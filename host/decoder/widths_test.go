package decoder_test

import (
	"strings"
	"testing"

	"github.com/scldpc/scldpc/host/decoder"
)

func TestWidthsFillEachOtherIn(t *testing.T) {
	for want, given := range map[string]decoder.Settings{
		"int8 layered min-sum, scale 0.75, channel bits 4, message bits 4, posterior bits 6, 50 iterations":    {MessageBits: 4},
		"int8 layered min-sum, scale 0.75, channel bits 5, message bits 5, posterior bits 7, 50 iterations":    {PosteriorBits: 7},
		"int16 layered min-sum, scale 0.75, channel bits 6, message bits 6, posterior bits 8, 50 iterations":   {ChannelBits: 6},
		"int8 layered min-sum, scale 0.75, channel bits 5, message bits 3, posterior bits 7, 50 iterations":    {ChannelBits: 5, MessageBits: 3},
		"int16 layered min-sum, scale 0.75, channel bits 8, message bits 10, posterior bits 12, 50 iterations": {MessageBits: 10},
		"flooding gallager-b, 50 iterations": {Rule: decoder.GallagerB},
	} {
		got, err := given.Resolve()
		if err != nil || got.String() != want {
			t.Errorf("got %s and %v, want %s", got, err, want)
		}
	}
}

func TestImpossibleHardwareIsRefused(t *testing.T) {
	for want, given := range map[string]decoder.Settings{
		"the channel values have 1 bits": {ChannelBits: 1},
		"the messages have -3 bits":      {ChannelBits: 4, MessageBits: -3},
		"the posteriors have 16 bits":    {ChannelBits: 4, PosteriorBits: 16},
		"cannot hold":                    {MessageBits: 6, PosteriorBits: 5},
		"not to float32":                 {MessageBits: 4, Precision: decoder.Float32},
		"need the precision int16":       {PosteriorBits: 8, Precision: decoder.Int8},
		"sum-product takes neither":      {Rule: decoder.SumProduct, ChannelBits: 4},
		"gallager-b takes none":          {Rule: decoder.GallagerB, MessageBits: 4},
		"nothing to clip":                {Rule: decoder.GallagerB, Clip: 4},
		"neither layers nor a window":    {Rule: decoder.BitFlipping, Schedule: decoder.Layered},
		"gallager-b runs in int8 only":   {Rule: decoder.GallagerB, Precision: decoder.Float32},
	} {
		if _, err := given.Resolve(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
