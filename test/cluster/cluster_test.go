package cluster

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/test/internal/program"
)

const secretVariable = "EDGEWIRE_CLUSTER_SECRET"

func TestMain(m *testing.M) {
	os.Setenv(secretVariable, "a secret that only this test knows")
	program.Main(m)
}

// These keep a loaded machine from causing elections, in tests that need none and in those that wait for some.
const calm, patient = "--cluster-timeout=20s", "--cluster-timeout=2s"

// cluster is some nodes, each of which reaches each other through a proxy of its own.
type cluster struct {
	t     testing.TB
	nodes []*node
	flags []string
	// credentials is the part of a URL before the @.
	credentials string
	hasCut      atomic.Bool
}

type node struct {
	cluster *cluster
	data    string
	// listen is its --cluster-listen, and peers its --cluster-peers.
	listen string
	peers  []string
	// process is nil while it is down.
	process atomic.Pointer[program.Process]
	isCut   atomic.Bool
}

func newCluster(t testing.TB, size int, flags ...string) *cluster {
	c := &cluster{t: t, flags: flags, credentials: "postgres"}
	for range size {
		c.nodes = append(c.nodes, c.newNode())
	}
	for _, n := range c.nodes {
		n.connectTo(c.nodes)
	}
	return c
}

func (c *cluster) newNode() *node {
	return &node{cluster: c, data: filepath.Join(c.t.TempDir(), "data"), listen: "127.0.0.1:0"}
}

var clusterAddress = regexp.MustCompile(`other nodes on (\S+)\.`)

func (n *node) connectTo(peers []*node) {
	for _, peer := range peers {
		n.peers = append(n.peers, newProxy(n.cluster.t, func() string {
			if p := peer.process.Load(); p != nil {
				return clusterAddress.FindStringSubmatch(p.Banner)[1]
			}
			return ""
		}, func() bool {
			// The address at which a node finds itself is the one that it tells all others.
			return n.isCut.Load() || peer.isCut.Load() || n == peer && n.cluster.hasCut.Load()
		}))
	}
}

func (n *node) args() []string {
	return append([]string{"--data", n.data, "--cluster-listen", n.listen, "--cluster-peers", strings.Join(n.peers, ",")}, n.cluster.flags...)
}

func (n *node) start() {
	t := n.cluster.t
	p := program.Serve(t, n.args()...)
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("the log of %s:\n%s", p.Address, &p.Log)
		}
	})
	n.process.Store(p)
}

func (n *node) kill()      { n.process.Swap(nil).Kill() }
func (n *node) terminate() { n.process.Swap(nil).Terminate() }

func (n *node) setCut(isCut bool) {
	n.isCut.Store(isCut)
	n.cluster.hasCut.Store(isCut)
}

func (n *node) address() string {
	if p := n.process.Load(); p != nil {
		return p.Address
	}
	return ""
}

func (c *cluster) start() *cluster {
	for _, n := range c.nodes {
		n.start()
	}
	c.settle()
	return c
}

// url names all nodes that are up, or those given.
func (c *cluster) url(space, attributes string, nodes ...*node) string {
	if len(nodes) == 0 {
		nodes = c.nodes
	}
	var hosts []string
	for _, n := range nodes {
		if address := n.address(); address != "" {
			hosts = append(hosts, address)
		}
	}
	return fmt.Sprintf("postgres://%s@%s/%s?sslmode=disable&connect_timeout=2&target_session_attrs=%s", c.credentials, strings.Join(hosts, ","), space, attributes)
}

func (c *cluster) eventually(what string, try func() error) {
	c.t.Helper()
	deadline := time.Now().Add(time.Minute)
	for err := try(); err != nil; err = try() {
		if time.Now().After(deadline) {
			c.t.Fatalf("gave up waiting for %s: %v", what, err)
		}
		time.Sleep(50 * time.Millisecond)
	}
}

// session is a connection whose failures fail the test.
type session struct {
	*pgconn.PgConn
	t testing.TB
}

func (c *cluster) connect(space, attributes string, nodes ...*node) *session {
	c.t.Helper()
	s := &session{t: c.t}
	c.eventually("a connection to "+space, func() (err error) {
		s.PgConn, err = pgconn.Connect(c.t.Context(), c.url(space, attributes, nodes...))
		return err
	})
	c.t.Cleanup(s.close)
	return s
}

func (s *session) close() { s.Close(context.Background()) }

func (c *cluster) writer(space string) *session { return c.connect(space, "read-write") }

// query returns the rows of all statements as text.
func query(ctx context.Context, conn *pgconn.PgConn, sql string) (string, error) {
	results, err := conn.Exec(ctx, sql).ReadAll()
	var lines []string
	for _, result := range results {
		for _, row := range result.Rows {
			lines = append(lines, string(bytes.Join(row, []byte("|"))))
		}
	}
	return strings.Join(lines, "\n"), err
}

func (s *session) ask(sql string) string {
	s.t.Helper()
	rows, err := query(s.t.Context(), s.PgConn, sql)
	if err != nil {
		s.t.Fatalf("%s: %v", sql, err)
	}
	return rows
}

func (s *session) expect(sql, want string) {
	s.t.Helper()
	if got := s.ask(sql); got != want {
		s.t.Errorf("%s: got\n%s\nwant\n%s", sql, got, want)
	}
}

// refuses expects an error with a code, and returns its hint.
func (s *session) refuses(sql, code string) string {
	s.t.Helper()
	_, err := query(s.t.Context(), s.PgConn, sql)
	if failure(err).Code != code {
		s.t.Errorf("%s: got %v, want SQLSTATE %s", sql, err, code)
	}
	return failure(err).Hint
}

// failure returns what the server said, which is blank if it said nothing.
func failure(err error) *pgconn.PgError {
	said := &pgconn.PgError{}
	errors.As(err, &said)
	return said
}

// write runs statements, each by itself, on a space's leader, and returns the last one's rows.
func (c *cluster) write(space string, statements ...string) (rows string) {
	c.t.Helper()
	s := c.writer(space)
	defer s.close()
	for _, sql := range statements {
		rows = s.ask(sql)
	}
	return rows
}

func (c *cluster) nodeOf(s *session) *node {
	for _, n := range c.nodes {
		if n.address() == s.Conn().RemoteAddr().String() {
			return n
		}
	}
	panic("no node has " + s.Conn().RemoteAddr().String())
}

func (c *cluster) leader(space string) *node {
	s := c.writer(space)
	defer s.close()
	return c.nodeOf(s)
}

func (c *cluster) standby(space string) *node {
	c.writer(space).close()
	s := c.connect(space, "standby")
	defer s.close()
	return c.nodeOf(s)
}

// awaitRows waits until a query gives some rows on a node.
func (n *node) awaitRows(space, sql, want string) {
	c := n.cluster
	c.t.Helper()
	c.eventually(sql, func() error {
		conn, err := pgconn.Connect(c.t.Context(), c.url(space, "any", n))
		if err != nil {
			return err
		}
		defer conn.Close(c.t.Context())
		got, err := query(c.t.Context(), conn, sql)
		if err == nil && got != want {
			err = fmt.Errorf("%s has\n%.2000s\nwant\n%.2000s", n.address(), got, want)
		}
		return err
	})
}

// settle waits until every node knows where all are, and every replica has caught up.
func (c *cluster) settle() {
	c.t.Helper()
	var addresses []string
	for _, n := range c.nodes {
		addresses = append(addresses, n.address())
	}
	for _, n := range c.nodes {
		n.awaitRows("postgres", fmt.Sprintf(`SELECT space, address, state, lag FROM graph_replicas
			WHERE state NOT IN ('leader', 'standby') OR lag <> 0 OR lag IS NULL OR address <> ALL ('{%s}')`, strings.Join(addresses, ",")), "")
	}
}

// expectEqual waits until all nodes give the leader's answer to a query, which it returns.
func (c *cluster) expectEqual(space, sql string) string {
	c.t.Helper()
	want := c.write(space, sql)
	for _, n := range c.nodes {
		n.awaitRows(space, sql, want)
	}
	return want
}
