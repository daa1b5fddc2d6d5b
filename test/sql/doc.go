// Package sql runs the SQL test files, testdata/**/*.test.
//
//	go test ./test/sql                                    # every file, in every mode
//	go test ./test/sql -run TestFiles/select/limit        # one file
//	go test ./test/sql -postgres                          # check the files against PostgreSQL
//	go test ./test/sql -postgres -update -run TestFiles/select/limit  # fill in its results
//
// Each file runs on a new server in each of five modes: the simple protocol, the
// extended protocol with binary results, batches of three rows, graph rewrites
// off, and with a restart after each write, as soon as no session has anything
// to lose by it. With -postgres it runs in the first two on the server that
// EDGEWIRE_POSTGRES names, where spaces, tags and edge types become databases
// and plain tables. With -update the results in the file are replaced by the
// server's: read the difference before committing it. PostgreSQL's roles are
// shared by all files, so one that makes roles gives them names of its own, and drops them.
//
// # Records
//
// A file is a list of records with blank lines between them. Lines that start
// with # before a record are comments.
//
//	statement ok
//	CREATE TAG person (name text);
//	CREATE EDGE knows
//
// Each statement must succeed. Here alone, a record may hold several: a line that
// ends in a semicolon ends one, and each is sent by itself. Words after "ok" are
// the command tag of the last ("statement ok INSERT 0 2"; write ? for -update to
// fill in). If a ---- line follows, the lines after it are the notices sent.
//
//	statement error 42703
//	SELECT nope FROM person
//	----
//	message: column "nope" does not exist
//	position: 8
//
// The statement must fail with that SQLSTATE. The fields listed, if any, must
// match too: message, detail, hint, position, where, table, column, constraint.
// Given a bare "statement error", -update writes the SQLSTATE, message and position.
//
//	query names types
//	SELECT vid, name FROM person ORDER BY vid
//	----
//	vid | name
//	int8 | text
//	1 | Ada
//	2 | NULL
//	3 | ''
//
// The rows must match, in PostgreSQL's text form. A value that could be misread
// (empty, the word NULL, with a space at an end, a bar or a line break) is written
// as a SQL literal. Options: "names" and "types" each add a heading line, and
// "rowsort" sorts the lines, for a query that has no order. Each line of a
// COPY TO STDOUT counts as a row of one value.
//
//	statement ok COPY 2
//	COPY person FROM STDIN (FORMAT csv)
//	<<<<
//	1,Ada
//	2,
//
// The lines after <<<< are the input of a COPY. After "<<<< quoted" each is a Go
// string literal with no line end added, for input with blank lines or odd bytes.
//
//	explain
//	SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst
//	----
//	has Expand | Intersect
//	lacks Hash Join
//
// The query's plan must hold one of the phrases on each "has" line, and none of
// those on a "lacks" line. This is skipped on PostgreSQL and with rewrites off.
//
// # Connections
//
// "connect SPACE" opens the current connection anew in that space. "connection
// NAME" makes the named connection current, opening it in the current space on
// first use. The first is named "main".
//
//	connection second
//
//	send
//	UPDATE person SET name = 'Bo'
//
// The statement must block. A later statement or query record that has no SQL,
// on the same connection, waits for it and checks its outcome.
//
// # Other lines
//
// "include PATH" runs the records of another file, relative to this one. Such
// files end in .inc, so that one graph can serve many topics, and one list of
// queries many graphs.
//
// "edgewire-only" marks what PostgreSQL cannot check. As the first line of a
// record it covers that record; as a record of its own, the rest of the file.
package sql
