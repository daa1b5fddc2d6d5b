package vector

import (
	"runtime"

	"github.com/edgewire-db/edgewire/engine/types"
)

// guess returns, for each hash, the number of the first key that may have it, or else 0. It returns nil
// for a table that is small enough to be in the cache. In a larger one a probe would wait for each
// miss in turn. The loads of these loops, and of those over the guesses, decide no branch, so their misses overlap.
func (t *KeyTable) guess(p *KeyProbe, hashes []uint64) []int32 {
	const cachedSlots = 1 << 15
	if len(t.slots) <= cachedSlots || t.count == 0 {
		return nil
	}
	slots, shift, last := t.slots, t.shift&63, uint64(len(t.slots)-1)
	var touched uint64
	for _, hash := range hashes {
		touched += slots[hash>>shift] + slots[(hash>>shift+2)&last]
	}
	runtime.KeepAlive(touched)
	p.guesses = Resize(p.guesses, len(hashes))
	for i, hash := range hashes {
		slot := hash >> shift
		for slots[slot]>>32 != hash>>32 && slots[slot] != 0 {
			slot = (slot + 1) & last
		}
		p.guesses[i] = max(int32(slots[slot])-1, 0)
	}
	return p.guesses
}

// findInts stores the numbers that it can guess for a single integer column. It returns the other rows, and their hashes.
func (t *KeyTable) findInts(p *KeyProbe, values []int64, sel []int32, hashes []uint64, ids []int32) ([]int32, []uint64) {
	guesses := t.guess(p, hashes)
	if guesses == nil {
		return sel, hashes
	}
	p.stored = Resize(p.stored, len(sel))
	gather(p.stored, t.keys[0].Ints, guesses)
	n := int64(0)
	for i, row := range sel {
		ids[row], guesses[n], hashes[n] = guesses[i], row, hashes[i]
		n += types.BoolInt(p.stored[i] != values[row])
	}
	return guesses[:n], hashes[:n]
}

// fetch brings the keys that some hashes will be compared with into the cache.
func (t *KeyTable) fetch(p *KeyProbe, hashes []uint64) {
	var touched int64
	guesses := t.guess(p, hashes)
	for i := range t.keys {
		key := &t.keys[i]
		for _, id := range guesses {
			if key.Rep == types.IntRep {
				touched += key.Ints[id]
			} else if text := key.Strs[id]; text != "" {
				touched += int64(text[0])
			}
		}
	}
	runtime.KeepAlive(touched)
}
