package algorithms

import (
	"fmt"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/test/internal/answer"
	"github.com/edgewire-db/edgewire/test/internal/subject"
)

// chain returns two connections to a space with the edges 1→2→3.
func chain(t *testing.T) (first, second *pgconn.PgConn) {
	t.Helper()
	url := subject.Start(t).URL("postgres")
	first, second = answer.Connect(t, url, nil), answer.Connect(t, url, nil)
	ask(t, first, `CREATE TAG member; CREATE EDGE link (w int); CREATE EDGE other; CREATE TABLE note (n int);
		INSERT INTO member VALUES (1), (2); INSERT INTO link (src, dst, w) VALUES (1, 2, 5), (2, 3, 7)`)
	return first, second
}

func TestEveryArgumentMayBeAParameter(t *testing.T) {
	conn, _ := chain(t)
	const sql = "SELECT sum(distance) FROM shortest_distances($1, $2, weight => $3, tag => $4, directed => $5)"
	if _, err := conn.Prepare(t.Context(), "s", sql, nil); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		args []string
		want string
	}{
		{[]string{"link", "1", "w", answer.Null, "true"}, "17"},
		{[]string{"link", "3", "w", answer.Null, "false"}, "19"},
		{[]string{"link", "1", answer.Null, answer.Null, "true"}, "3"},
		{[]string{"link", "1", "w", "member", "true"}, "5"},
		{[]string{"other", "1", answer.Null, "member", "true"}, "0"},
		{[]string{"lnk", "1", "w", "member", "true"}, "42704"},
		{[]string{"other", "1", "w", "member", "true"}, "42703"},
		{[]string{answer.Null, "1", "w", "member", "true"}, "22023"},
	} {
		params := make([][]byte, len(c.args))
		for i, arg := range c.args {
			if arg != answer.Null {
				params[i] = []byte(arg)
			}
		}
		reply := conn.ExecPrepared(t.Context(), "s", params, nil, nil).Read()
		got := answer.Answer{Err: reply.Err}.Code()
		if reply.Err == nil {
			got = string(reply.Rows[0][0])
		}
		if got != c.want {
			t.Errorf("%q gives %s, want %s", c.args, got, c.want)
		}
	}
}

func TestCancel(t *testing.T) {
	conn, _ := chain(t)
	done := make(chan answer.Answer)
	go func() {
		done <- answer.Ask(t.Context(), conn, "SELECT * FROM pagerank('link', iterations => 1000000000000000)")
	}()
	for {
		select {
		case a := <-done:
			if a.Code() != "57014" {
				t.Errorf("got the error %v, want a cancellation", a.Err)
			}
			return
		case <-time.After(50 * time.Millisecond):
			// A request that comes before the statement starts has no effect.
			if err := conn.CancelRequest(t.Context()); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestSerializableSeesTheTablesAsRead(t *testing.T) {
	for i, c := range []struct{ call, write, want string }{
		{"k_core('link')", "INSERT INTO link (src, dst) VALUES (3, 1)", "40001"},
		{"k_core((SELECT 'link'))", "INSERT INTO link (src, dst) VALUES (3, 1)", "40001"},
		{"k_core('link', tag => 'member')", "INSERT INTO member VALUES (3)", "40001"},
		{"k_core('link')", "INSERT INTO other (src, dst) VALUES (3, 1)", ""},
	} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			reader, writer := chain(t)
			ask(t, reader, "BEGIN ISOLATION LEVEL SERIALIZABLE")
			ask(t, reader, "INSERT INTO note SELECT max(core) FROM %s", c.call)
			ask(t, writer, "%s", c.write)
			if a := answer.Ask(t.Context(), reader, "COMMIT"); a.Code() != c.want {
				t.Errorf("%s beside %s: got the error %v, want %q", c.call, c.write, a.Err, c.want)
			}
		})
	}
}
