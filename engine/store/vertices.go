package store

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"math"
	"math/bits"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// Vertices maps the VIDs of a space to dense ids and back. Having an id does
// not make a vertex exist: only rows do, so no version or rollback touches the map.
//
// Readers take no lock. A writer fills unused elements of the arrays and then
// publishes them with an atomic store to a slot; when it runs out of room, it
// publishes new arrays. They hold no pointers for the collector to scan.
type Vertices struct {
	arrays atomic.Pointer[vertexArrays]
	limit  atomic.Int64

	mu        sync.Mutex
	textBytes int      // in use
	free      []uint32 // reclaimed ids, greatest first
	added     int      // since the last sweep
	kept      int      // by the last sweep
	touched   csr.Set  // interned during this sweep, if there is one
}

type vertexArrays struct {
	// words holds, by id, an integer VID or the place of a string in text.
	words []int64
	text  []byte
	// slots is a hash table of ids plus one, probed linearly.
	slots []atomic.Uint32
	shift uint8
	isStr bool
}

const (
	lengthBits = 16
	// MaxVIDBytes is the length of the longest string VID.
	MaxVIDBytes = 1<<lengthBits - 1
	// maxVertices leaves room for a dense id to be an int32, or one more than an id a uint32.
	maxVertices = math.MaxInt32
)

// NewVertices returns an empty map for VIDs of one representation.
func NewVertices(rep types.Rep) *Vertices {
	v := &Vertices{}
	v.arrays.Store(newVertexArrays(rep == types.StrRep, 0, 0))
	return v
}

func newVertexArrays(isStr bool, vertices, textBytes int) *vertexArrays {
	slotBits := bits.Len(uint(2*max(vertices, 8) - 1))
	return &vertexArrays{
		words: bulk.Make[int64](1 << slotBits / 2), text: bulk.Make[byte](textBytes),
		slots: bulk.Make[atomic.Uint32](1 << slotBits), shift: uint8(64 - slotBits), isStr: isStr,
	}
}

// Limit returns a number above every id given out so far.
func (v *Vertices) Limit() int { return int(v.limit.Load()) }

func (a *vertexArrays) str(id uint32) string {
	word := a.words[id]
	bytes := a.text[word>>lengthBits:][:word&MaxVIDBytes]
	return unsafe.String(unsafe.SliceData(bytes), len(bytes))
}

// VID returns the VID of one vertex.
func (v *Vertices) VID(id uint32) types.Value { return v.arrays.Load().vid(id) }

func (a *vertexArrays) vid(id uint32) types.Value {
	if a.isStr {
		return types.StrValue(a.str(id))
	}
	return types.IntValue(a.words[id])
}

// Compare orders two vertices by their VIDs.
func (v *Vertices) Compare(x, y uint32) int {
	a := v.arrays.Load()
	if a.isStr {
		return cmp.Compare(a.str(x), a.str(y))
	}
	return cmp.Compare(a.words[x], a.words[y])
}

// VIDs stores the VID of each selected vertex in out.
func (v *Vertices) VIDs(vertices []int64, sel []int32, out *vector.Vector) {
	a := v.arrays.Load()
	for _, row := range sel {
		if a.isStr {
			out.Strs[row] = a.str(uint32(vertices[row]))
		} else {
			out.Ints[row] = a.words[vertices[row]]
		}
	}
}

// ID returns the id of one VID, or types.NoVertex.
func (v *Vertices) ID(vid types.Value) int64 {
	_, entry := v.arrays.Load().locate(vid)
	return int64(entry) - 1
}

// Find stores the id of each selected VID, or types.NoVertex, in out.
func (v *Vertices) Find(vids *vector.Vector, sel []int32, out []int64) {
	a := v.arrays.Load()
	if len(sel) < fewLookups {
		for _, row := range sel {
			_, entry := a.locate(vids.Get(row))
			out[row] = int64(entry) - 1
		}
		return
	}
	for some := range slices.Chunk(sel, overlappedLookups) {
		a.findTogether(vids, some, out)
	}
}

const fewLookups, overlappedLookups = 4, 512

// probe is a row whose VID is being sought, and the slot to look at next.
type probe struct {
	row  int32
	slot uint32
}

// findTogether takes each step for all rows before the next, so that their cache
// misses overlap: first the slot, then the VID that it leads to. The rows that
// meet another VID go round again, with the following slot.
func (a *vertexArrays) findTogether(vids *vector.Vector, sel []int32, out []int64) {
	var room [overlappedLookups]probe
	probes, slots := room[:len(sel)], a.slots
	for i, row := range sel {
		if a.isStr {
			probes[i] = probe{row, a.slot(types.StrValue(vids.Strs[row]))}
		} else { // inlined, as slot is not
			probes[i] = probe{row, a.intSlot(vids.Ints[row])}
		}
	}
	for len(probes) > 0 {
		for i, p := range probes {
			out[p.row], probes[i].slot = int64(slots[p.slot].Load())-1, (p.slot+1)&uint32(len(slots)-1)
		}
		if a.isStr {
			probes = a.otherStrs(probes, vids.Strs, out)
		} else {
			probes = a.otherInts(probes, vids.Ints, out)
		}
	}
}

// otherInts narrows probes, in place, to those that have found the id of another VID than theirs.
func (a *vertexArrays) otherInts(probes []probe, vids, ids []int64) []probe {
	var differences [overlappedLookups]int64
	words := a.words
	for i, p := range probes {
		id := ids[p.row]
		isFound := ^(id >> 63) // all ones or all zeros: a branch would wait for the load
		differences[i] = (words[id&isFound] ^ vids[p.row]) & isFound
	}
	var n int64
	for i, p := range probes {
		probes[n] = p
		n += types.BoolInt(differences[i] != 0)
	}
	return probes[:n]
}

func (a *vertexArrays) otherStrs(probes []probe, vids []string, ids []int64) []probe {
	var touched byte
	for _, p := range probes {
		if id := ids[p.row]; id >= 0 && a.words[id]&MaxVIDBytes > 0 {
			touched += a.text[a.words[id]>>lengthBits]
		}
	}
	runtime.KeepAlive(touched)
	return slices.DeleteFunc(probes, func(p probe) bool { return ids[p.row] < 0 || a.str(uint32(ids[p.row])) == vids[p.row] })
}

// The seeds are random so that no fixed set of VIDs collides.
var (
	vidStrSeed = maphash.MakeSeed()
	vidIntSeed = rand.Uint64()
)

// slot returns where the search for a VID starts.
func (a *vertexArrays) slot(vid types.Value) uint32 {
	if a.isStr {
		return uint32(maphash.String(vidStrSeed, vid.Str) >> a.shift)
	}
	return a.intSlot(vid.Int)
}

func (a *vertexArrays) intSlot(vid int64) uint32 {
	const goldenRatio = 0x9E3779B97F4A7C15
	high, low := bits.Mul64(uint64(vid)^vidIntSeed, goldenRatio)
	return uint32((high ^ low) * goldenRatio >> a.shift)
}

// locate returns the slot where a VID is or belongs, and the slot's content.
func (a *vertexArrays) locate(vid types.Value) (slot, entry uint32) {
	for slot = a.slot(vid); ; slot = (slot + 1) & uint32(len(a.slots)-1) {
		entry = a.slots[slot].Load()
		if entry == 0 || a.isStr && a.str(entry-1) == vid.Str || !a.isStr && a.words[entry-1] == vid.Int {
			return slot, entry
		}
	}
}

// record gives an id a VID, and returns the bytes of text then in use.
func (a *vertexArrays) record(id uint32, vid types.Value, textBytes int) int {
	a.words[id] = vid.Int
	if a.isStr {
		a.words[id] = int64(textBytes)<<lengthBits | int64(copy(a.text[textBytes:], vid.Str))
	}
	return textBytes + len(vid.Str)
}

// index gives a slot to each of some recorded ids. It fails if two have one VID.
func (a *vertexArrays) index(ids csr.Set) error {
	some := make([]uint32, 0, overlappedLookups)
	var slots [overlappedLookups]uint32
	flush := func() error {
		for i, id := range some {
			slots[i] = a.slot(a.vid(id))
		}
		var touched int64 // as in findTogether
		for _, slot := range slots[:len(some)] {
			touched += a.words[max(a.slots[slot].Load(), 1)-1]
		}
		runtime.KeepAlive(touched)
		for _, id := range some {
			slot, entry := a.locate(a.vid(id))
			if entry != 0 {
				return fmt.Errorf("vertices %d and %d have the same VID", entry-1, id)
			}
			a.slots[slot].Store(id + 1)
		}
		some = some[:0]
		return nil
	}
	for id := range ids.All() {
		if some = append(some, id); len(some) == cap(some) {
			if err := flush(); err != nil {
				return err
			}
		}
	}
	return flush()
}

// Intern is Find for VIDs that are about to be stored: it gives ids to new
// ones. No string may be longer than MaxVIDBytes.
func (v *Vertices) Intern(vids *vector.Vector, sel []int32, out []int64) error {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.Find(vids, sel, out)
	for _, row := range sel {
		if out[row] == types.NoVertex {
			if v.Limit() == maxVertices && len(v.free) == 0 {
				return sqlerr.New(sqlerr.ProgramLimitExceeded, "a space can have at most %d vertices", maxVertices)
			}
			out[row] = int64(v.add(vids.Get(row)))
		}
		if v.touched != nil {
			v.touched = vector.Extend(v.touched, int(out[row]/64)+1)
			v.touched.Add(uint32(out[row]))
		}
	}
	return nil
}

func (v *Vertices) add(vid types.Value) (id uint32) {
	a := v.arrays.Load()
	if len(v.free) == 0 && v.Limit() == len(a.words) || v.textBytes+len(vid.Str) > len(a.text) {
		a = v.rebuild(v.Limit()+1, 2*(v.textBytes+len(vid.Str)), func(uint32) bool { return true })
	}
	slot, entry := a.locate(vid)
	if entry != 0 { // an earlier row of the same batch brought it
		return entry - 1
	}
	if last := len(v.free) - 1; last >= 0 {
		id, v.free = v.free[last], v.free[:last]
	} else {
		id = uint32(v.limit.Add(1) - 1)
	}
	v.textBytes = a.record(id, vid, v.textBytes)
	a.slots[slot].Store(id + 1)
	v.added++
	return id
}

// rebuild publishes new arrays of the given sizes, with the ids in use that keep accepts.
func (v *Vertices) rebuild(vertices, textBytes int, keep func(id uint32) bool) *vertexArrays {
	old := v.arrays.Load()
	inUse := csr.NewSet(len(old.words))
	for i := range old.slots {
		if entry := old.slots[i].Load(); entry != 0 {
			inUse.Add(entry - 1)
		}
	}
	a := newVertexArrays(old.isStr, vertices, textBytes)
	v.textBytes = 0
	for id := range inUse.All() {
		if keep(id) {
			v.textBytes = a.record(id, old.vid(id), v.textBytes)
		} else {
			inUse.Remove(id)
		}
	}
	_ = a.index(inUse) // they were distinct in old
	v.arrays.Store(a)
	return a
}
