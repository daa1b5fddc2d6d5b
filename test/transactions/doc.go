// Package transactions tests writers that really run at once. The scripted
// interleavings are in test/sql/testdata/transactions.
//
//	go test -race ./test/transactions
package transactions
