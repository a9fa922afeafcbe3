//go:build cuda

package gpu

import (
	"cmp"
	"unsafe"

	"gorgonia.org/cu"
)

// bufferBytes is the page-locked memory of a queue. A longer copy goes in pieces.
const bufferBytes = 4 << 20

// A queue is a stream, with the memory that its work uses. It keeps the first error
// and skips work after it, so that a series of calls needs one check, at wait.
type queue struct {
	stream cu.Stream
	done   cu.Event // a wait for it sleeps, where a wait for the stream would spin

	// Every copy passes through the buffer, so the card makes it while the host goes on.
	buffer   []byte
	used     int
	arrivals []arrival

	release []func() error // of all that the queue holds, in order of making
	err     error
}

// An arrival is a piece of the buffer that the card is filling, and where it must go then.
type arrival struct{ to, from []byte }

// newQueue returns a queue that must be closed, even if its first wait gives an error.
func newQueue() *queue {
	q := new(queue)
	q.call("cuStreamCreate", func() (err error) {
		q.stream, err = cu.MakeStream(cu.NonBlocking)
		return err
	})
	q.atClose("cuStreamDestroy", func() error { return q.stream.Destroy() })
	q.call("cuEventCreate", func() (err error) {
		q.done, err = cu.MakeEvent(cu.BlockingSyncEvent | cu.DisableTiming)
		return err
	})
	q.atClose("cuEventDestroy", func() error { return cu.DestroyEvent(&q.done) })
	q.call("cuMemAllocHost", func() error {
		at, err := allocateHost(bufferBytes)
		if err == nil {
			q.buffer = unsafe.Slice((*byte)(at), bufferBytes)
		}
		return err
	})
	q.atClose("cuMemFreeHost", func() error { return cu.MemFreeHost(unsafe.Pointer(&q.buffer[0])) })
	return q
}

func (q *queue) call(name string, call func() error) {
	if q.err == nil {
		q.err = named(name, call())
	}
}

// atClose has close undo the last call, if that succeeded.
func (q *queue) atClose(name string, undo func() error) {
	if q.err == nil {
		q.release = append(q.release, func() error { return named(name, undo()) })
	}
}

func (q *queue) allocate(bytes int) (at cu.DevicePtr) {
	q.call("cuMemAlloc", func() (err error) {
		at, err = cu.MemAlloc(int64(bytes))
		return err
	})
	q.atClose("cuMemFree", func() error { return cu.MemFree(at) })
	return at
}

// wait finishes the queued work.
func (q *queue) wait() error {
	q.call("cuEventRecord", func() error { return q.done.Record(q.stream) })
	q.call("cuEventSynchronize", q.done.Synchronize)
	if q.err != nil {
		return q.err
	}
	for _, a := range q.arrivals {
		copy(a.to, a.from)
	}
	q.used, q.arrivals = 0, q.arrivals[:0]
	return nil
}

// close frees the card's memory first. That waits for any work that an error has left queued.
func (q *queue) close() (err error) {
	for i := len(q.release) - 1; i >= 0; i-- {
		err = cmp.Or(err, q.release[i]())
	}
	q.release = nil
	return err
}

// inPieces calls move for each piece of host memory, with as much of the buffer and the
// matching place on the card.
func (q *queue) inPieces(host []byte, device cu.DevicePtr, move func(host, buffer []byte, device cu.DevicePtr)) {
	for len(host) > 0 && q.err == nil {
		if q.used == len(q.buffer) && q.wait() != nil {
			return
		}
		bytes := min(len(host), len(q.buffer)-q.used)
		move(host[:bytes], q.buffer[q.used:][:bytes], device)
		q.used += bytes
		host, device = host[bytes:], device+cu.DevicePtr(bytes)
	}
}

// plainData is what may cross the bus: it holds no Go pointers.
type plainData interface {
	uint8 | int8 | uint16 | uint32 | float32 | visit | deviceStage | devicePlan | deviceLink | deviceAliasTable | deviceColumn | counters | record
}

func bytesOf[T plainData](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(values[0])))
}

func send[T plainData](q *queue, to cu.DevicePtr, values []T) {
	q.inPieces(bytesOf(values), to, func(host, buffer []byte, device cu.DevicePtr) {
		copy(buffer, host)
		q.call("cuMemcpyHtoDAsync", func() error {
			return cu.MemcpyHtoDAsync(device, unsafe.Pointer(&buffer[0]), int64(len(buffer)), q.stream)
		})
	})
}

// receive fills values by the time that wait returns.
func receive[T plainData](q *queue, values []T, from cu.DevicePtr) {
	q.inPieces(bytesOf(values), from, func(host, buffer []byte, device cu.DevicePtr) {
		q.arrivals = append(q.arrivals, arrival{to: host, from: buffer})
		q.call("cuMemcpyDtoHAsync", func() error {
			return cu.MemcpyDtoHAsync(unsafe.Pointer(&buffer[0]), device, int64(len(buffer)), q.stream)
		})
	})
}
