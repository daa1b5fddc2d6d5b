// Package store keeps the rows of a space in memory.
//
// A Table is a short list of Runs, each with the set of its rows that have
// since been deleted. A Run holds its rows as Arrow arrays, in the order of the
// table's key: by vertex for a tag; by source, destination and falling rank for
// an edge type; by row id for a plain table. So a run's destination column is
// the neighbour array of its forward CSR, and its properties lie in walk order.
//
// Runs, Tables, Drafts and Versions never change. A write makes a new Table
// that shares every run with the old one but the last few small ones, which are
// its write buffer; larger runs are merged in the background. Readers therefore
// take no lock, and the garbage collector frees what no reader can reach.
//
// Vertices, the map between VIDs and dense ids, is the one thing that versions
// share and that changes in place.
//
// Invariants, verified by Table.Check:
//   - each run's rows are in key order, and its CSRs list exactly its edges;
//   - no two live rows of a table have the same key.
package store
