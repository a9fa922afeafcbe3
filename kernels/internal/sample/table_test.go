package sample

import (
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/decoder"
)

// The sampler rearranges its work for speed, so here is the table's definition. One site of each
// frame is made to tie.
func TestTheTableSamplerFollowsItsDefinition(t *testing.T) {
	p := linkPlan(t, channel.AWGN, channel.QAM64, 12, decoder.Int8)
	table, sampler, got := p.Sampler.Table, New[int8](p, fastestSet()), make([]int8, p.Inputs())
	table.Inputs = append(table.Inputs, make([]float32, len(table.Coarse)*table.Width)...) // a false tie can pick an empty column
	wordOf := func(frame uint64, site int) uint32 {
		low, high := philox(p.Sampler.Key, uint32(site/4), streamMain, frame)
		return [4]uint32{uint32(low), uint32(low >> 32), uint32(high), uint32(high >> 32)}[site%4]
	}
	for frame := range uint64(40) {
		tie := wordOf(frame, 31*int(frame))
		table.Coarse[int(tie)%len(table.Coarse)] = tie
		table.Fine[int(tie)%len(table.Coarse)] = 1 << 63
		sampler.Sample(frame, got)
		for place, bit := range table.Order {
			site := place / table.Width
			word := wordOf(frame, site)
			outcome := int(word) % len(table.Coarse)
			fine, _ := philox(p.Sampler.Key, uint32(site), streamRefine, frame)
			lostTie := word == table.Coarse[outcome] && fine >= table.Fine[outcome]
			if word > table.Coarse[outcome] || lostTie {
				outcome = int(table.Other[outcome])
			}
			if want := int8(table.Inputs[outcome*table.Width+place%table.Width]); got[bit] != want {
				t.Fatalf("frame %d, place %d: got %d, want %d", frame, place, got[bit], want)
			}
		}
	}
}
