package catalog

import (
	"strconv"

	"github.com/edgewire-db/edgewire/engine/types"
)

// A tool that copies a database through pg_catalog finds only tables, so what a
// space holds outside any table is shown to it as one: the stand-in. Its rows are
// the tagless vertices, and its checks spell the options. Neither it nor its
// schema is stored, and its name leads to the table of tagless vertices.
const (
	StandInSchema types.OID = 9200 + iota
	StandInOID
	firstStandInCheck
)

// OptionWhileLoading ends the name of a check that gives an option its value until the rows are in.
const OptionWhileLoading = "_while_loading"

// LabelCheck names the check that spells the label of a table whose name differs.
const LabelCheck = "edgewire_label"

var (
	standInSchema = &Schema{OID: StandInSchema, Name: "edgewire_space", Access: publicSchemaAccess()}
	standInName   = Name{RelationNames, StandInSchema, "graph_vertices"}
)

// Spelled returns a check that always holds, and only keeps a value under a name.
// Unlike a storage parameter, PostgreSQL accepts it whatever the name is.
func Spelled(oid types.OID, name, literal string) Check {
	return Check{OID: oid, Name: name, Expression: literal + "::text IS NOT NULL"}
}

// StandIn describes the stand-in. A check that is not valid comes after the rows in a dump.
func (c *Catalog) StandIn() *Table {
	tagless, options := c.TaglessVertices(), c.Options()
	def := &Table{OID: StandInOID, Schema: StandInSchema, Name: standInName.Name, Columns: tagless.Columns, Access: tagless.Access}
	spell := func(name, value string, isAfterRows bool) {
		check := Spelled(firstStandInCheck+types.OID(len(def.Checks)), name, "'"+value+"'")
		check.NotValid = isAfterRows
		def.Checks = append(def.Checks, check)
	}
	if options.DanglingEdges != AllowDangling { // edges may be loaded before their vertices
		spell("dangling_edges", EdgeRuleNames[options.DanglingEdges], true)
		spell("dangling_edges"+OptionWhileLoading, EdgeRuleNames[AllowDangling], false)
	}
	if options.Partitions > 1 {
		spell("partition_num", strconv.Itoa(options.Partitions), false)
	}
	if options.TagsPerVertex != AnyTags {
		spell("tags_per_vertex", TagRuleNames[options.TagsPerVertex], false)
	}
	if options.VIDType != nil {
		spell("vid_type", options.VIDTypeName(), false)
	}
	return def
}

// HasRules reports whether an option differs from its default, other than the VID type, which every tag and edge type shows.
func (o *Options) HasRules() bool {
	return o.DanglingEdges != AllowDangling || o.TagsPerVertex != AnyTags || o.Partitions > 1
}

// unstored returns the stand-in or its schema, or nil.
func (c *Catalog) unstored(oid types.OID) Object {
	switch oid {
	case StandInSchema:
		return standInSchema
	case StandInOID:
		return c.StandIn()
	}
	return nil
}

func (c *Catalog) lookupUnstored(name Name) Object {
	switch name {
	case Name{Namespace: SchemaNames, Name: standInSchema.Name}:
		return standInSchema
	case standInName:
		return c.objects[GraphVerticesOID]
	}
	return nil
}
