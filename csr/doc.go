// Package csr stores edges between dense vertex ids in compressed sparse row
// form. It knows nothing of SQL, VIDs or properties: an edge is a position, at
// which the caller keeps whatever else it has.
//
// An Adjacency never changes once built, so readers take no lock. The slices
// that it lends must not be written to.
//
// Invariants, verified by Adjacency.Check:
//   - the vertices' ranges cover all entries, in order of vertex;
//   - each vertex's neighbours are sorted, and parallel edges are kept.
package csr
