package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"
)

var committerCounts = []int{1, 16}

func (b *bench) durabilitySuite(ctx context.Context) (string, error) {
	t := grid{{"Engine", "Restart, ms", "Restart / load"}}
	for _, clients := range committerCounts {
		t[0] = append(t[0], fmt.Sprint("Commits a second, by ", clients))
	}
	err := b.withServers(ctx, func(in *instance, s *server) error {
		restart, err := s.timeRestart(ctx, in.data)
		if err != nil {
			return err
		}
		in.log("restart", millis(restart)+" ms")
		row := []string{in.engine, millis(restart), ratio(restart, in.loadTime)}
		var edges atomic.Int64
		// A server that has just started is slowed by touching its memory for the first time.
		if _, err := s.commitRate(ctx, in.data, slices.Max(committerCounts), b.duration, &edges); err != nil {
			return err
		}
		for _, clients := range committerCounts {
			rate, err := s.commitRate(ctx, in.data, clients, b.duration, &edges)
			if err != nil {
				return err
			}
			in.log(fmt.Sprint("commits by ", clients), grouped(rate)+" /s")
			row = append(row, grouped(rate))
		}
		t = append(t, row)
		added, err := s.value(ctx, "SELECT count(*) FROM follow WHERE dst < 0")
		if err == nil && added != fmt.Sprint(edges.Load()) {
			return fmt.Errorf("%d edges were committed, but %s are there", edges.Load(), added)
		}
		return err
	})
	return b.captioned("With fsync on. Each commit adds one edge.", t), err
}

// timeRestart is from the start of the process, after a clean stop, to the answer of a hop against the edges' direction.
func (s *server) timeRestart(ctx context.Context, g *dataset) (time.Duration, error) {
	followers := "SELECT count(*) FROM follow WHERE dst = " + g.starts[0]
	before, err := s.value(ctx, followers)
	if err := errors.Join(err, s.close()); err != nil {
		return 0, err
	}
	began := time.Now()
	if err := s.start(ctx); err != nil {
		return 0, err
	}
	after, err := s.value(ctx, followers)
	if err == nil && after != before {
		err = fmt.Errorf("%s: %s before a restart, but %s after it", followers, before, after)
	}
	return time.Since(began), err
}

// commitRate has each client add one edge a transaction, and counts them in edges.
func (s *server) commitRate(ctx context.Context, g *dataset, clients int, length time.Duration, edges *atomic.Int64) (float64, error) {
	const insert = "INSERT INTO follow (src, dst, weight, since) VALUES ($1, $2, 1, '2020-01-01')"
	var commits []func() error
	for range clients {
		conn, err := s.dial(ctx)
		if err != nil {
			return 0, err
		}
		defer conn.Close(ctx)
		if _, err := conn.Prepare(ctx, "insert", insert, nil); err != nil {
			return 0, err
		}
		commits = append(commits, func() error {
			n := edges.Add(1) // no person has a negative VID, so each edge is new
			ends := [][]byte{[]byte(g.starts[int(n)%len(g.starts)]), strconv.AppendInt(nil, -n, 10)}
			return conn.ExecPrepared(ctx, "insert", ends, nil, nil).Read().Err
		})
	}
	var running sync.WaitGroup
	faults, before, began := make([]error, clients), edges.Load(), time.Now()
	for i, commit := range commits {
		running.Go(func() {
			for faults[i] == nil && time.Since(began) < length {
				faults[i] = commit()
			}
		})
	}
	running.Wait()
	return float64(edges.Load()-before) / time.Since(began).Seconds(), errors.Join(faults...)
}
