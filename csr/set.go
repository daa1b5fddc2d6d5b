package csr

import (
	"iter"
	"math/bits"
)

// Set is a flat bitset of vertices or positions, for loops that test one a row.
type Set []uint64

// NewSet returns an empty set that can hold the numbers below limit.
func NewSet(limit int) Set { return make(Set, (limit+63)/64) }

// Bit returns 1 if n is in the set and 0 if not, so that callers can count without branching.
func (s Set) Bit(n uint32) uint64 {
	if int(n/64) >= len(s) {
		return 0
	}
	return s[n/64] >> (n % 64) & 1
}

// Has reports whether n, which may be any number, is in the set.
func (s Set) Has(n uint32) bool { return s.Bit(n) != 0 }

// Add adds a number below the set's limit.
func (s Set) Add(n uint32) { s[n/64] |= 1 << (n % 64) }

// AddAll adds numbers below the set's limit.
func (s Set) AddAll(numbers []uint32) {
	for _, n := range numbers {
		s.Add(n)
	}
}

// Remove removes a number below the set's limit.
func (s Set) Remove(n uint32) { s[n/64] &^= 1 << (n % 64) }

// RemoveAll removes numbers below the set's limit.
func (s Set) RemoveAll(numbers []uint32) {
	for _, n := range numbers {
		s.Remove(n)
	}
}

// Union adds the members of a set whose limit is no greater.
func (s Set) Union(other Set) {
	for i, word := range other {
		s[i] |= word
	}
}

// Len returns the number of members.
func (s Set) Len() (count int) {
	for _, word := range s {
		count += bits.OnesCount64(word)
	}
	return count
}

// CountAmong returns how many entries of a list are in the set.
func (s Set) CountAmong(list []uint32) int64 {
	var count uint64
	for _, n := range list {
		count += s.Bit(n)
	}
	return int64(count)
}

// All yields the members in ascending order.
func (s Set) All() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(uint32(i*64 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// Subtract removes the members of another set.
func (s Set) Subtract(other Set) {
	for i := range min(len(s), len(other)) {
		s[i] &^= other[i]
	}
}

// IsWithin reports whether each member is in one of some other sets.
func (s Set) IsWithin(others []Set) bool {
	for i, word := range s {
		for _, other := range others {
			if i < len(other) {
				word &^= other[i]
			}
		}
		if word != 0 {
			return false
		}
	}
	return true
}

// AppendAbsent appends the numbers from start up to end, which is within the set's limit, that it lacks.
func (s Set) AppendAbsent(dst []uint32, start, end uint32) []uint32 {
	for base := start &^ 63; base < end; base += 64 {
		for word := ^s[base/64]; word != 0; word &= word - 1 {
			if n := base + uint32(bits.TrailingZeros64(word)); start <= n && n < end {
				dst = append(dst, n)
			}
		}
	}
	return dst
}
