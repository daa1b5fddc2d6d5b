package store

import (
	"fmt"
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// probe is a slot of the hash table, and the mark of the VID that is sought there.
type probe struct{ slot, mark uint32 }

// The seeds are random so that no fixed set of VIDs collides.
var (
	vidStrSeed = maphash.MakeSeed()
	vidIntSeed = rand.Uint64()
)

// start returns where the search for a VID starts.
func (a *vertexArrays) start(vid types.Value) probe {
	if !a.isStr {
		return a.startInt(vid.Int)
	}
	hash := maphash.String(vidStrSeed, vid.Str)
	return probe{uint32(hash >> a.shift), uint32(hash)}
}

func (a *vertexArrays) startInt(vid int64) probe {
	const goldenRatio = 0x9E3779B97F4A7C15
	high, low := bits.Mul64(uint64(vid)^vidIntSeed, goldenRatio)
	return probe{uint32((high ^ low) * goldenRatio >> a.shift), uint32(vid ^ vid>>32)}
}

// seek goes on to the first slot that has the mark or is empty, and returns its id or types.NoVertex.
func (a *vertexArrays) seek(p probe) (probe, int64) {
	for ; ; p.slot++ {
		p.slot &= uint32(len(a.slots) - 1)
		if entry := a.slots[p.slot].Load(); entry == 0 || uint32(entry>>32) == p.mark {
			return p, int64(uint32(entry)) - 1
		}
	}
}

// locate returns the slot where a VID is or belongs, and its id or types.NoVertex.
func (a *vertexArrays) locate(vid types.Value) (p probe, id int64) {
	for p, id = a.seek(a.start(vid)); id != types.NoVertex && !a.has(id, vid); {
		p, id = a.seek(probe{p.slot + 1, p.mark})
	}
	return p, id
}

func (a *vertexArrays) has(id int64, vid types.Value) bool {
	if a.isStr {
		return a.str(uint32(id)) == vid.Str
	}
	return a.words[id] == vid.Int
}

func (a *vertexArrays) occupy(p probe, id uint32) {
	a.slots[p.slot].Store(uint64(p.mark)<<32 | uint64(id+1))
}

// fetch brings some slots into the cache. Its loads decide no branch, so their misses overlap.
func (a *vertexArrays) fetch(probes []probe) {
	var touched uint64
	for _, p := range probes {
		touched += a.slots[p.slot].Load()
	}
	runtime.KeepAlive(touched)
}

// ID returns the id of one VID, or types.NoVertex.
func (v *Vertices) ID(vid types.Value) int64 {
	_, id := v.arrays.Load().locate(vid)
	return id
}

const fewLookups, overlappedLookups = 4, 512

// Find stores the id of each selected VID, or types.NoVertex, in out.
func (v *Vertices) Find(vids *vector.Vector, sel []int32, out []int64) {
	a := v.arrays.Load()
	if len(sel) < fewLookups {
		for _, row := range sel {
			_, out[row] = a.locate(vids.Get(row))
		}
		return
	}
	for some := range slices.Chunk(sel, overlappedLookups) {
		a.findTogether(vids, some, out)
	}
}

// findTogether takes each step for all rows before the next, so that their cache misses overlap.
func (a *vertexArrays) findTogether(vids *vector.Vector, sel []int32, out []int64) {
	var room [overlappedLookups]probe
	var usedBits int64
	probes := room[:len(sel)]
	for i, row := range sel {
		if a.isStr {
			probes[i] = a.start(types.StrValue(vids.Strs[row]))
		} else {
			probes[i], usedBits = a.startInt(vids.Ints[row]), usedBits|vids.Ints[row]
		}
	}
	a.fetch(probes)
	for i, row := range sel {
		_, out[row] = a.seek(probes[i])
	}
	// A writer sets hasWide before the slot, so it is read after.
	if a.isStr || usedBits>>32 != 0 || a.hasWide.Load() {
		a.confirm(vids, sel, out)
	}
}

// confirm corrects the ids that were found for another VID with the same mark.
func (a *vertexArrays) confirm(vids *vector.Vector, sel []int32, ids []int64) {
	var touched int64
	for _, row := range sel {
		if id := ids[row]; id != types.NoVertex {
			if touched += a.words[id]; a.isStr && a.words[id]&MaxVIDBytes > 0 {
				touched += int64(a.text[a.words[id]>>lengthBits])
			}
		}
	}
	runtime.KeepAlive(touched)
	for _, row := range sel {
		if vid := vids.Get(row); ids[row] != types.NoVertex && !a.has(ids[row], vid) {
			_, ids[row] = a.locate(vid)
		}
	}
}

// index gives a slot to each of some recorded ids. It fails if two have one VID.
func (a *vertexArrays) index(ids csr.Set) error {
	some, probes := make([]uint32, 0, overlappedLookups), make([]probe, 0, overlappedLookups)
	flush := func() error {
		a.fetch(probes)
		for _, id := range some {
			at, other := a.locate(a.vid(id))
			if other != types.NoVertex {
				return fmt.Errorf("vertices %d and %d have the same VID", other, id)
			}
			a.occupy(at, id)
		}
		some, probes = some[:0], probes[:0]
		return nil
	}
	for id := range ids.All() {
		if some, probes = append(some, id), append(probes, a.start(a.vid(id))); len(some) == cap(some) {
			if err := flush(); err != nil {
				return err
			}
		}
	}
	return flush()
}
