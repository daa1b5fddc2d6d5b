// Package shard writes the SQL that makes a stock PostgreSQL the coordinator of
// several Edgewire servers, through postgres_fdw and hash partitioning.
//
// PostgreSQL's hash is that of _partition. So if partition_num is a multiple of
// the number n of shards, shard i has just the rows whose _partition % n is i.
// Each shard enforces its constraints alone, and Inspect refuses those that
// would need another shard's rows.
package shard

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/jackc/pgx/v5"
)

// Layout is some shards, in order, and the schema that they share.
type Layout struct {
	servers []*server
	schema  *schema
}

// Inspect reads the spaces that some URLs name, and fails unless they can hold one graph together. It changes nothing.
func Inspect(ctx context.Context, urls []string) (*Layout, error) {
	layout, lock := &Layout{}, rand.Int64()
	for i, url := range urls {
		s, err := parseServer(url)
		if err != nil {
			return nil, fmt.Errorf("shard %d: %w", i, err)
		}
		conn, err := pgx.ConnectConfig(ctx, s.config)
		if err != nil {
			return nil, fmt.Errorf("shard %d: %w", i, err)
		}
		defer conn.Close(ctx) // each holds the lock until all have been seen
		if err := errors.Join(checkUnseen(ctx, conn, lock), layout.admit(ctx, conn, i, len(urls))); err != nil {
			return nil, fmt.Errorf("shard %d: %w", i, err)
		}
		layout.servers = append(layout.servers, s)
	}
	return layout, nil
}

// checkUnseen tells by a lock whether a space has been named before, since two addresses may lead to one server.
func checkUnseen(ctx context.Context, conn *pgx.Conn, lock int64) error {
	var isNew bool
	if err := conn.QueryRow(ctx, "SELECT pg_try_advisory_lock($1::bigint)", lock).Scan(&isNew); err != nil || isNew {
		return err
	}
	return errors.New("an earlier URL names the same space of the same server")
}

func (l *Layout) admit(ctx context.Context, conn *pgx.Conn, index, shards int) error {
	own, err := readSchema(ctx, conn)
	if err != nil {
		return fmt.Errorf("could not read the schema: %w", err)
	}
	if index == 0 {
		l.schema = own
	}
	if err := errors.Join(own.checkOptions(shards), own.checkLike(l.schema), own.checkConstraints(ctx, conn)); err != nil {
		return err
	}
	return own.checkPlacement(ctx, conn, index, shards)
}
