package store

import (
	"github.com/edgewire-db/edgewire/csr"
)

// SweepIsDue reports whether the map has doubled since it was last swept.
func (v *Vertices) SweepIsDue() bool {
	const worthwhile = 1 << 13
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.added > max(v.kept, worthwhile)
}

// Sweep frees the ids that no row uses, so that the map stays small while
// vertices come and go. Writers carry on meanwhile, and only one sweep may run.
//
// latest returns the current version. drain waits until every transaction that
// began before it was called has ended, and returns false to call the sweep off.
func (v *Vertices) Sweep(latest func() *Version, drain func() bool) {
	v.setTouched(csr.Set{})
	defer v.setTouched(nil)
	// From here on, an id in a transaction's hands is either noted as touched or in a committed row.
	if !drain() {
		return
	}
	version := latest()
	used := csr.NewSet(v.Limit())
	for _, table := range version.Tables {
		for _, part := range table.Parts {
			for _, vertices := range part.Run.ends {
				used.AddAll(vertices)
			}
		}
	}
	// From here on, nobody reads an older version than the one just marked.
	if drain() {
		v.freeAllBut(used)
	}
}

func (v *Vertices) setTouched(set csr.Set) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.touched = set
}

func (v *Vertices) freeAllBut(used csr.Set) {
	v.mu.Lock()
	defer v.mu.Unlock()
	keep := func(id uint32) bool { return used.Has(id) || v.touched.Has(id) }
	var free []uint32
	for id := v.Limit() - 1; id >= 0; id-- {
		if !keep(uint32(id)) {
			free = append(free, uint32(id))
		}
	}
	if len(free) > len(v.free) {
		v.free = free
		v.rebuild(v.Limit(), v.textBytes, keep)
	}
	v.added, v.kept = 0, v.Limit()-len(v.free)
}
