package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
)

// partitionColumn is not stored: it is computed from a tag's vid, or an edge's src.
const partitionColumn = "_partition"

func (env *Env) partitionOf(vid *expr.Expr) *expr.Expr {
	return builtin.Partition(vid, max(env.Catalog.Options().Partitions, 1))
}

// withPartition adds _partition to the attributes that scanOf gave, if the table has it.
func (env *Env) withPartition(def *catalog.Table, columns []attribute) []attribute {
	if def.Kind == catalog.Plain {
		return columns
	}
	vid := columns[slices.Index(def.Live(), def.Key[0])].value
	return append(columns, attribute{name: partitionColumn, value: env.partitionOf(vid), hidden: true})
}

// scanWithPartition is scanOf for a table whose columns a statement may name.
func (env *Env) scanWithPartition(def *catalog.Table, alias string) (*plan.Scan, []attribute) {
	scan, columns := scanOf(def, alias)
	return scan, env.withPartition(def, columns)
}
