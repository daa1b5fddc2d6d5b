package vector

import (
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"unsafe"

	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/types"
)

// KeyTable numbers the distinct keys that it is shown, from 0 in order of first
// appearance. It is the hash table behind grouping, joins, DISTINCT and IN.
// NULL counts as a key equal to itself; a join leaves such rows out beforehand.
//
// Add needs exclusive use. Once it is no longer called, any number of
// goroutines may call Find, each with its own KeyProbe.
type KeyTable struct {
	types []*types.Type
	keys  []Vector // in comparable form, by key number
	count int32
	// A slot holds the high half of a key's hash above its number plus one.
	// Probing is linear, and starts at the hash's top bits, so that growing
	// needs nothing but the slots.
	slots []uint64
	shift uint8
	probe KeyProbe

	// Rows of a dictionary-encoded column share their bytes, so a string's
	// address finds its key without hashing or comparing it.
	recent *[recentStrings]recentString
}

const recentStrings = 1024

type recentString struct {
	key string
	id  int32
}

// Absent is the number that Find gives a key that is not in the table.
const Absent = -1

// KeyProbe is one goroutine's scratch space for a KeyTable. The zero value is ready.
type KeyProbe struct {
	forms   []Comparable
	keys    []*Vector
	hashes  []uint64
	guesses []int32
	stored  []int64
}

// NewKeyTable returns an empty table for keys of the given column types.
func NewKeyTable(columns []*types.Type) *KeyTable {
	const initialBits = 4
	t := &KeyTable{types: columns, keys: make([]Vector, len(columns)), slots: make([]uint64, 1<<initialBits), shift: 64 - initialBits}
	for i, column := range columns {
		if column.Rep == types.StrRep {
			t.keys[i].Rep = types.StrRep
		}
	}
	return t
}

// Len returns the number of distinct keys.
func (t *KeyTable) Len() int { return int(t.count) }

// Add stores the number of each selected row's key in ids[row]. It appends to
// fresh the rows that brought a new key, in the order of their numbers.
func (t *KeyTable) Add(columns []*Vector, sel, ids, fresh []int32) []int32 {
	t.Expect(int(t.count) + len(sel))
	keys := t.probe.prepare(t.types, columns, sel)
	if t.isSimple(keys, types.StrRep) && t.count < recentStrings/2 && (t.recent != nil || len(sel) >= recentStrings/4) {
		return t.addFewStrings(keys, sel, ids, fresh)
	}
	hashes := t.probe.hash(sel)
	if t.isSimple(keys, types.IntRep) {
		sel, hashes = t.findInts(&t.probe, keys[0].Ints, sel, hashes, ids)
		return t.addInts(keys[0].Ints, hashes, sel, ids, fresh)
	}
	t.fetch(&t.probe, hashes)
	for i, row := range sel {
		ids[row], fresh = t.addRow(keys, row, hashes[i], fresh)
	}
	return fresh
}

// isSimple reports whether the keys are one column, of a representation, and no NULL is or has been among them.
func (t *KeyTable) isSimple(keys []*Vector, rep types.Rep) bool {
	return len(keys) == 1 && keys[0].Rep == rep && !keys[0].HasNulls() && !t.keys[0].HasNulls()
}

func (t *KeyTable) addRow(keys []*Vector, row int32, hash uint64, fresh []int32) (int32, []int32) {
	slot, id := t.locate(keys, row, hash)
	if id != Absent {
		return id, fresh
	}
	for i, key := range keys {
		t.keys[i].Append(key.Get(row))
	}
	return t.occupy(slot, hash), append(fresh, row)
}

func (t *KeyTable) addInts(values []int64, hashes []uint64, sel, ids, fresh []int32) []int32 {
	stored := &t.keys[0]
	stored.Ints = reserve(stored.Ints, len(sel))
	for i, row := range sel {
		hash := hashes[i]
		slot, id := t.locateInt(values[row], hash)
		if id == Absent {
			stored.Ints = append(stored.Ints, values[row])
			id, fresh = t.occupy(slot, hash), append(fresh, row)
		}
		ids[row] = id
	}
	return fresh
}

func (t *KeyTable) addFewStrings(keys []*Vector, sel, ids, fresh []int32) []int32 {
	if t.recent == nil {
		t.recent = new([recentStrings]recentString)
	}
	for _, row := range sel {
		key := keys[0].Strs[row]
		address := unsafe.StringData(key)
		recent := &t.recent[uintptr(unsafe.Pointer(address))%recentStrings]
		if key == "" || unsafe.StringData(recent.key) != address || len(recent.key) != len(key) {
			recent.key = key
			recent.id, fresh = t.addRow(keys, row, mix(0, maphash.String(stringSeed, key)), fresh)
		}
		ids[row] = recent.id
	}
	return fresh
}

// Find stores the number of each selected row's key, or Absent, in ids[row].
func (t *KeyTable) Find(p *KeyProbe, columns []*Vector, sel, ids []int32) {
	keys := p.prepare(t.types, columns, sel)
	hashes := p.hash(sel)
	if t.isSimple(keys, types.IntRep) {
		sel, hashes = t.findInts(p, keys[0].Ints, sel, hashes, ids)
		for i, row := range sel {
			_, ids[row] = t.locateInt(keys[0].Ints[row], hashes[i])
		}
		return
	}
	t.fetch(p, hashes)
	for i, row := range sel {
		_, ids[row] = t.locate(keys, row, hashes[i])
	}
}

// locate returns a key's number or, with Absent, the slot where it belongs.
func (t *KeyTable) locate(keys []*Vector, row int32, hash uint64) (slot uint64, id int32) {
	for slot = hash >> t.shift; t.slots[slot] != 0; slot = (slot + 1) & uint64(len(t.slots)-1) {
		if entry := t.slots[slot]; entry>>32 == hash>>32 && t.equal(keys, row, int32(entry)-1) {
			return slot, int32(entry) - 1
		}
	}
	return slot, Absent
}

// locateInt is locate for a single integer column without NULLs.
func (t *KeyTable) locateInt(value int64, hash uint64) (slot uint64, id int32) {
	slots, stored := t.slots, t.keys[0].Ints
	for slot = hash >> t.shift; slots[slot] != 0; slot = (slot + 1) & uint64(len(slots)-1) {
		if entry := slots[slot]; entry>>32 == hash>>32 && stored[int32(entry)-1] == value {
			return slot, int32(entry) - 1
		}
	}
	return slot, Absent
}

func (t *KeyTable) equal(keys []*Vector, row, id int32) bool {
	for i, key := range keys {
		stored := &t.keys[i]
		switch isNull := key.IsNull(row); {
		case isNull != stored.IsNull(id):
			return false
		case isNull:
		case key.Rep == types.IntRep && key.Ints[row] != stored.Ints[id]:
			return false
		case key.Rep == types.StrRep && key.Strs[row] != stored.Strs[id]:
			return false
		}
	}
	return true
}

func (t *KeyTable) occupy(slot, hash uint64) int32 {
	t.count++
	t.slots[slot] = hash>>32<<32 | uint64(t.count)
	return t.count - 1
}

// Expect makes room for so many keys at once.
func (t *KeyTable) Expect(keys int) {
	if 2*keys > len(t.slots) {
		t.grow(2 * keys)
	}
}

func (t *KeyTable) grow(slots int) {
	old, slotBits := t.slots, bits.Len(uint(slots-1))
	t.slots, t.shift = bulk.Make[uint64](1<<slotBits), uint8(64-slotBits)
	for _, entry := range old {
		if entry != 0 {
			slot := entry >> t.shift
			for t.slots[slot] != 0 {
				slot = (slot + 1) & uint64(len(t.slots)-1)
			}
			t.slots[slot] = entry
		}
	}
}

func (p *KeyProbe) prepare(columnTypes []*types.Type, columns []*Vector, sel []int32) []*Vector {
	p.forms, p.keys = Extend(p.forms, len(columns)), Resize(p.keys, len(columns))
	for i, column := range columns {
		p.keys[i] = p.forms[i].Of(columnTypes[i], column, sel)
	}
	return p.keys
}

// hash returns the hash of each selected row of the prepared keys, in sel's order.
func (p *KeyProbe) hash(sel []int32) []uint64 {
	p.hashes = Extend(p.hashes[:0], len(sel))
	for _, key := range p.keys {
		if hashes, values := p.hashes, key.Ints; key.Rep == types.IntRep && !key.HasNulls() {
			for i, row := range sel {
				hashes[i] = mix(hashes[i], uint64(values[row]))
			}
			continue
		}
		for i, row := range sel {
			var value uint64
			switch {
			case key.IsNull(row):
				value = intSeed >> 1
			case key.Rep == types.IntRep:
				value = uint64(key.Ints[row])
			default:
				value = maphash.String(stringSeed, key.Strs[row])
			}
			p.hashes[i] = mix(p.hashes[i], value)
		}
	}
	return p.hashes
}

// The seeds are random so that no fixed input makes every key collide.
var (
	stringSeed = maphash.MakeSeed()
	intSeed    = rand.Uint64()
)

func mix(hash, value uint64) uint64 {
	const goldenRatio = 0x9E3779B97F4A7C15
	high, low := bits.Mul64(hash^value^intSeed, goldenRatio)
	return (high ^ low) * goldenRatio
}
