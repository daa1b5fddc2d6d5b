package shard

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/edgewire-db/edgewire/engine/builtin"
)

// schema is what a coordinator must know of a space.
type schema struct {
	partitions    int
	danglingEdges string
	tagsPerVertex string
	enums         []enum
	sequences     []sequence
	tables        []table
}

// Path is the name of an object in a schema.
type Path struct{ Schema, Name string }

// String returns the name as SQL.
func (p Path) String() string { return builtin.QuoteIdent(p.Schema) + "." + builtin.QuoteIdent(p.Name) }

type enum struct {
	Path
	Labels []string
}

type sequence struct {
	Path
	Type                       string
	Start, Increment, Min, Max int64
	Cycles                     bool
}

type table struct {
	Path
	// Key is the column whose hash places a row: vid or src. A plain table has none.
	Key     string
	Columns []column `db:"-"`
}

type column struct {
	Name, Type string
	NotNull    bool
	// Expression is the default, or what computes a generated column.
	Expression       string
	IsGenerated      bool
	IsAlwaysIdentity bool
	// Sequence names, in SQL, that of a serial or identity column.
	Sequence string
}

const (
	optionsQuery = `SELECT partition_num, dangling_edges, tags_per_vertex FROM graph_spaces WHERE name = current_database()`

	enumsQuery = `
		SELECT nspname, typname, ARRAY(SELECT enumlabel::text FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder)
		FROM pg_type t JOIN pg_namespace n ON n.oid = typnamespace WHERE typtype = 'e' AND nspname !~ '^pg_' ORDER BY 1, 2`

	sequencesQuery = `
		SELECT nspname, relname, format_type(seqtypid, NULL), seqstart, seqincrement, seqmin, seqmax, seqcycle
		FROM pg_sequence JOIN pg_class c ON c.oid = seqrelid JOIN pg_namespace n ON n.oid = relnamespace
		WHERE nspname !~ '^pg_' ORDER BY 1, 2`

	// withTables gives the users' tables, each with the name and number of its key.
	withTables = `
		WITH tables AS (
			SELECT c.oid, nspname, relname, coalesce(attname, '') AS key, attnum AS key_number
			FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace LEFT JOIN pg_am m ON m.oid = relam
			LEFT JOIN pg_attribute ON attrelid = c.oid AND attname = CASE amname WHEN 'tag' THEN 'vid' WHEN 'edge' THEN 'src' END
			WHERE relkind = 'r' AND nspname !~ '^pg_' AND nspname NOT IN ('information_schema', 'edgewire_space'))`

	tablesQuery = withTables + `SELECT nspname, relname, key FROM tables ORDER BY 1, 2`

	columnsQuery = `
		SELECT attname, format_type(atttypid, atttypmod), attnotnull, coalesce(pg_get_expr(adbin, adrelid), ''),
			attgenerated = 's', attidentity = 'a', coalesce(pg_get_serial_sequence($1::text, attname), '')
		FROM pg_attribute LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
		WHERE attrelid = $1::text::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum`
)

func readSchema(ctx context.Context, conn *pgx.Conn) (s *schema, err error) {
	s = &schema{}
	if err := conn.QueryRow(ctx, optionsQuery).Scan(&s.partitions, &s.danglingEdges, &s.tagsPerVertex); err != nil {
		return nil, err
	}
	if s.enums, err = list[enum](ctx, conn, enumsQuery); err != nil {
		return nil, err
	}
	if s.sequences, err = list[sequence](ctx, conn, sequencesQuery); err != nil {
		return nil, err
	}
	if s.tables, err = list[table](ctx, conn, tablesQuery); err != nil {
		return nil, err
	}
	for i, t := range s.tables {
		if s.tables[i].Columns, err = list[column](ctx, conn, columnsQuery, t.String()); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// list returns a struct for each row of a query, filled in the order of its fields.
func list[Row any](ctx context.Context, conn *pgx.Conn, query string, args ...any) ([]Row, error) {
	rows, err := conn.Query(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Row])
}

// spread returns the tags and edge types.
func (s *schema) spread() (tables []table) {
	for _, t := range s.tables {
		if t.Key != "" {
			tables = append(tables, t)
		}
	}
	return tables
}
