package pgcatalog

import (
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
)

func init() {
	define(&plan.SystemRelation{OID: catalog.GraphSpacesOID, Name: "graph_spaces", Rows: graphSpaces, Columns: []catalog.Column{
		column("name", types.Text), column("vid_type", types.Text), column("tags_per_vertex", types.Text),
		column("dangling_edges", types.Text), column("partition_num", types.Int4), column("replica_factor", types.Int4),
	}})
	define(&plan.SystemRelation{OID: catalog.GraphLabelsOID, Name: "graph_labels", Rows: graphLabels, Columns: []catalog.Column{
		column("kind", types.Text), column("label", types.Text), column("table_name", types.Text),
	}})
}

func graphSpaces(state plan.SystemState, emit emitter) error {
	actor := naming(state.Env).Actor
	for space, c := range state.Spaces {
		if !actor.May(catalog.Connect, access.OfSpace(actor.Roles, space)) {
			continue
		}
		options, vidType := c.Options(), types.Null
		if options.VIDType != nil {
			vidType = types.StrValue(options.VIDTypeName())
		}
		err := emit(types.StrValue(space.Name()), vidType, types.StrValue(catalog.TagRuleNames[options.TagsPerVertex]),
			types.StrValue(catalog.EdgeRuleNames[options.DanglingEdges]), types.IntValue(int64(max(options.Partitions, 1))), types.IntValue(int64(space.ReplicaFactor())))
		if err != nil {
			return err
		}
	}
	return nil
}

func graphLabels(state plan.SystemState, emit emitter) error {
	for kind, name := range [...]string{catalog.Tag: "tag", catalog.Edge: "edge"} {
		for _, def := range naming(state.Env).Shown(state.Catalog().Labelled(catalog.Kind(kind))) {
			if err := emit(types.StrValue(name), types.StrValue(def.Label), types.StrValue(def.Name)); err != nil {
				return err
			}
		}
	}
	return nil
}
