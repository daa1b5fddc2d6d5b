package clients

import (
	"database/sql"
	"errors"
	"testing"

	"github.com/lib/pq"
)

func TestLibPq(t *testing.T) {
	ctx := t.Context()
	db, err := sql.Open("postgres", newServer(t))
	check(t, err)
	t.Cleanup(func() { check(t, db.Close()) })
	check(t, db.PingContext(ctx))
	_, err = db.ExecContext(ctx, "CREATE TABLE item (name varchar(12) PRIMARY KEY, price numeric(6, 2), notes text[])")
	check(t, err)

	tx, err := db.BeginTx(ctx, nil)
	check(t, err)
	load, err := tx.PrepareContext(ctx, "COPY item FROM STDIN")
	check(t, err)
	_, err = load.ExecContext(ctx, "a\tb", 1.5, pq.Array([]string{"x,y", ""}))
	check(t, err)
	check(t, load.Close())
	check(t, tx.Commit())

	_, err = db.ExecContext(ctx, "INSERT INTO item (name) VALUES ($1)", "a\tb")
	failure, ok := errors.AsType[*pq.Error](err)
	same(t, ok, true)
	same(t, []string{string(failure.Code), failure.Table, failure.Constraint}, []string{"23505", "item", "item_pkey"})

	rows, err := db.QueryContext(ctx, "SELECT * FROM item WHERE price > $1", 1)
	check(t, err)
	defer func() { check(t, rows.Close()) }()
	types, err := rows.ColumnTypes()
	check(t, err)
	length, _ := types[0].Length()
	precision, scale, _ := types[1].DecimalSize()
	same(t, []int64{length, precision, scale}, []int64{12, 6, 2})

	var name, price string
	var notes []string
	same(t, rows.Next(), true)
	check(t, rows.Scan(&name, &price, pq.Array(&notes)))
	same(t, append(notes, name, price), []string{"x,y", "", "a\tb", "1.50"})
	same(t, rows.Next(), false)
	check(t, rows.Err())
}
