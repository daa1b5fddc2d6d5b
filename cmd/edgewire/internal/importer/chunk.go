package importer

import (
	"bufio"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/source"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// chunkBytes bounds the rows that wait to be sent.
const chunkBytes = 16 << 20

// chunk is rows on their way into one table, and where each came from.
type chunk struct {
	*loader
	data, raw []byte
	rows      []pending
	orphans   []orphan
	// reject takes a row that the server refuses, and returns an error to stop.
	reject func(line int64, raw string, err error) error
}

type pending struct {
	line                                 int64
	dataStart, dataEnd, rawStart, rawEnd int
}

// chunkSet is the chunks of several tables.
type chunkSet struct {
	chunks []*chunk
	bytes  int
}

func (s *chunkSet) add(l *loader, reject func(line int64, raw string, err error) error) *chunk {
	c := &chunk{loader: l, reject: reject}
	s.chunks = append(s.chunks, c)
	return c
}

// put adds a line of CSV to one of the chunks.
func (s *chunkSet) put(ctx context.Context, c *chunk, encoded []byte, line int64, raw string) error {
	const pendingSize = 40
	row := pending{line: line, dataStart: len(c.data), rawStart: len(c.raw)}
	c.data, c.raw = append(append(c.data, encoded...), '\n'), append(c.raw, raw...)
	row.dataEnd, row.rawEnd = len(c.data), len(c.raw)
	c.rows = append(c.rows, row)
	if s.bytes += len(encoded) + len(raw) + pendingSize; s.bytes < chunkBytes {
		return nil
	}
	return s.flush(ctx)
}

// flush sends all rows, vertices before edges.
func (s *chunkSet) flush(ctx context.Context) error {
	for _, c := range slices.SortedStableFunc(slices.Values(s.chunks), func(a, b *chunk) int { return a.target.Kind.LoadOrder() - b.target.Kind.LoadOrder() }) {
		if err := c.sendAll(ctx); err != nil {
			return err
		}
		c.data, c.raw, c.rows = nil, nil, nil
	}
	s.bytes = 0
	return nil
}

// orphan is a row that refers to one that its own table lacks, so far.
type orphan struct {
	pending
	refusal error
}

// sendAll sends the rows, and then the orphans among them for as long as some find their parents.
func (c *chunk) sendAll(ctx context.Context) error {
	for rows := c.rows; ; {
		c.orphans = nil
		if err := c.send(ctx, rows); err != nil {
			return err
		}
		if len(c.orphans) == len(rows) {
			break
		}
		rows = nil
		for _, o := range slices.Backward(c.orphans) { // their parents come after them
			rows = append(rows, o.pending)
		}
	}
	slices.SortFunc(c.orphans, func(a, b orphan) int { return a.dataStart - b.dataStart })
	for _, o := range c.orphans {
		if err := c.rejectRow(o.pending, o.refusal); err != nil {
			return err
		}
	}
	return nil
}

func (c *chunk) rejectRow(row pending, refusal error) error {
	return c.reject(row.line, string(c.raw[row.rawStart:row.rawEnd]), refusal)
}

// mayWait reports whether a refused row is an orphan that can be sent later, which it cannot where order settles conflicts.
func (c *chunk) mayWait(refusal error) bool {
	return !c.settlesConflicts() && client.Is(refusal, sqlerr.ForeignKeyViolation) &&
		strings.HasSuffix(client.Sent(refusal).Detail, ` table "`+c.target.Name+`".`)
}

// send halves the rows until those that the server refuses are alone.
func (c *chunk) send(ctx context.Context, rows []pending) error {
	if len(rows) == 0 {
		return nil
	}
	if err := c.conn.Run(ctx, "SAVEPOINT chunk"); err != nil {
		return err
	}
	refusal := c.copy(ctx, "FORMAT csv", func(out *bufio.Writer) error {
		for _, row := range rows {
			if _, err := out.Write(c.data[row.dataStart:row.dataEnd]); err != nil {
				return err
			}
		}
		return nil
	})
	if refusal == nil {
		return c.conn.Run(ctx, "RELEASE chunk")
	}
	if !isDataError(refusal) {
		return refusal
	}
	if err := c.conn.Run(ctx, "ROLLBACK TO chunk; RELEASE chunk"); err != nil {
		return err
	}
	if len(rows) == 1 && c.mayWait(refusal) {
		c.orphans = append(c.orphans, orphan{rows[0], refusal})
		return nil
	} else if len(rows) == 1 {
		return c.rejectRow(rows[0], refusal)
	}
	if err := c.send(ctx, rows[:len(rows)/2]); err != nil {
		return err
	}
	return c.send(ctx, rows[len(rows)/2:])
}

// isAbout reports whether the server blames a column for refusing a row.
func isAbout(err error, column *client.Column) bool {
	sent := client.Sent(err)
	return sent.ColumnName == column.Name || strings.Contains(sent.Where, ", column "+column.Name+`: "`) || strings.HasPrefix(sent.Detail, "Key ("+column.Name+")=")
}

// withAdvice adds the value, if only the error's context has it, and the flag that would let the row in.
func withAdvice(err error, kind client.Kind) error {
	sent := client.Sent(err)
	if _, value, found := strings.Cut(sent.Where, `: "`); found && !strings.Contains(sent.Message, `"`+value) {
		err = fmt.Errorf("%s: %w", source.Show(strings.TrimSuffix(value, `"`)), err)
	}
	switch {
	case client.Is(err, sqlerr.UniqueViolation) && kind == client.Edge:
		return fmt.Errorf("%w Use --on-conflict rank to keep repeated edges, or skip or update.", err) //nolint:staticcheck // it follows the server's sentences
	case client.Is(err, sqlerr.UniqueViolation):
		return fmt.Errorf("%w Use --on-conflict skip or update.", err) //nolint:staticcheck // likewise
	}
	return err
}

// rejects writes bad rows as their files have them, so that they can be mended and imported.
type rejects struct {
	*Options
	header string
	count  int64
}

// add returns the cause if bad rows are not to be kept.
func (r *rejects) add(header, raw string, cause error) error {
	if r.Rejects == nil {
		return cause
	}
	if header != "" && header != r.header {
		raw = header + "\n" + raw
	}
	r.header = header
	r.count++
	fmt.Fprintln(r.Messages, "Rejected:", cause)
	_, err := fmt.Fprintln(r.Rejects, raw)
	return err
}
