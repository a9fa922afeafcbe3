package window

import (
	"bytes"
	"encoding/binary"
	"unsafe"

	"github.com/scldpc/scldpc/internal/basics/packed"
	"github.com/scldpc/scldpc/internal/engine/plan"
)

// A cycleFinder notices when a stage's messages come back to what they were. In fixed point they
// determine the posteriors, so from then on the iterations only repeat. Most positions that
// use up their iterations get there early, since the window's front has too few checks to move on.
//
// It compares each iteration with a copy that it renews at growing intervals, as in Brent's method.
type cycleFinder[T plan.Soft] struct {
	slots, vectorBytes int

	copied   []byte
	copiedAt int // the iteration; 0 while this stage has no copy
}

// leastInterval spares the many positions that end in a few iterations.
const leastInterval = 3

// repeating returns those of the slots whose messages are as they were a period ago. It must see
// each iteration of a stage, from the first.
func (c *cycleFinder[T]) repeating(slots uint64, messages [][]T, iteration int) (same uint64, period int) {
	if iteration == 1 {
		c.copiedAt = 0
	}
	period = iteration - c.copiedAt
	if c.copiedAt > 0 {
		same = c.unchanged(slots, messages)
	}
	if period >= max(leastInterval, iteration/4) {
		c.copied, c.copiedAt = c.copied[:0], iteration
		for _, run := range messages {
			c.copied = append(c.copied, packed.BytesOf(run)...)
		}
	}
	return same, period
}

// unchanged goes backwards, since a window's front changes most.
func (c *cycleFinder[T]) unchanged(slots uint64, messages [][]T) uint64 {
	const chunk = 1024 // bytes
	then := c.copied
	for i := len(messages) - 1; i >= 0; i-- {
		for now := packed.BytesOf(messages[i]); len(now) > 0 && slots != 0; {
			size := min(chunk, len(now))
			slots &^= c.differing(now[len(now)-size:], then[len(then)-size:])
			now, then = now[:len(now)-size], then[:len(then)-size]
		}
	}
	return slots
}

// differing returns the slots in which some vectors differ.
func (c *cycleFinder[T]) differing(a, b []byte) (slots uint64) {
	switch {
	case bytes.Equal(a, b):
		return 0
	case c.slots == 1:
		return 1
	}
	const wordBytes = 8
	for word := 0; word < c.vectorBytes; word += wordBytes {
		var bits uint64
		for at := word; at < len(a); at += c.vectorBytes {
			bits |= binary.LittleEndian.Uint64(a[at:]) ^ binary.LittleEndian.Uint64(b[at:])
		}
		for at := word; bits != 0; at, bits = at+1, bits>>8 {
			if byte(bits) != 0 {
				slots |= 1 << (uint32(at) / uint32(unsafe.Sizeof(T(0))) % uint32(c.slots))
			}
		}
	}
	return slots
}
