package clients

import (
	"errors"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

func newPool(t *testing.T, mode string) *pgxpool.Pool {
	t.Helper()
	pool, err := pgxpool.New(t.Context(), newServer(t)+"&default_query_exec_mode="+mode)
	check(t, err)
	t.Cleanup(pool.Close)
	check(t, pool.Ping(t.Context()))
	return pool
}

func sqlState(err error) string {
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		return failure.Code
	}
	return ""
}

func TestPgxInEachQueryMode(t *testing.T) {
	type item struct {
		ID    int64
		Name  string
		Price float64
		Sizes []int32
		Image []byte
		Made  time.Time
		Sold  *bool
	}
	made := time.Date(2024, 2, 29, 1, 2, 3, 4000, time.UTC)
	const insert = "INSERT INTO item VALUES ($1, $2, $3, $4, $5, $6, $7)"
	values := func(id int) []any {
		return []any{id, `it's \ é`, 1.25, []int32{1, 2}, []byte{0, 255}, made, nil}
	}
	for _, mode := range []string{"cache_statement", "cache_describe", "describe_exec", "exec", "simple_protocol"} {
		t.Run(mode, func(t *testing.T) {
			ctx, pool := t.Context(), newPool(t, mode)
			_, err := pool.Exec(ctx, `CREATE TABLE item (
				id bigint PRIMARY KEY, name text, price numeric(6, 2), sizes int[], image bytea, made timestamp, sold boolean)`)
			check(t, err)
			insertBatch := func(ids ...int) error {
				var batch pgx.Batch
				for _, id := range ids {
					batch.Queue(insert, values(id)...)
				}
				return pool.SendBatch(ctx, &batch).Close()
			}
			check(t, insertBatch(1, 2))
			same(t, sqlState(insertBatch(3, 1, 4)), "23505")

			columns := []string{"id", "name", "price", "sizes", "image", "made", "sold"}
			copied, err := pool.CopyFrom(ctx, pgx.Identifier{"item"}, columns,
				pgx.CopyFromSlice(3000, func(i int) ([]any, error) { return values(10 + i), nil }))
			check(t, err)
			same(t, copied, 3000)

			rows, err := pool.Query(ctx, "SELECT * FROM item WHERE id = ANY ($1) ORDER BY id LIMIT $2", []int64{2, 3, 4, 3009}, 5)
			check(t, err)
			items, err := pgx.CollectRows(rows, pgx.RowToStructByName[item])
			check(t, err)
			same(t, items, []item{
				{2, `it's \ é`, 1.25, []int32{1, 2}, []byte{0, 255}, made, nil},
				{3009, `it's \ é`, 1.25, []int32{1, 2}, []byte{0, 255}, made, nil},
			})
		})
	}
}

func TestPgxStopsAnotherSession(t *testing.T) {
	for function, want := range map[string]string{"pg_cancel_backend": "57014", "pg_terminate_backend": "57P01"} {
		t.Run(function, func(t *testing.T) {
			ctx, pool := t.Context(), newPool(t, "exec")
			stopped := make(chan error, 1)
			go func() {
				_, err := pool.Exec(ctx, "SELECT pg_sleep(20)")
				stopped <- err
			}()
			for signalled := false; !signalled && len(stopped) == 0; time.Sleep(time.Millisecond) {
				check(t, pool.QueryRow(ctx, "SELECT coalesce(bool_or("+function+`(pid)), false)
					FROM pg_stat_activity WHERE state = 'active' AND query LIKE 'SELECT pg_sleep%'`).Scan(&signalled))
			}
			same(t, sqlState(<-stopped), want)
		})
	}
}
