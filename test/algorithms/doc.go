// Package algorithms checks the graph algorithms through SQL: against naive
// references on random multigraphs, and as statements that can be prepared,
// cancelled and serialised. Package datasets checks them on published results.
package algorithms
