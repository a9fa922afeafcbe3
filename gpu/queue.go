//go:build cuda

package gpu

import (
	"cmp"
	"runtime"
	"unsafe"

	"gorgonia.org/cu"
)

// A queue is a stream, with the memory that its work uses. It keeps the first error
// and skips work after it, so that a series of calls needs one check, at wait.
type queue struct {
	stream cu.Stream
	owned  []cu.DevicePtr
	pinned runtime.Pinner // host memory that queued copies may still touch
	err    error
}

func newQueue() (*queue, error) {
	stream, err := cu.MakeStream(cu.NonBlocking)
	return &queue{stream: stream}, named("cuStreamCreate", err)
}

func (q *queue) call(name string, call func() error) {
	if q.err == nil {
		q.err = named(name, call())
	}
}

func (q *queue) allocate(bytes int) (at cu.DevicePtr) {
	q.call("cuMemAlloc", func() (err error) {
		if at, err = cu.MemAlloc(int64(max(bytes, 1))); err == nil {
			q.owned = append(q.owned, at)
		}
		return err
	})
	return at
}

// wait finishes the queued work. It does so even after an error, as copies that were
// queued before it may be running.
func (q *queue) wait() error {
	err := named("cuStreamSynchronize", q.stream.Synchronize())
	q.pinned.Unpin()
	q.err = cmp.Or(q.err, err)
	return q.err
}

func (q *queue) close() (err error) {
	for _, at := range q.owned {
		err = cmp.Or(err, named("cuMemFree", cu.MemFree(at)))
	}
	return cmp.Or(err, named("cuStreamDestroy", q.stream.Destroy()))
}

// plainData is what may cross the bus: it holds no Go pointers.
type plainData interface {
	uint8 | int8 | uint16 | uint32 | float32 | check | devicePlan | counters | record
}

func sizeOf[T plainData](values []T) int { return len(values) * int(unsafe.Sizeof(values[0])) }

func send[T plainData](q *queue, to cu.DevicePtr, values []T) {
	if len(values) > 0 {
		q.pinned.Pin(&values[0])
		q.call("cuMemcpyHtoDAsync", func() error {
			return cu.MemcpyHtoDAsync(to, unsafe.Pointer(&values[0]), int64(sizeOf(values)), q.stream)
		})
	}
}

// receive fills values by the time that wait returns.
func receive[T plainData](q *queue, values []T, from cu.DevicePtr) {
	if len(values) > 0 {
		q.pinned.Pin(&values[0])
		q.call("cuMemcpyDtoHAsync", func() error {
			return cu.MemcpyDtoHAsync(unsafe.Pointer(&values[0]), from, int64(sizeOf(values)), q.stream)
		})
	}
}

// upload copies values to new memory, and returns its address.
func upload[T plainData](q *queue, values []T) uint64 {
	at := q.allocate(sizeOf(values))
	send(q, at, values)
	return uint64(at)
}
