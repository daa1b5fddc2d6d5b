// Package limits holds the limits that apply to the whole process: its memory,
// and the size and depth of what it reads.
//
// Memory in use is measured, not added up, so stored rows, open transactions,
// caches and buffers all count without having to say so. Code that is about to
// need much asks first, and is refused with SQLSTATE 53200 if the live heap, the
// room that others have reserved and its own need would pass the limit.
//
// The limit is not the same for all, so that the one who is refused is the one who asks for much:
//   - rows are added only while stored data takes under three quarters of it, which leaves room to read them;
//   - a small need may pass it by an eighth, and a delete by a quarter;
//   - a trifle is never refused.
package limits

import (
	"math"
	"runtime"
	"runtime/metrics"
	"sync"
	"sync/atomic"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// Use is what memory is wanted for.
type Use int

const (
	// Working memory is free again when its statement ends.
	Working Use = iota
	// Storing adds to the stored data.
	Storing
	// Deleting frees stored data in the end.
	Deleting
)

// trifle is the need that is granted unseen, and how much is granted between two looks at the heap.
const trifle = 256 << 10

var (
	chosenLimit atomic.Int64
	// reserved is the sum of all Reservations.
	reserved atomic.Int64
	// promised is what Admit has granted since the last forced collection, and the heap may not show yet.
	promised atomic.Int64
	// credit is what each Use is still granted before the next look.
	credit [Deleting + 1]atomic.Int64

	collecting  sync.Mutex
	collections atomic.Int64
)

// DefaultMemory is two thirds of what the cgroup, or else the machine, has: the process may take half as much again.
var DefaultMemory = sync.OnceValue(func() int64 {
	const unknown = math.MaxInt64 / 8
	least := uint64(unknown)
	for _, provider := range []memlimit.Provider{memlimit.FromCgroup, memlimit.FromSystem} {
		if bytes, err := provider(); err == nil && bytes > 0 {
			least = min(least, bytes)
		}
	}
	return int64(least) / 3 * 2 &^ (1<<20 - 1)
})

// Memory returns the limit in bytes.
func Memory() int64 {
	if limit := chosenLimit.Load(); limit > 0 {
		return limit
	}
	return DefaultMemory()
}

// Reserved returns the bytes that running statements have reserved.
func Reserved() int64 { return reserved.Load() }

// Live returns the size of the heap's live objects at the last collection.
func Live() int64 {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// inUse returns the bytes of stacks and objects, garbage included.
func inUse() int64 {
	samples := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/memory/classes/heap/stacks:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() + samples[1].Value.Uint64())
}

// Reservation is the room that one growing structure keeps free, beyond what it has taken:
// as much again, to grow by copying and to be sorted or merged. Goroutines may share it.
type Reservation struct {
	Use   Use
	bytes atomic.Int64
}

// Grow records that the structure has grown, or shrunk. It does so even if it fails.
func (r *Reservation) Grow(bytes int64) error {
	const leastCharge = 256 // a write costs more than its values
	own := r.bytes.Add(bytes)
	reserved.Add(bytes)
	if bytes <= 0 || own < trifle && r.Use != Storing || credit[r.Use].Add(-max(bytes, leastCharge)) >= 0 {
		return nil
	}
	err := request{r.Use, own, bytes}.check()
	if err == nil {
		credit[r.Use].Store(trifle)
	}
	return err
}

// Take moves another reservation's bytes to this one.
func (r *Reservation) Take(other *Reservation) { r.bytes.Add(other.bytes.Swap(0)) }

// Release gives all the room back.
func (r *Reservation) Release() { reserved.Add(-r.bytes.Swap(0)) }

// Admit asks for bytes that the caller will allocate at once.
func Admit(bytes int64) error {
	if bytes < trifle {
		return nil
	}
	err := request{Working, bytes, bytes}.check()
	if err == nil {
		promised.Add(bytes)
	}
	return err
}

// AdmitGrowth asks for room to copy a buffer that grows from one size to another. It looks once for each megabyte.
func AdmitGrowth(from, to int) error {
	if from>>20 == to>>20 {
		return nil
	}
	return admitCopy(int64(to))
}

func admitCopy(bytes int64) error { return request{Working, bytes, bytes}.check() }

// AdmitStored asks for bytes that will be stored.
func AdmitStored(bytes int64) error {
	r := Reservation{Use: Storing}
	defer r.Release()
	return r.Grow(bytes)
}

// HasRoom guesses, without waiting, whether work that can be put off has room for so many bytes.
func HasRoom(bytes int64) bool {
	limit := Memory()
	return bytes < limit/32 || Live()+reserved.Load()+bytes <= limit
}

// request is a need for more bytes, by a structure that will then have own.
type request struct {
	use       Use
	own, more int64
}

func (r request) check() error {
	arrival := collections.Load()
	if err := r.refusal(); err == nil || r.more > 2*Memory() {
		return err
	}
	// What is in the way may be garbage. Those who wait share a collection that began after they came.
	collecting.Lock()
	defer collecting.Unlock()
	if collections.Load() < arrival+2 && r.refusal() != nil {
		runtime.GC()
		promised.Store(0)
		collections.Add(1)
	}
	return r.refusal()
}

func (r request) refusal() error {
	limit, used, kept := Memory(), inUse(), reserved.Load()
	ceiling := limit
	if r.use == Deleting {
		ceiling += limit / 4
	} else if r.own < limit/32 {
		ceiling += limit / 8
	}
	switch {
	case r.use == Storing && used-kept > limit/4*3:
		return sqlerr.New(sqlerr.OutOfMemory, "out of memory").
			WithDetail("Stored data may take three quarters of the server's memory limit of %d MB.", limit>>20).
			WithHint("Delete rows, drop tables, or raise --memory-limit.")
	case used+kept+promised.Load()+r.more > ceiling:
		return sqlerr.New(sqlerr.OutOfMemory, "out of memory").
			WithDetail("Stored data and running statements would pass the server's memory limit of %d MB.", limit>>20).
			WithHint("Work on less at a time, or raise --memory-limit.")
	}
	return nil
}
