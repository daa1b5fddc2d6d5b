package builtin

import (
	"encoding/binary"
	"math/bits"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Partition returns the call that gives the remainder under which PostgreSQL's
// PARTITION BY HASH files a VID, which is a bigint or a string.
func Partition(vid *expr.Expr, modulus int) *expr.Expr {
	f := integerPartition
	if vid.Type.Rep == types.StrRep {
		f = stringPartition
	}
	return expr.NewCall(f, types.Int4, vid, expr.NewConstant(types.Int4, types.IntValue(int64(modulus))))
}

var (
	integerPartition = &expr.Function{Name: "hash_partition", Result: types.Int4, Kernel: map2(partitionOfInteger)}
	stringPartition  = &expr.Function{Name: "hash_partition", Result: types.Int4, Kernel: map2(partitionOfString)}
)

// partitionOfInteger folds the key to 32 bits, in a way that leaves a value in the range of int4 as it is.
func partitionOfInteger(key, modulus int64) int64 {
	h := newLookup3(4)
	h.a += uint32(key) ^ uint32(key>>32) ^ uint32(key>>63)
	return h.remainder(modulus)
}

// partitionOfString reads words as a little-endian PostgreSQL does.
func partitionOfString(key string, modulus int64) int64 {
	h := newLookup3(len(key))
	for {
		var block [12]byte
		n := copy(block[:], key)
		h.a += binary.LittleEndian.Uint32(block[0:])
		h.b += binary.LittleEndian.Uint32(block[4:])
		last := binary.LittleEndian.Uint32(block[8:])
		if n < len(block) {
			h.c += last << 8 // a short block leaves the low byte of its third word empty
			return h.remainder(modulus)
		}
		h.c += last
		h, key = h.mixed(), key[n:]
	}
}

// lookup3 is the state of Bob Jenkins's hash of that name. The constants are
// PostgreSQL's, and cannot change there either: they decide where stored rows are.
type lookup3 struct{ a, b, c uint32 }

func newLookup3(keyBytes int) lookup3 {
	const seedHigh, seedLow = 0x7a5b2236, 0x7996dcfd
	start := uint32(keyBytes) + 0x9e3779b9 + 3923095
	return lookup3{start + seedHigh, start + seedLow, start}.mixed()
}

func (h lookup3) mixed() lookup3 {
	for _, turn := range [...]int{4, 6, 8, 16, 19, 4} {
		h = lookup3{h.b, h.c + h.b, (h.a - h.c) ^ bits.RotateLeft32(h.c, turn)}
	}
	return h
}

// remainder finishes the hash, combines it as the only column of a partition key, and divides.
func (h lookup3) remainder(modulus int64) int64 {
	const combiner = 0x49a0f4dd15e5a8e3
	next, other, latest := h.c, h.a, h.b
	for _, turn := range [...]int{14, 11, 25, 16, 4, 14, 24} {
		next, other, latest = other, latest, (next^latest)-bits.RotateLeft32(latest, turn)
	}
	return int64((uint64(other)<<32 + uint64(latest) + combiner) % uint64(modulus))
}
