package pgcatalog

import (
	"fmt"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
)

const pageSize = 8192

// estimatedSize is the bytes that some rows take, in whole pages, with a guess for values whose length varies.
func estimatedSize(columns []catalog.Column, rows int) int64 {
	const varyingWidth = 32
	var width int64
	for _, c := range columns {
		if !c.Dropped {
			width += when(c.Type.Size > 0, int64(c.Type.Size), varyingWidth)
		}
	}
	return (width*int64(rows) + pageSize - 1) / pageSize * pageSize
}

// indexSize takes an index for a list of row positions.
func indexSize(t *catalog.Table, x *catalog.Index, rows int) int64 {
	return when(t.IsRowOrder(x), 0, estimatedSize([]catalog.Column{{Type: types.Int4}}, rows))
}

func indexesSize(t *catalog.Table, rows int) (size int64) {
	for i := range t.Indexes {
		size += indexSize(t, &t.Indexes[i], rows)
	}
	return size
}

// spaceSize knows the rows of the current space alone, and gives NULL for another.
func spaceSize(c *expr.Call, args []types.Value) (types.Value, error) {
	oid, err := findSpace(c, c.ArgTypes[0], args[0])
	if own, _ := findSpace(c, types.Name, str(c.Env.Session.Space())); err != nil || oid != own {
		return types.Null, err
	}
	snapshot, size := c.Env.Session.(Session).Snapshot(), int64(0)
	for _, t := range catalog.All[*catalog.Table](snapshot.Catalog()) {
		size += relationSize(snapshot, t.OID, true, true)
	}
	return num(size), nil
}

// relationSize adds up a relation's own size, that of its indexes, or both.
func relationSize(snapshot *engine.Snapshot, oid types.OID, own, indexes bool) (size int64) {
	if t := snapshot.Catalog().Table(storedOID(oid)); t != nil {
		rows := snapshot.Table(t).Len()
		return when(own, estimatedSize(t.Columns, rows), 0) + when(indexes, indexesSize(t, rows), 0)
	}
	if t, at := snapshot.Catalog().IndexWithOID(oid); t != nil && own {
		return indexSize(t, &t.Indexes[at], snapshot.Table(t).Len())
	}
	return 0
}

func init() {
	for name, parts := range map[string][2]bool{
		"pg_relation_size": {true, false}, "pg_table_size": {true, false}, "pg_indexes_size": {false, true}, "pg_total_relation_size": {true, true},
	} {
		register(name, takes{types.Regclass}, types.Int8, func(c *expr.Call, args []types.Value) (types.Value, error) {
			oid := types.OID(args[0].Int)
			if _, name := naming(c.Env).RelationPath(oid); name == "" {
				return types.Null, nil
			}
			return num(relationSize(c.Env.Session.(Session).Snapshot(), oid, parts[0], parts[1])), nil
		})
	}
	register("pg_sequence_last_value", takes{types.Regclass}, types.Int8, func(c *expr.Call, args []types.Value) (types.Value, error) {
		snapshot := c.Env.Session.(Session).Snapshot()
		if def := snapshot.Sequence(types.OID(args[0].Int)); def != nil {
			counter := snapshot.Counter(def)
			return when(counter.Called, num(counter.Last), types.Null), naming(c.Env).Actor.Check(catalog.Select|catalog.Usage, def)
		}
		return types.Null, nil
	})
	register("pg_database_size", takes{types.Name}, types.Int8, spaceSize)
	register("pg_database_size", takes{types.Oid}, types.Int8, spaceSize)
	function("pg_size_pretty", types.Text, func(_ *bind.Env, args []types.Value) (types.Value, error) { return str(prettySize(args[0].Int)), nil }, takes{types.Int8})
}

// prettySize uses the least unit in which the size rounds to less than 10240.
func prettySize(size int64) string {
	const limit = 10240
	text := fmt.Sprintf("%d bytes", size)
	for i, rounded := 0, size; i < 5 && (rounded >= limit || rounded <= -limit); i++ {
		halves := size / (1 << (10*i + 9))
		rounded = (halves + when[int64](size < 0, -1, 1)) / 2
		text = fmt.Sprintf("%d %cB", rounded, "kMGTP"[i])
	}
	return text
}
