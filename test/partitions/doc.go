// Package partitions checks _partition against PostgreSQL's hash partitioning,
// and a graph that PostgreSQL spreads over several servers against one server.
package partitions
