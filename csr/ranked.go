package csr

import "math/bits"

// RankedSet is a Set that numbers its members in ascending order from 0. An array
// by rank takes no room for the others, and is read with no search.
type RankedSet struct {
	Set
	// before counts the members in the words before each word, and last of all the whole set's.
	before []uint32
}

// Ranked numbers a set, which must not change afterwards.
func (s Set) Ranked() RankedSet {
	before := make([]uint32, len(s)+1)
	for i, word := range s {
		before[i+1] = before[i] + uint32(bits.OnesCount64(word))
	}
	return RankedSet{s, before}
}

// Rank returns the number of members below a member.
func (r RankedSet) Rank(member uint32) uint32 {
	return r.before[member/64] + uint32(bits.OnesCount64(r.Set[member/64]&(1<<(member%64)-1)))
}

// RankAll stores in ranks[row] the rank of each selected vertex, which must be a member.
func (r RankedSet) RankAll(vertices []int64, sel []int32, ranks []int64) {
	for _, row := range sel {
		ranks[row] = int64(r.Rank(uint32(vertices[row])))
	}
}

// Adjacency indexes the edges from members near[i] to far[i] by the rank of the former. It overwrites near.
func (r RankedSet) Adjacency(near, far []uint32) *Adjacency {
	offsets := make([]uint32, r.before[len(r.Set)]+1)
	for i, member := range near {
		near[i] = r.Rank(member)
		offsets[near[i]+1]++
	}
	for i := 1; i < len(offsets); i++ {
		offsets[i] += offsets[i-1]
	}
	return FromOffsets(offsets, SortPairs(near, far).Far)
}
