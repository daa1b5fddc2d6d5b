package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/store"
)

// Assumptions is what a plan counts on in the data. It may run only on a snapshot where they hold.
type Assumptions struct {
	// loopless lists edge types that have no self-loop, and oneRank those whose edges all have the same rank.
	loopless, oneRank []*catalog.Table
	tagged            []taggedEnd
}

// taggedEnd says that the vertex at one end of each edge of a type has one of some tags.
type taggedEnd struct {
	edgeEnd
	tags []*catalog.Table
}

// edgeEnd is the end from which an edge type is walked in a direction.
type edgeEnd struct {
	edges     *catalog.Table
	direction csr.Direction
}

func (e taggedEnd) holds(snapshot *engine.Snapshot) bool {
	tags := make([]*store.Table, len(e.tags))
	for i, tag := range e.tags {
		tags[i] = snapshot.Table(tag)
	}
	return snapshot.Table(e.edges).EndsAreTagged(e.direction, tags)
}

// Hold reports whether they all do.
func (a Assumptions) Hold(snapshot *engine.Snapshot) bool {
	return !slices.ContainsFunc(a.loopless, func(def *catalog.Table) bool { return snapshot.Table(def).HasLoops() }) &&
		!slices.ContainsFunc(a.oneRank, func(def *catalog.Table) bool { return snapshot.Table(def).MayHaveParallelEdges(def) }) &&
		!slices.ContainsFunc(a.tagged, func(end taggedEnd) bool { return !end.holds(snapshot) })
}

// Tables lists the tables on which the result depends, though the plan may no longer read them.
func (a Assumptions) Tables() (tables []*catalog.Table) {
	for _, end := range a.tagged {
		tables = append(tables, end.tags...)
	}
	return tables
}
