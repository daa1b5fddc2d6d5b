package client

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Kind is what a table's rows are.
type Kind string

// The kinds, as graph_labels and the flags name them.
const (
	Tag   Kind = "tag"
	Edge  Kind = "edge"
	Plain Kind = "table"
)

// Describe gives a number of a kind's rows, as in "3 vertices".
func (k Kind) Describe(rows int64) string {
	switch k {
	case Tag:
		return Count(rows, "vertex", "vertices")
	case Edge:
		return Count(rows, "edge", "edges")
	}
	return Count(rows, "row", "rows")
}

// LoadOrder puts vertices before the edges that must find them.
func (k Kind) LoadOrder() int { return slices.Index([]Kind{Tag, Plain, Edge}, k) }

// Catalog is the options and the tables of a space.
type Catalog struct {
	Options Options
	Tables  []*Table
}

// Options is a row of graph_spaces. VIDType is empty until it is fixed.
type Options struct {
	VIDType       string `json:"vid_type,omitempty"`
	TagsPerVertex string `json:"tags_per_vertex"`
	DanglingEdges string `json:"dangling_edges"`
	PartitionNum  int    `json:"partition_num"`
	ReplicaFactor int    `json:"replica_factor"`
}

// String lists the options as CREATE SPACE takes them, without those that are not set.
func (o Options) String() string {
	list := []string{fmt.Sprintf("partition_num = %d, replica_factor = %d", o.PartitionNum, o.ReplicaFactor)}
	for _, option := range [][2]string{{"vid_type", o.VIDType}, {"tags_per_vertex", o.TagsPerVertex}, {"dangling_edges", o.DanglingEdges}} {
		if option[1] != "" {
			list = append(list, option[0]+" = "+Literal(option[1]))
		}
	}
	return strings.Join(list, ", ")
}

// VIDColumnType gives the SQL type of a VID, or "" if that is not fixed.
func (o Options) VIDColumnType() string {
	return strings.NewReplacer("int64", "bigint", "fixed_string", "varchar").Replace(o.VIDType)
}

// Table is a table, a tag or an edge type.
type Table struct {
	OID, Schema, Name, Label string
	Kind                     Kind
	// IsVisible says that the name alone finds it.
	IsVisible bool
	Columns   []*Column
	// Key is the columns of the primary key.
	Key []string
}

// Column is a column of a table.
type Column struct {
	Name, Type string
	// Default is the expression of a generated column too.
	Default              string
	NotNull, IsGenerated bool
	// Identity is a for ALWAYS and d for BY DEFAULT.
	Identity string
}

// SQL names the table in a statement.
func (t *Table) SQL() string {
	if t.Schema == "" {
		return Name(t.Name)
	}
	return Name(t.Schema, t.Name)
}

// Storage is what follows the columns in the table's CREATE TABLE.
func (t *Table) Storage() string {
	switch {
	case t.Kind == Plain:
		return ""
	case t.Label != t.Name:
		return " USING " + string(t.Kind) + " WITH (label = " + Literal(t.Label) + ")"
	}
	return " USING " + string(t.Kind)
}

// String names the table in a message.
func (t *Table) String() string {
	if t.IsVisible || t.Schema == "" || t.Schema == "public" {
		return string(t.Kind) + " " + Readable(t.Name)
	}
	return string(t.Kind) + " " + Readable(t.Schema) + "." + Readable(t.Name)
}

// Column returns the column of that name, or nil.
func (t *Table) Column(name string) *Column {
	if at := slices.IndexFunc(t.Columns, func(c *Column) bool { return c.Name == name }); at >= 0 {
		return t.Columns[at]
	}
	return nil
}

// UserSchemas is the condition that pg_namespace n is neither the system's nor temporary.
const UserSchemas = `n.nspname !~ '^pg_' AND n.nspname NOT IN ('information_schema', 'edgewire_space')`

// Catalog reads the current space's.
func (c *Conn) Catalog(ctx context.Context) (*Catalog, error) {
	const fromTables = ` FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace `
	const areUsers = ` WHERE c.relkind = 'r' AND ` + UserSchemas
	// graph_labels names no schema, so the constraint that shows a table's label tells tables of one name apart.
	const withLabels = ` LEFT JOIN pg_constraint k ON k.conrelid = c.oid AND k.conname = 'edgewire_label'
		LEFT JOIN graph_labels l ON l.kind = m.amname AND l.table_name = c.relname
			AND strpos(pg_get_constraintdef(k.oid), '(' || quote_literal(l.label) || '::') > 0`
	var results [4][][]string
	for i, sql := range []string{
		`SELECT vid_type, tags_per_vertex, dangling_edges, partition_num, replica_factor FROM graph_spaces WHERE name = current_database()`,
		`SELECT c.oid, n.nspname, c.relname, m.amname, l.label, pg_table_is_visible(c.oid)` + fromTables +
			`LEFT JOIN pg_am m ON m.oid = c.relam` + withLabels + areUsers + ` ORDER BY c.oid`,
		`SELECT c.oid, a.attname, format_type(a.atttypid, a.atttypmod), pg_get_expr(d.adbin, d.adrelid), a.attnotnull, a.attgenerated, a.attidentity` + fromTables +
			`JOIN pg_attribute a ON a.attrelid = c.oid LEFT JOIN pg_attrdef d ON d.adrelid = c.oid AND d.adnum = a.attnum` +
			areUsers + ` AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum`,
		`SELECT k.conrelid, a.attname FROM pg_constraint k JOIN pg_attribute a ON a.attrelid = k.conrelid
			WHERE k.contype = 'p' AND a.attnum = ANY (k.conkey) ORDER BY array_position(k.conkey, a.attnum)`,
	} {
		var err error
		if results[i], err = c.Rows(ctx, sql); err != nil {
			return nil, err
		}
	}
	catalog, byOID := &Catalog{}, map[string]*Table{}
	for _, row := range results[0] {
		partitions, _ := strconv.Atoi(row[3]) // they are integer columns
		replicas, _ := strconv.Atoi(row[4])
		catalog.Options = Options{row[0], row[1], row[2], partitions, replicas}
	}
	for _, row := range results[1] {
		t := &Table{OID: row[0], Schema: row[1], Name: row[2], Kind: Plain, IsVisible: row[5] == "t"}
		if kind := Kind(row[3]); kind == Tag || kind == Edge {
			t.Kind, t.Label = kind, cmp.Or(row[4], t.Name)
		}
		catalog.Tables, byOID[t.OID] = append(catalog.Tables, t), t
	}
	for _, row := range results[2] {
		if t := byOID[row[0]]; t != nil {
			t.Columns = append(t.Columns, &Column{row[1], row[2], row[3], row[4] == "t", row[5] != "", row[6]})
		}
	}
	for _, row := range results[3] {
		if t := byOID[row[0]]; t != nil {
			t.Key = append(t.Key, row[1])
		}
	}
	return catalog, nil
}
