package expr

import (
	"math/bits"
	"sync"
)

// Random is a session's repeatable sequence of numbers, from the generator
// xoroshiro128**. The zero value has no seed. It is safe for concurrent use.
type Random struct {
	mu   sync.Mutex
	a, b uint64
}

// Scramble is SplitMix64's nth output after a seed: near inputs give unrelated results.
func Scramble(seed, n uint64) uint64 {
	x := seed + n*0x9E3779B97F4A7C15
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}

// UnitFloat maps random bits to a number from 0 up to 1.
func UnitFloat(random uint64) float64 { return float64(random>>12) / (1 << 52) }

// Seed starts the sequence for a number from -1 to 1.
func (r *Random) Seed(seed float64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	start := uint64(int64(seed * (1<<52 - 1)))
	r.a, r.b = Scramble(start, 1), Scramble(start, 2)
}

// IsSeeded reports whether Seed has been called.
func (r *Random) IsSeeded() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.a|r.b != 0
}

// Float returns the next number, from 0 up to 1.
func (r *Random) Float() float64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	output, mixed := bits.RotateLeft64(r.a*5, 7)*9, r.a^r.b
	r.a, r.b = bits.RotateLeft64(r.a, 24)^mixed^mixed<<16, bits.RotateLeft64(mixed, 37)
	return UnitFloat(output)
}
