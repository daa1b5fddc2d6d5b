// Package model tests the graph model through SQL against a naive graph, and
// under concurrency. Its benchmarks show that writes stay cheap.
//
//	go test ./test/model                      # a few fixed seeds
//	go test ./test/model -seeds 200           # more
//	go test ./test/model -run TestModel/seed=7$ -seeds 7 -v   # one, with its statements
//	go test ./test/model -run '^$' -bench .   # the benchmarks; the largest needs 2 GB
package model
