// Package differential compares Edgewire with PostgreSQL on random graphs and queries.
//
//	export EDGEWIRE_POSTGRES=postgres://postgres@127.0.0.1:5432/postgres
//	go test ./test/differential                                   # a short run
//	go test ./test/differential -v -timeout 0 -seed 1 -queries 100000
//
// Each seed makes a space, fills it, and asks 200 queries of it. Edgewire answers
// each three times: as it is, in batches of three rows, and with the graph
// rewrites off. All must give PostgreSQL's column types and rows. A failure is
// shrunk, and printed with its seed and the statements that set up its tables.
//
// Queries are written to have one right answer: a LIMIT follows an ORDER BY of
// every column, and sums of floats are exact. The exception is an expression that
// fails for some rows only, since it depends on the plan whether it meets one. A
// query that has one is marked, and is only counted if just one server fails.
// A long run may also meet a fault of PostgreSQL 15, which skips ORDER BY on a key
// of grouping sets that WHERE fixes, though the key may be NULL.
package differential
