package main

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// digest stands for rows in any order.
type digest struct{ rows, sum int }

func (d *digest) add(line []byte) {
	d.rows++
	d.sum += int(crc32.ChecksumIEEE(line))
}

func (b *bench) streamSuite(ctx context.Context) (string, error) {
	t := grid{{"Engine", "Milliseconds", "Resident before, MB", "Most resident, MB", "Live heap before, MB", "Live heap halfway, MB"}}
	var times []time.Duration
	err := b.withServers(ctx, func(in *instance, s *server) error {
		conn, err := s.dial(ctx)
		if err != nil {
			return err
		}
		defer conn.Close(ctx)
		pid := s.process.Process.Pid
		if in.engine == postgresName {
			pid = int(conn.PID())
		}
		took, before, most, err := timeStream(ctx, conn, pid, in.data)
		if err != nil {
			return err
		}
		in.log("stream", millis(took)+" ms")
		row := []string{in.engine, millis(took), megabytes(before), megabytes(most), "", ""}
		if in.engine == edgewireName {
			if row[4], row[5], err = heapWhileStreaming(ctx, s, conn, in.data); err != nil {
				return err
			}
		}
		t, times = append(t, row), append(times, took)
		return nil
	})
	markdown := b.captioned("Every edge is sent to one client, as text. Resident memory is private: it leaves out PostgreSQL's shared buffers.", t)
	if len(times) == 2 {
		markdown += fmt.Sprintf("\nEdgewire is %s times as fast as PostgreSQL.\n", ratio(times[1], times[0]))
	}
	return markdown, err
}

// streamEdges reads all the edges, and calls progress after each.
func streamEdges(ctx context.Context, conn *pgconn.PgConn, progress func(rows int)) (got digest, err error) {
	rows := conn.ExecParams(ctx, "SELECT src, dst, weight, since FROM follow", nil, nil, nil, nil)
	var line []byte
	for rows.NextRow() {
		line = line[:0]
		for _, value := range rows.Values() {
			line = append(append(line, value...), ',')
		}
		got.add(line[:len(line)-1])
		progress(got.rows)
	}
	_, err = rows.Close()
	return got, err
}

// timeStream samples the memory of the process that sends, and checks the rows against the file.
func timeStream(ctx context.Context, conn *pgconn.PgConn, pid int, g *dataset) (took time.Duration, before, most int, err error) {
	var want digest
	if err := eachLine(g.path("follow"), func(line []byte) bool { want.add(line); return true }); err != nil {
		return 0, 0, 0, err
	}
	if before, err = privateResident(pid); err != nil {
		return 0, 0, 0, err
	}
	const rowsPerSample = 1 << 15
	var sampleErr error
	began := time.Now()
	got, err := streamEdges(ctx, conn, func(rows int) {
		if rows%rowsPerSample == 1 && sampleErr == nil {
			var now int
			now, sampleErr = privateResident(pid)
			most = max(most, now)
		}
	})
	if err == nil && got != want {
		err = fmt.Errorf("the %d rows sent differ from the %d of the file", got.rows, want.rows)
	}
	return time.Since(began), before, most, errors.Join(err, sampleErr)
}

// heapWhileStreaming stops reading halfway, to see what the server holds. Resident
// memory alone could hide a buffered result in the room that the collector keeps.
func heapWhileStreaming(ctx context.Context, s *server, conn *pgconn.PgConn, g *dataset) (before, halfway string, err error) {
	var faults []error
	measure := func() string {
		live, err := s.liveHeap(ctx)
		faults = append(faults, err)
		return megabytes(live)
	}
	before = measure()
	_, err = streamEdges(ctx, conn, func(rows int) {
		if rows == g.rows[edgeTable]/2 {
			halfway = measure()
		}
	})
	return before, halfway, errors.Join(append(faults, err)...)
}
