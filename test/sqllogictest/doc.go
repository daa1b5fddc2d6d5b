// Package sqllogictest runs the files of SQLite's sqllogictest corpus that are
// in the folder sqllogictest of EDGEWIRE_DATA, as the engine "postgresql".
//
//	go test ./test/sqllogictest -v                         # every file, with counts
//	go test ./test/sqllogictest -v -run TestCorpus/select1
//
// With EDGEWIRE_POSTGRES, each record must get that server's column types and
// rows, or its SQLSTATE. Without it, each must get the result in the file. Those
// are SQLite's, so a query is then not judged if it fails as it may in PostgreSQL
// alone, by overflow or division by zero for example.
package sqllogictest
