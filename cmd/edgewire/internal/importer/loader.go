package importer

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
)

// loader copies rows into some columns of a table. COPY has no ON CONFLICT,
// so where one is needed the rows pass through a temporary table.
type loader struct {
	conn     *client.Conn
	target   *target
	columns  []*client.Column
	conflict Conflict
	// replaces says that an update resets the columns that are not given.
	replaces          bool
	addsVerticesFirst bool
}

// The temporary table, and its column that numbers the rows in the file's order.
const stage, ordinal = "edgewire_stage", `"edgewire ordinal"`

// messageSize is what pgconn puts in one message.
const messageSize = 64<<10 - 5

// copyFrom runs a COPY whose data comes from write. An error of write's is returned as it is.
func copyFrom(ctx context.Context, conn *client.Conn, sql string, write func(*bufio.Writer) error) (int64, error) {
	reader, writer := io.Pipe()
	written := make(chan error)
	go func() {
		out := bufio.NewWriterSize(writer, messageSize)
		err := write(out)
		if err == nil {
			err = out.Flush()
		}
		writer.CloseWithError(err)
		written <- err
	}()
	tag, err := conn.CopyFrom(ctx, reader, sql)
	reader.Close()
	if cause := <-written; cause != nil && !errors.Is(cause, io.ErrClosedPipe) && !isDataError(err) {
		return 0, cause
	}
	return tag.RowsAffected(), client.Explain(err)
}

func (l *loader) names() (names []string) {
	for _, c := range l.columns {
		names = append(names, c.Name)
	}
	return names
}

func (l *loader) settlesConflicts() bool { return l.conflict != "" && l.conflict != Fail }

// copy loads the data that write gives. It counts the rows only if it succeeds.
func (l *loader) copy(ctx context.Context, options string, write func(*bufio.Writer) error) error {
	t, tally := l.target, l.target.tally
	into, isStaged := t.SQL(), l.settlesConflicts() || l.addsVerticesFirst
	if isStaged {
		columns := []string{ordinal + " bigserial"}
		for _, c := range l.columns {
			columns = append(columns, client.Name(c.Name)+" "+c.Type)
		}
		if err := l.conn.Run(ctx, "CREATE TEMPORARY TABLE "+stage+" ("+strings.Join(columns, ", ")+")"); err != nil {
			return err
		}
		into = stage
	}
	sent, err := copyFrom(ctx, l.conn, fmt.Sprintf("COPY %s (%s) FROM STDIN (%s)", into, client.Names(l.names()), options), write)
	loaded := sent
	if err == nil && l.addsVerticesFirst {
		tally.addedVertices, err = l.addVertices(ctx, stage, tally.addedVertices)
	}
	if err == nil && isStaged {
		if loaded, err = l.conn.Count(ctx, l.insertion()); err == nil {
			err = l.conn.Run(ctx, "DROP TABLE "+stage)
		}
	}
	if err == nil {
		tally.loaded, tally.skipped = tally.loaded+loaded, tally.skipped+sent-loaded
		t.tally = tally
	}
	return err
}

// insertion moves the staged rows. Of those with one key, skip keeps the first and update the last.
func (l *loader) insertion() string {
	t, columns := l.target, client.Names(l.names())
	if l.conflict == Rank {
		return fmt.Sprintf(`INSERT INTO %[1]s (%[2]s, rank) OVERRIDING SYSTEM VALUE
			SELECT %[2]s, row_number() OVER (PARTITION BY src, dst ORDER BY %[3]s) + coalesce((SELECT max(e.rank) FROM %[1]s e WHERE e.src = s.src AND e.dst = s.dst), -1)
			FROM %[4]s s`, t.SQL(), columns, ordinal, stage)
	}
	insert := fmt.Sprintf("INSERT INTO %s (%s) OVERRIDING SYSTEM VALUE SELECT ", t.SQL(), columns)
	var assignments []string
	for _, c := range t.Columns {
		if !slices.Contains(t.Key, c.Name) && !c.IsGenerated && c.Identity != "a" && (l.replaces || slices.Contains(l.columns, c)) {
			assignments = append(assignments, fmt.Sprintf("%[1]s = excluded.%[1]s", client.Name(c.Name)))
		}
	}
	if l.conflict == Update && assignments != nil {
		given := client.Names(slices.DeleteFunc(slices.Clone(t.Key), func(key string) bool { return !slices.Contains(l.names(), key) }))
		return insert + fmt.Sprintf("DISTINCT ON (%[1]s) %[2]s FROM %[3]s ORDER BY %[1]s, %[4]s DESC ON CONFLICT (%[5]s) DO UPDATE SET %[6]s",
			given, columns, stage, ordinal, client.Names(t.Key), strings.Join(assignments, ", "))
	}
	if insert += columns + " FROM " + stage + " ORDER BY " + ordinal; l.conflict == Update || l.conflict == Skip {
		insert += " ON CONFLICT DO NOTHING"
	}
	return insert
}

// addVertices makes tagless vertices of the ends in a table that are none yet. It adds their number to count.
func (l *loader) addVertices(ctx context.Context, table string, count int64) (int64, error) {
	for _, end := range []role{srcRole, dstRole} {
		added, err := l.conn.Count(ctx, fmt.Sprintf(`INSERT INTO graph_vertices (vid)
			SELECT e.vid FROM (SELECT DISTINCT %s AS vid FROM %s) e WHERE NOT EXISTS (SELECT FROM graph_vertices v WHERE v.vid = e.vid)`, end, table))
		if count += added; err != nil {
			return count, err
		}
	}
	return count, nil
}
