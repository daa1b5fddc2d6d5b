package vector

import "unsafe"

// Arena makes strings without allocating for each. It never reuses a byte, so
// its strings live as long as anyone holds them. The zero value is ready.
type Arena struct {
	block []byte
}

const maxArenaBlock = 32 << 10

// Keep returns a copy of b as a string.
func (a *Arena) Keep(b []byte) string {
	if len(b) == 0 {
		return ""
	}
	if len(b) > cap(a.block)-len(a.block) {
		// Blocks start small, so that a one-row query pays for one row.
		a.block = make([]byte, 0, max(len(b), min(4*cap(a.block), maxArenaBlock)))
	}
	start := len(a.block)
	a.block = append(a.block, b...)
	return unsafe.String(&a.block[start], len(b))
}
