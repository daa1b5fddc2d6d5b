// Package algo runs whole-graph algorithms on edges between dense vertex ids.
//
// Each returns a slice indexed by dense id, in which only the elements of
// Graph.Vertices mean anything. Definitions are those of LDBC Graphalytics.
//
// A result depends only on the edges and on Input.Compare: not on the number of
// workers, the order of the edges or the dense ids. To that end, sums whose order
// could vary are taken in fixed point, where addition is associative.
//
// A Graph never changes, so any number of algorithms may run on it at once.
package algo
