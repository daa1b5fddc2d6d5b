package store

import (
	"cmp"
	"math"
	"math/bits"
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
	// slots is a hash table, probed linearly. A slot has a VID's mark above its id plus one.
	slots []atomic.Uint64
	// hasWide says that some VID is an integer of more than 32 bits. Any other integer is its own mark.
	hasWide atomic.Bool
	shift   uint8
	isStr   bool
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
		slots: bulk.Make[atomic.Uint64](1 << slotBits), shift: uint8(64 - slotBits), isStr: isStr,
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

// record gives an id a VID, and returns the bytes of text then in use.
func (a *vertexArrays) record(id uint32, vid types.Value, textBytes int) int {
	if a.words[id] = vid.Int; a.isStr {
		a.words[id] = int64(textBytes)<<lengthBits | int64(copy(a.text[textBytes:], vid.Str))
	} else if vid.Int>>32 != 0 && !a.hasWide.Load() {
		a.hasWide.Store(true)
	}
	return textBytes + len(vid.Str)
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
	}
	if v.touched != nil {
		v.touched = vector.Extend(v.touched, v.Limit()/64+1)
		for _, row := range sel {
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
	at, found := a.locate(vid)
	if found != types.NoVertex { // an earlier row of the same batch brought it
		return uint32(found)
	}
	if last := len(v.free) - 1; last >= 0 {
		id, v.free = v.free[last], v.free[:last]
	} else {
		id = uint32(v.limit.Add(1) - 1)
	}
	v.textBytes = a.record(id, vid, v.textBytes)
	a.occupy(at, id)
	v.added++
	return id
}

// rebuild publishes new arrays of the given sizes, with the ids in use that keep accepts.
func (v *Vertices) rebuild(vertices, textBytes int, keep func(id uint32) bool) *vertexArrays {
	old := v.arrays.Load()
	inUse := csr.NewSet(len(old.words))
	for i := range old.slots {
		if entry := old.slots[i].Load(); entry != 0 {
			inUse.Add(uint32(entry) - 1)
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
