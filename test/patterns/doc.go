// Package patterns compares GRAPH_TABLE with a brute-force enumeration of paths,
// on random multigraphs and random patterns.
//
//	go test ./test/patterns -seed 500 -graphs 2000
package patterns
