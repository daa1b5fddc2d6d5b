package cluster

import (
	"errors"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/test/internal/program"
)

const roleQuery = "SHOW in_hot_standby; SHOW transaction_read_only; SHOW default_transaction_read_only; SELECT pg_is_in_recovery()"

func TestStandbys(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 3, patient).start()
	c.write("postgres", "CREATE SPACE g (replica_factor = 3)")
	c.write("g", `CREATE TYPE mood AS ENUM ('low', 'high'); CREATE TABLE t (id serial, mood mood); INSERT INTO t (mood) VALUES ('low')`)
	c.expectEqual("g", "TABLE t")
	leader := c.writer("g")
	old := c.nodeOf(leader)
	leader.expect(roleQuery, "off\noff\noff\nf")
	var standbys []*session
	for _, n := range c.nodes {
		if n != old {
			standbys = append(standbys, c.connect("g", "any", n))
		}
	}

	s := standbys[0]
	s.expect(roleQuery, "on\non\noff\nt")
	for _, sql := range []string{
		"INSERT INTO t DEFAULT VALUES", "DELETE FROM t WHERE false", "TRUNCATE t", "SELECT * FROM t FOR UPDATE", "SELECT nextval('t_id_seq')", "SELECT setval('t_id_seq', 5)",
		"CREATE TEMP TABLE x ()", "CREATE TAG x ()", "CREATE SPACE x", "CLEAR SPACE g", "CREATE ROLE x", "COPY t FROM STDIN", "LOCK t; SELECT", "LISTEN x", "NOTIFY x", "SELECT pg_notify('x', '')",
	} {
		if hint := s.refuses(sql, "25006"); !strings.Contains(hint, old.address()) {
			t.Errorf("%s: the hint %q does not name the leader", sql, hint)
		}
	}
	s.refuses("BEGIN READ WRITE", "0A000")
	s.ask("ROLLBACK; CHECKPOINT")
	if psql, err := exec.LookPath("psql"); err == nil {
		for attributes, want := range map[string]string{"read-write": "f\n", "primary": "f\n", "read-only": "t\n", "standby": "t\n"} {
			if got, err := exec.Command(psql, "-XAtc", "SELECT pg_is_in_recovery()", c.url("g", attributes)).CombinedOutput(); string(got) != want {
				t.Errorf("psql with target_session_attrs=%s: got %q, %v", attributes, got, err)
			}
		}
	}

	// The leader loses its majority with a lock, a temporary table and a commit under way.
	locker := c.writer("g")
	locker.ask("CREATE TEMP TABLE scratch AS SELECT 1 AS n")
	locker.ask("BEGIN; UPDATE t SET mood = 'high'")
	for _, s := range standbys {
		s.ask("BEGIN")
	}
	leader.ask("CREATE TABLE u (n int); INSERT INTO u VALUES (1)")
	leader.ask("BEGIN; INSERT INTO u VALUES (2)")
	old.setCut(true)
	// It is 40003 unless the leader finds out before it has sent the commit.
	if _, err := query(t.Context(), leader.PgConn, "COMMIT"); !slices.Contains([]string{"40003", "40001", "25006", "57P01"}, failure(err).Code) {
		t.Errorf("a commit without a majority: %v", err)
	}
	if _, err := query(t.Context(), locker.PgConn, "COMMIT"); err == nil {
		t.Error("a transaction outlived its leader")
	}
	c.connect("g", "any", old).expect(roleQuery+"; SELECT count(*) FROM pg_class WHERE relname = 'scratch'; TABLE u", "on\non\noff\nt\n0\n1")

	// A session on the new leader is told so, and writes once its transaction has ended.
	if next := c.leader("g"); c.nodeOf(s) != next {
		s = standbys[1]
	}
	s.refuses("INSERT INTO u VALUES (3)", "25006")
	if s.ask("ROLLBACK"); s.ParameterStatus("in_hot_standby") != "off" {
		t.Error("the new leader did not report in_hot_standby = off")
	}
	s.expect(roleQuery, "off\noff\noff\nf")
	s.ask("UPDATE t SET id = -id; INSERT INTO t (mood) VALUES ('high'); CREATE TABLE later AS SELECT mood FROM t")
	old.setCut(false)
	if got := c.expectEqual("g", "SELECT id > 1, mood FROM t JOIN later USING (mood) ORDER BY mood; TABLE u"); got != "f|low\nt|high\n1" {
		t.Errorf("after the change of leader there is\n%s", got)
	}
}

func TestJDBCFindsTheLeader(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 3, calm).start()
	leader, standby := c.leader("postgres").address(), c.standby("postgres").address()
	url := func(first, second, kind string) string {
		return "jdbc:postgresql://" + first + "," + second + "/postgres?targetServerType=" + kind
	}
	got := program.Java(t, "testdata/Target.java", url(standby, leader, "primary"), url(leader, standby, "secondary"), url(leader, standby, "preferSecondary"))
	if got != "false\ntrue\ntrue\n" {
		t.Errorf("got %q", got)
	}
}

func TestFiveReplicasOutliveTwo(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 5, patient).start()
	c.write("postgres", "CREATE SPACE g (replica_factor = 5)")
	c.write("g", "CREATE TABLE t AS SELECT 0 AS n")
	for range 2 {
		leader := c.leader("g")
		leader.kill()
		c.nodes = slices.DeleteFunc(slices.Clone(c.nodes), func(n *node) bool { return n == leader })
		c.write("g", "UPDATE t SET n = n + 1")
	}
	if got := c.expectEqual("g", "TABLE t"); got != "2" {
		t.Errorf("got %s", got)
	}
}

func TestPlacement(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 3, calm).start()
	admin := c.writer("postgres")
	admin.ask("CREATE ROLE ann LOGIN")
	for _, sql := range []string{"CREATE SPACE a", "CREATE SPACE b (replica_factor = 1)", "CREATE DATABASE c OWNER ann", "CREATE SPACE wide (replica_factor = 3)", "CREATE SPACE copied AS wide"} {
		admin.ask(sql)
	}
	admin.refuses("CREATE SPACE a", "42P04")
	admin.refuses("CREATE SPACE x (replica_factor = 5)", "22023")
	admin.refuses("CREATE SPACE x (replica_factor = 2)", "22023")
	admin.expect("SELECT count(*) FROM graph_replicas GROUP BY node", "4\n4\n4")
	admin.expect("SELECT count(*) FROM graph_replicas WHERE leader GROUP BY space", "1\n1\n1\n1\n1\n1")
	for _, space := range []string{"a", "b"} {
		c.write(space, "CREATE TAG person (); INSERT INTO person VALUES (1)")
	}
	for _, n := range c.nodes {
		n.awaitRows("postgres", "SELECT name, replica_factor, vid_type FROM graph_spaces; SELECT datdba::regrole FROM pg_database WHERE datname = 'c'",
			"a|1|int64\nb|1|int64\nc|1|\ncopied|3|\npostgres|3|\nwide|3|\nann")
	}

	// These are spaces that the node which is asked does not have.
	elsewhere := strings.Fields(admin.ask("SELECT space FROM graph_replicas WHERE space IN ('a', 'b') AND address <> '" + c.nodeOf(admin).address() + "'"))[0]
	_, err := pgconn.Connect(t.Context(), c.url(elsewhere, "any", c.nodeOf(admin)))
	if said := failure(err); said.Code != "57P03" || !strings.Contains(said.Message, c.leader(elsewhere).address()) {
		t.Errorf("connecting to a node that lacks the space: %v", err)
	}
	admin.ask("CREATE ROLE bob")
	c.expectEqual("postgres", "SELECT rolname FROM pg_roles")
	user := c.writer(elsewhere)
	user.ask("GRANT SELECT ON person TO bob")
	admin.refuses("DROP ROLE bob", "2BP01")
	user.refuses("CREATE ROLE eve", "25006")
	admin.refuses("DROP SPACE "+elsewhere, "55006")
	admin.ask("DROP DATABASE " + elsewhere + " WITH (FORCE)")
	c.eventually("the session to be ended", func() error {
		if _, err := query(t.Context(), user.PgConn, "SELECT"); err == nil {
			return errors.New("it goes on")
		}
		return nil
	})
	admin.ask("DROP ROLE bob")
}
