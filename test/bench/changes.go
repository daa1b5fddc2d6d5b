package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

const (
	edgesPerCommit = 10
	changesTarget  = 1.5 // times as long
)

// rewriter deletes edges and inserts them again, a few to a commit. Storage
// changes as it does for any update, but every answer must stay the same, in
// every snapshot, which makes them easy to check.
type rewriter struct {
	conn    *pgconn.PgConn
	batches [][][]string // a random 1% of the edges, since the file is shuffled
	commits int
}

func newRewriter(ctx context.Context, s *server, g *dataset) (*rewriter, error) {
	edges, err := g.firstRows("follow", g.rows[edgeTable]/100)
	if err != nil {
		return nil, err
	}
	conn, err := s.dial(ctx)
	if err != nil {
		return nil, err
	}
	for name, sql := range map[string]string{
		"delete": "DELETE FROM follow WHERE src = $1 AND dst = $2",
		"insert": "INSERT INTO follow (src, dst, weight, since) VALUES ($1, $2, $3, $4)",
	} {
		if _, err := conn.Prepare(ctx, name, sql, nil); err != nil {
			return nil, errors.Join(err, conn.Close(ctx))
		}
	}
	return &rewriter{conn: conn, batches: slices.Collect(slices.Chunk(edges, edgesPerCommit))}, nil
}

// commit rewrites the next few edges. After the last it starts again.
func (w *rewriter) commit(ctx context.Context) error {
	var transaction pgconn.Batch
	for _, edge := range w.batches[w.commits%len(w.batches)] {
		transaction.ExecPrepared("delete", parameters(edge[:2]), nil, nil)
		transaction.ExecPrepared("insert", parameters(edge), nil, nil)
	}
	w.commits++
	replies, err := w.conn.ExecBatch(ctx, &transaction).ReadAll()
	for _, reply := range replies {
		if err == nil && reply.CommandTag.RowsAffected() != 1 {
			err = fmt.Errorf("a write of one edge gave %s", reply.CommandTag)
		}
	}
	return err
}

func (b *bench) changesSuite(ctx context.Context) (string, error) {
	own, g, queries, err := b.alone()
	if err != nil {
		return "", err
	}
	changed := own
	changed.shared = false
	var note string
	columns, firstTurn, err := b.twoSides(ctx, side{"As loaded", own, g}, side{"After 1% of the edges changed", changed, g}, queries, func(in *instance) error {
		w, err := newRewriter(ctx, in.server(), g)
		if err != nil {
			return err
		}
		defer w.conn.Close(ctx)
		began := time.Now()
		for range w.batches {
			if err := w.commit(ctx); err != nil {
				return err
			}
		}
		note = fmt.Sprintf("\nThe changes were %s commits that each deleted and inserted %d edges, in %s ms. The queries ran straight after.\n",
			grouped(w.commits), edgesPerCommit, millis(time.Since(began)))
		return nil
	})
	t := slowdown(names(queries), columns)
	t.addColumn("Target", func(name string) string {
		before, after := columns[0].medians[name], columns[1].medians[name]
		return verdict(exactly(changesTarget), after > 0 && after.Seconds() <= changesTarget*before.Seconds())
	})
	t.addColumn("The first turn after", firstTurn.cell)
	return b.captioned(slowdownCaption, t) + note, err
}
