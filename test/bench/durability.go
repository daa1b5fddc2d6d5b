package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// durable is a database that keeps its data on disk, and syncs each commit.
type durable interface {
	measureDurability(ctx context.Context, g *graph, commitTime time.Duration) (*durability, error)
}

// durability is what keeping data costs.
type durability struct {
	// restart is from the start of the process, after a clean stop, to the answer of a hop against the edges' direction.
	restart time.Duration
	// commitRates has the commits a second for each of clientCounts.
	commitRates []float64
}

var clientCounts = []int{1, 16}

func (s *server) measureDurability(ctx context.Context, g *graph, commitTime time.Duration) (*durability, error) {
	if err := s.close(); err != nil {
		return nil, err
	}
	began := time.Now()
	if err := s.start(ctx); err != nil {
		return nil, err
	}
	if err := s.exec(ctx, "SELECT count(*) FROM follow WHERE dst = '"+g.starts[0]+"'"); err != nil {
		return nil, err
	}
	d := &durability{restart: time.Since(began)}
	log.Printf("%-21s %9s ms", "restart", millis(d.restart))
	var edges atomic.Int64
	// A server that has just started is slowed by touching its memory for the first time.
	if _, err := s.commitRate(ctx, g, slices.Max(clientCounts), commitTime, &edges); err != nil {
		return nil, err
	}
	for _, clients := range clientCounts {
		rate, err := s.commitRate(ctx, g, clients, commitTime, &edges)
		if err != nil {
			return nil, err
		}
		log.Printf("%-21s %9s /s", fmt.Sprint("commits by ", clients), grouped(rate))
		d.commitRates = append(d.commitRates, rate)
	}
	return d, nil
}

// commitRate has each client add one edge a transaction, and counts them in edges.
func (s *server) commitRate(ctx context.Context, g *graph, clients int, length time.Duration, edges *atomic.Int64) (float64, error) {
	const insert = "INSERT INTO follow (src, dst, weight, since) VALUES ($1, $2, 1, '2020-01-01')"
	var commits []func() error
	for range clients {
		conn, err := s.dial(ctx, s.database)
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

// durabilityTable gives, in Markdown, the figures of the engines that have them.
func durabilityTable(results []result) string {
	heading, rows := "| With fsync on | Restart, ms | Restart / load |", ""
	for _, clients := range clientCounts {
		heading += fmt.Sprintf(" Commits a second, by %d |", clients)
	}
	for _, r := range results {
		if d := r.durability; d != nil {
			rows += fmt.Sprintf("| %s | %s | %s |", r.engine, millis(d.restart), rounded(float64(d.restart)/float64(r.load)))
			for _, rate := range d.commitRates {
				rows += " " + grouped(rate) + " |"
			}
			rows += "\n"
		}
	}
	if rows == "" {
		return ""
	}
	return "\n" + heading + "\n| --- |" + strings.Repeat(" ---: |", 2+len(clientCounts)) + "\n" + rows
}
