package archive

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
)

// Each of these queries gives statements, in an order in which they can run.
const (
	inSchema = ` JOIN pg_namespace n ON n.oid = c.relnamespace AND ` + client.UserSchemas

	schemas = `SELECT format('CREATE SCHEMA IF NOT EXISTS %I', nspname) FROM pg_namespace n WHERE ` + client.UserSchemas + ` ORDER BY oid`

	enums = `SELECT format('CREATE TYPE %s AS ENUM (%s)', t.oid::regtype,
			(SELECT string_agg(quote_literal(enumlabel), ', ' ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = t.oid))
		FROM pg_type t JOIN pg_namespace n ON n.oid = t.typnamespace WHERE t.typtype = 'e' AND ` + client.UserSchemas + ` ORDER BY t.oid`

	sequenceOptions = `format('INCREMENT %s MINVALUE %s MAXVALUE %s START %s CACHE %s %sCYCLE',
		seqincrement, seqmin, seqmax, seqstart, seqcache, CASE WHEN NOT seqcycle THEN 'NO ' END)`
	fromSequences = ` FROM pg_sequence s JOIN pg_class c ON c.oid = s.seqrelid` + inSchema + `
		LEFT JOIN pg_depend d ON d.classid = 'pg_class'::regclass AND d.objid = c.oid AND d.deptype IN ('a', 'i')
		LEFT JOIN pg_attribute a ON a.attrelid = d.refobjid AND a.attnum = d.refobjsubid`

	sequences = `SELECT format('CREATE SEQUENCE %s AS %s %s', c.oid::regclass, seqtypid::regtype, ` + sequenceOptions + `)` +
		fromSequences + ` WHERE d.deptype IS DISTINCT FROM 'i' ORDER BY c.oid`

	owners = `SELECT CASE d.deptype WHEN 'a' THEN format('ALTER SEQUENCE %s OWNED BY %s.%I', c.oid::regclass, a.attrelid::regclass, a.attname)
		ELSE format('ALTER TABLE %s ALTER %I ADD GENERATED %s AS IDENTITY (SEQUENCE NAME %s %s)', a.attrelid::regclass, a.attname,
			CASE a.attidentity WHEN 'a' THEN 'ALWAYS' ELSE 'BY DEFAULT' END, c.oid::regclass, ` + sequenceOptions + `) END` +
		fromSequences + ` WHERE d.deptype IS NOT NULL ORDER BY c.oid`

	fromConstraints = ` FROM pg_constraint k JOIN pg_class c ON c.oid = k.conrelid` + inSchema
	addConstraint   = `SELECT format('ALTER TABLE %s ADD CONSTRAINT %I %s', c.oid::regclass, k.conname, pg_get_constraintdef(k.oid))` + fromConstraints

	constraints = addConstraint + ` WHERE k.contype NOT IN ('f', 'p') ORDER BY k.oid`
	foreignKeys = addConstraint + ` WHERE k.contype = 'f' ORDER BY k.oid`

	indexes = `SELECT pg_get_indexdef(c.oid) FROM pg_index i JOIN pg_class c ON c.oid = i.indexrelid` + inSchema + `
		WHERE NOT EXISTS (SELECT FROM pg_constraint k WHERE k.conindid = c.oid AND k.contype IN ('p', 'u')) ORDER BY c.oid`

	comments = `SELECT format('COMMENT ON %s IS %L', object, description) FROM pg_description d JOIN (
			SELECT 'pg_namespace'::regclass, n.oid, 0, format('SCHEMA %I', n.nspname) FROM pg_namespace n WHERE ` + client.UserSchemas + `
			UNION ALL SELECT 'pg_type'::regclass, t.oid, 0, 'TYPE ' || t.oid::regtype::text
				FROM pg_type t JOIN pg_namespace n ON n.oid = t.typnamespace WHERE ` + client.UserSchemas + `
			UNION ALL SELECT 'pg_class'::regclass, c.oid, 0, format('%s %s',
				CASE c.relkind WHEN 'v' THEN 'VIEW' WHEN 'i' THEN 'INDEX' WHEN 'S' THEN 'SEQUENCE' ELSE 'TABLE' END, c.oid::regclass) FROM pg_class c` + inSchema + `
			UNION ALL SELECT 'pg_class'::regclass, c.oid, a.attnum, format('COLUMN %s.%I', c.oid::regclass, a.attname)
				FROM pg_attribute a JOIN pg_class c ON c.oid = a.attrelid` + inSchema + `
			UNION ALL SELECT 'pg_constraint'::regclass, k.oid, 0, format('CONSTRAINT %I ON %s', k.conname, c.oid::regclass)` + fromConstraints + `
		) o (class, oid, part, object) ON (o.class::oid, o.oid, o.part) = (d.classoid, d.objoid, d.objsubid)
		WHERE (object, description) <> ('SCHEMA public', 'standard public schema') ORDER BY d.objoid, d.objsubid, d.classoid`
)

// definer writes a space's definition as SQL. It keeps its first error.
type definer struct {
	conn       *client.Conn
	statements []string
	err        error
}

func (d *definer) rows(ctx context.Context, query string) (rows [][]string) {
	if d.err == nil {
		rows, d.err = d.conn.Rows(ctx, query)
	}
	return rows
}

func (d *definer) add(ctx context.Context, queries ...string) {
	for _, query := range queries {
		for _, row := range d.rows(ctx, query) {
			d.statements = append(d.statements, row[0])
		}
	}
}

func (d *definer) script() ([]byte, error) {
	return []byte(strings.Join(append([]string{qualifyNames}, d.statements...), ";\n") + ";\n"), d.err
}

// defineSchema gives what must exist before the rows.
func defineSchema(ctx context.Context, conn *client.Conn, tables []*client.Table) ([]byte, error) {
	d, keys := &definer{conn: conn}, map[string]string{}
	d.add(ctx, schemas, enums, sequences)
	for _, row := range d.rows(ctx, `SELECT c.oid, format('CONSTRAINT %I %s', k.conname, pg_get_constraintdef(k.oid))`+fromConstraints+` WHERE k.contype = 'p'`) {
		keys[row[0]] = row[1]
	}
	var lateDefaults []string
	for _, t := range tables {
		var parts []string
		for _, c := range t.Columns {
			part := client.Name(c.Name) + " " + c.Type
			switch {
			case c.IsGenerated:
				part += " GENERATED ALWAYS AS (" + c.Default + ") STORED"
			case strings.Contains(c.Default, "regclass"): // it may name a later table, or the sequence of one
				lateDefaults = append(lateDefaults, fmt.Sprintf("ALTER TABLE %s ALTER %s SET DEFAULT %s", t.SQL(), client.Name(c.Name), c.Default))
			case c.Default != "":
				part += " DEFAULT (" + c.Default + ")"
			}
			if c.NotNull {
				part += " NOT NULL"
			}
			parts = append(parts, part)
		}
		if key := keys[t.OID]; key != "" {
			parts = append(parts, key)
		}
		d.statements = append(d.statements, "CREATE TABLE "+t.SQL()+" (\n    "+strings.Join(parts, ",\n    ")+"\n)"+t.Storage())
	}
	d.add(ctx, owners)
	d.statements = append(d.statements, lateDefaults...)
	return d.script()
}

// defineConstraints gives what follows the rows.
func defineConstraints(ctx context.Context, conn *client.Conn) ([]byte, error) {
	d := &definer{conn: conn}
	d.add(ctx, constraints, indexes, foreignKeys)
	d.addViews(ctx)
	d.add(ctx, comments)
	for _, row := range d.rows(ctx, `SELECT c.oid::regclass`+fromSequences+` ORDER BY c.oid`) {
		d.add(ctx, fmt.Sprintf(`SELECT format('SELECT setval(%%L, %%s, %%L)', %s::text, last_value, is_called) FROM %s`, client.Literal(row[0]), row[0]))
	}
	return d.script()
}

// addViews puts each view after those that it reads, which may be younger than it if it was replaced.
func (d *definer) addViews(ctx context.Context) {
	views := d.rows(ctx, `SELECT c.oid, format('CREATE VIEW %s%s AS%s', c.oid::regclass,
			(SELECT ' (' || string_agg(quote_ident(attname), ', ' ORDER BY attnum) || ')' FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0),
			rtrim(pg_get_viewdef(c.oid), ';'))
		FROM pg_class c`+inSchema+` WHERE c.relkind = 'v' ORDER BY c.oid`)
	reads, left := map[string][]string{}, map[string]string{}
	for _, row := range d.rows(ctx, `SELECT r.ev_class, d.refobjid FROM pg_rewrite r JOIN pg_depend d ON d.classid = 'pg_rewrite'::regclass AND d.objid = r.oid`) {
		reads[row[0]] = append(reads[row[0]], row[1])
	}
	for _, view := range views {
		left[view[0]] = view[1]
	}
	var add func(oid string)
	add = func(oid string) {
		if sql, isLeft := left[oid]; isLeft {
			delete(left, oid)
			for _, read := range slices.Sorted(slices.Values(reads[oid])) {
				add(read)
			}
			d.statements = append(d.statements, sql)
		}
	}
	for _, view := range views {
		add(view[0])
	}
}
