package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// thinkTime follows each short query. Without it, most would come in bursts
// while the server happens to be attentive, and the p99 would hide the waits.
const thinkTime = time.Millisecond

func named(names ...string) []query {
	return where(workload, func(q query) bool { return slices.Contains(names, q.name) })
}

func (b *bench) shortQueries() []query { return b.chosen(named("hop1", "hop2")) }

func (b *bench) contentionSuite(ctx context.Context) (string, error) {
	queries := b.shortQueries()
	if len(queries) == 0 {
		return "", errNothingChosen
	}
	t := grid{{"Query", "Quiet: median", "Quiet: p99", "Busy: median", "Busy: p99", "Busy: runs", "Writer's commits a second"}}
	err := b.withServers(ctx, func(in *instance, s *server) error {
		quiet, err := b.latencies(ctx, in, queries, b.duration)
		if err != nil {
			return err
		}
		var busy [][]time.Duration
		commitRate, err := b.whileBusy(ctx, in, func() (err error) {
			busy, err = b.latencies(ctx, in, queries, 3*b.duration) // longer, as each takes longer
			return err
		})
		if err != nil {
			return err
		}
		for i, q := range queries {
			in.log(q.name+", busy p99", millis(p99(busy[i]))+" ms")
			t = append(t, []string{
				q.name + ", " + in.engine, millis(median(quiet[i])), millis(p99(quiet[i])),
				millis(median(busy[i])), millis(p99(busy[i])), grouped(len(busy[i])), grouped(commitRate),
			})
		}
		return nil
	})
	return b.captioned(fmt.Sprintf("Milliseconds, for one client. On the busy server another counts triangles, "+
		"and a third rewrites %d edges a commit, both without pause.", edgesPerCommit), t), err
}

func p99(times []time.Duration) time.Duration {
	slices.Sort(times)
	return times[(len(times)*99+99)/100-1]
}

// latencies runs the queries in turn, at least once, and gives the times of each.
func (b *bench) latencies(ctx context.Context, in *instance, queries []query, length time.Duration) ([][]time.Duration, error) {
	statements, times := make([]statement, len(queries)), make([][]time.Duration, len(queries))
	for i, q := range queries {
		var err error
		if statements[i], err = in.prepare(ctx, q); err != nil {
			return nil, err
		}
	}
	for run, began := 0, time.Now(); run == 0 || time.Since(began) < length; run++ {
		for i, q := range queries {
			took, err := b.runChecked(ctx, in, q, statements[i], run)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", q.name, err)
			}
			times[i] = append(times[i], took)
			time.Sleep(thinkTime)
		}
	}
	return times, nil
}

// whileBusy calls measure while a heavy query and a writer run, and gives the writer's commits a second.
func (b *bench) whileBusy(ctx context.Context, in *instance, measure func() error) (float64, error) {
	writer, err := newRewriter(ctx, in.server(), in.data)
	if err != nil {
		return 0, err
	}
	defer writer.conn.Close(ctx)
	reader, err := in.server().dial(ctx)
	if err != nil {
		return 0, err
	}
	defer reader.Close(ctx)
	heavy := named("triangles")[0]
	execute, err := prepareOn(ctx, reader, heavy.name, heavy)
	if err != nil {
		return 0, err
	}

	var stopping, readerStopped atomic.Bool
	var running sync.WaitGroup
	var readErr, writeErr error
	began := time.Now()
	running.Go(func() {
		for writeErr == nil && !stopping.Load() {
			writeErr = writer.commit(ctx)
		}
	})
	running.Go(func() {
		defer readerStopped.Store(true)
		for readErr == nil && !stopping.Load() {
			_, readErr = b.runChecked(ctx, in, heavy, execute, 0)
		}
		if refusal, ok := errors.AsType[*pgconn.PgError](readErr); ok && refusal.Code == queryCanceled {
			readErr = nil
		}
	})
	err = measure()
	stopping.Store(true)
	took := time.Since(began)
	// A request to cancel does nothing if it comes just before the query.
	for ; !readerStopped.Load(); time.Sleep(20 * time.Millisecond) {
		_ = reader.CancelRequest(ctx) // if the server is gone, the query says so
	}
	running.Wait()
	return float64(writer.commits) / took.Seconds(), errors.Join(err, readErr, writeErr)
}
