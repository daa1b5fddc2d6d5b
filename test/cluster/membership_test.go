package cluster

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/test/internal/program"
)

// A single node becomes a cluster, whose nodes are then lost in turn.
func TestConvertingAndReplacing(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 3, patient)
	single := program.Serve(t, "--data", c.nodes[1].data)
	single.Ask("postgres", "CREATE ROLE ann LOGIN")
	single.Ask("postgres", "CREATE SPACE g")
	single.Ask("g", graphSchema+"; CREATE SEQUENCE s; SELECT nextval('s');"+load(20_000))
	want := single.Ask("g", "SELECT count(*), sum(weight) FROM knows")
	single.Kill()
	c.start()
	c.writer("g").expect("SELECT nextval('s') > 1, replica_factor FROM graph_spaces WHERE name = 'g'", "t|3")
	digest := c.expectEqual("g", graphDigest)

	// A node starts with an empty folder by mistake, and then gets its own back, with the only copy of a space.
	c.write("postgres", "CREATE SPACE lone")
	c.write("lone", "CREATE TABLE t AS SELECT 7")
	mistaken := c.leader("lone")
	own := mistaken.data
	mistaken.kill()
	mistaken.data = t.TempDir()
	mistaken.start()
	mistaken.awaitRows("g", graphDigest, digest)
	if _, err := pgconn.Connect(t.Context(), c.url("lone", "any", mistaken)); !strings.Contains(failure(err).Message, "has been replaced") {
		t.Errorf("connecting to a space whose node is gone: %v", err)
	}
	mistaken.kill()
	mistaken.data = own
	mistaken.start()
	c.settle()
	c.writer("lone").expect("TABLE t", "7")
	c.write("postgres", "DROP DATABASE lone WITH (FORCE)")

	c.nodes[0].kill()
	c.nodes[0] = c.newNode()
	c.nodes[0].connectTo(c.nodes)
	c.nodes[0].start()
	c.settle()

	c.nodes[2].terminate()
	c.nodes = c.nodes[:2]
	c.write("g", "CREATE TABLE after AS SELECT 1")
	if got := c.expectEqual("g", graphDigest); got != digest {
		t.Errorf("the nodes that are left have\n%s\nwant\n%s", got, digest)
	}
	c.credentials = "ann"
	c.writer("postgres").expect("SELECT count(*) FROM graph_replicas WHERE state <> 'unreachable'", "2")
	c.credentials = "postgres"
	c.writer("g").expect("SELECT count(*), sum(weight) FROM knows", want)
}

func TestSecretsAndFlags(t *testing.T) {
	t.Setenv("EDGEWIRE_PASSWORD", "sesame")
	c := newCluster(t, 2, calm)
	c.credentials = "postgres:sesame"
	c.start()
	for _, n := range c.nodes {
		if _, err := pgconn.Connect(t.Context(), n.process.Load().URL("postgres")); failure(err).Code != "28P01" {
			t.Errorf("without the password: %v", err)
		}
	}

	other := c.newNode()
	other.connectTo(append(slices.Clone(c.nodes), other))
	serve := []string{"serve", "--listen", "127.0.0.1:0"}
	program.Serve(t, "--data", other.data).Terminate()
	other.start()
	if p := other.process.Swap(nil); p.Wait() == nil || !strings.Contains(p.Log.String(), "join with an empty folder") {
		t.Errorf("a single node's folder joined a cluster:\n%s", &p.Log)
	}
	program.Command(t, false, "need --data", append(serve, other.args()[2:]...)...)
	program.Command(t, false, "need each other", append(serve, other.args()[:4]...)...)
	program.Command(t, false, "invalid --cluster-peers", append(serve, append(other.args(), "--cluster-peers", "nowhere")...)...)
	program.Command(t, false, "100ms or more", append(serve, append(other.args(), "--cluster-timeout=0")...)...)
	t.Setenv(secretVariable, "")
	program.Command(t, false, secretVariable, append(serve, other.args()...)...)

	t.Setenv(secretVariable, "not the secret of this cluster")
	other.data = t.TempDir()
	other.start()
	c.eventually("the refusal", func() error {
		if log := other.process.Load().Log.String(); strings.Count(log, "has another "+secretVariable) < len(c.nodes) {
			return errors.New(log)
		}
		return nil
	})
	if _, err := pgconn.Connect(t.Context(), c.url("postgres", "any", other)); failure(err).Code != "57P03" {
		t.Errorf("connecting to the node with the wrong secret: %v", err)
	}
	c.writer("postgres").expect("SELECT count(*) FROM graph_replicas", "2")
}
