package model

import (
	"slices"
	"testing"
)

func TestDropSpaceWithForce(t *testing.T) {
	s := startServer(t, "")
	admin := s.connectTo("postgres")
	admin.must("CREATE SPACE busy")
	idle, inTransaction := s.connectTo("busy"), s.connectTo("busy")
	inTransaction.must("BEGIN; CREATE TAG t")
	admin.must("DROP SPACE IF EXISTS busy WITH (FORCE)")
	for _, c := range []*client{idle, inTransaction} {
		if _, err := c.conn.ReceiveMessage(t.Context()); stateOf(err) != "57P01" {
			t.Errorf("got %v, want SQLSTATE 57P01", err)
		}
	}
	if got := admin.must("SELECT name FROM graph_spaces"); !slices.Equal(got, []string{"g", "postgres"}) {
		t.Errorf("the spaces are %q", got)
	}
}

func TestDeleteVertexWithParameters(t *testing.T) {
	c := startServer(t, "vid_type = fixed_string(4)").connect()
	c.must("CREATE TAG t; CREATE EDGE e; INSERT INTO t VALUES ('1'), ('2'), ('3'), ('4'); INSERT INTO e VALUES ('1', '4'), ('3', '4'), ('4', '2')")
	c.prepare("DELETE VERTEX $1, $2 WITH EDGE")(1, 2)
	c.prepare("DELETE VERTEX $1")(3)
	if got := c.must("SELECT vid, src, dst FROM t, e"); !slices.Equal(got, []string{"4 3 4"}) {
		t.Errorf("got %q, want vertex 4 and the edge from 3", got)
	}
}
