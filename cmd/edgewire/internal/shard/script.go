package shard

import (
	"fmt"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin"
)

const preamble = `-- Run this as a superuser in an empty database of PostgreSQL 15 or later, and then connect anew.
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
BEGIN;
DO $$
BEGIN
  -- The coordinator merges rows that the shards have sorted by their bytes.
  IF 'a' < 'B' OR getdatabaseencoding() <> 'UTF8' THEN
    RAISE 'the coordinator needs a database made with TEMPLATE template0 ENCODING UTF8 LOCALE ''C''';
  END IF;
  EXECUTE format('ALTER DATABASE %I SET enable_partitionwise_join = on', current_database());
  EXECUTE format('ALTER DATABASE %I SET enable_partitionwise_aggregate = on', current_database());
  EXECUTE format('ALTER DATABASE %I SET jit = off', current_database());
END
$$;
CREATE EXTENSION IF NOT EXISTS postgres_fdw;
`

// tuning is the options of postgres_fdw for every shard. Without remote estimates
// it never looks a key up on a shard for a join, and fetches the whole table.
var tuning = []option{
	{"async_capable", "true"}, {"parallel_commit", "true"}, {"use_remote_estimate", "true"}, {"fetch_size", "10000"}, {"batch_size", "1000"},
}

// script is SQL in the making. No name goes into a comment, which a line break would end.
type script struct {
	strings.Builder
	shards int
	// partitions holds the names that are taken in each shard's schema.
	partitions map[string]bool
}

// Script returns the statements that set up a coordinator, as one transaction.
func (l *Layout) Script(withPasswords bool) string {
	s := &script{shards: len(l.servers), partitions: map[string]bool{}}
	s.WriteString(preamble)
	for i, each := range l.servers {
		s.server(shardName(i), each, withPasswords)
	}
	s.WriteString("\n")
	s.schemas(l.schema)
	for _, e := range l.schema.enums {
		s.statement("CREATE TYPE %s AS ENUM (%s)", e, join(e.Labels, ", ", builtin.QuoteLiteral))
	}
	for _, q := range l.schema.sequences {
		s.sequence(q)
	}
	for _, t := range l.schema.tables {
		s.table(t)
	}
	for _, t := range l.schema.tables {
		s.resumeSequences(t, l.schema.sequences)
	}
	s.statement("\nCOMMIT")
	return s.String()
}

// shardName names a shard's foreign server, and the schema of its partitions.
func shardName(index int) string { return fmt.Sprint("edgewire_shard", index) }

func (s *script) statement(format string, args ...any) { fmt.Fprintf(s, format+";\n", args...) }

func (s *script) server(name string, shard *server, withPassword bool) {
	s.statement("\nCREATE SERVER %s FOREIGN DATA WRAPPER postgres_fdw\n  %s", name, options(slices.Concat(shard.options, tuning)...))
	login := []option{{"user", shard.config.User}}
	if password := shard.config.Password; password != "" && withPassword {
		login = append(login, option{"password", password})
	} else if password != "" {
		s.WriteString("-- The password is left out: use --with-passwords, or the .pgpass file of the account that runs PostgreSQL.\n")
	}
	s.statement("CREATE USER MAPPING FOR CURRENT_USER SERVER %s %s", name, options(login...))
	s.statement("CREATE SCHEMA %s", name)
}

func (s *script) schemas(of *schema) {
	var names []string
	for _, e := range of.enums {
		names = append(names, e.Schema)
	}
	for _, q := range of.sequences {
		names = append(names, q.Schema)
	}
	for _, t := range of.tables {
		names = append(names, t.Schema)
	}
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		if name != "public" {
			s.statement("CREATE SCHEMA IF NOT EXISTS %s", builtin.QuoteIdent(name))
		}
	}
}

func (s *script) sequence(q sequence) {
	cycle := "NO CYCLE"
	if q.Cycles {
		cycle = "CYCLE"
	}
	s.statement("CREATE SEQUENCE %s AS %s START %d INCREMENT %d MINVALUE %d MAXVALUE %d %s", q, q.Type, q.Start, q.Increment, q.Min, q.Max, cycle)
}

// resumeSequences makes a new coordinator count on from the numbers that the shards already hold.
func (s *script) resumeSequences(t table, sequences []sequence) {
	for _, c := range t.Columns {
		at := slices.IndexFunc(sequences, func(q sequence) bool { return q.String() == c.Sequence })
		if at < 0 {
			continue
		}
		q, last := sequences[at], "max"
		if q.Increment < 0 {
			last = "min"
		}
		s.statement("SELECT setval(%s, %s(%s)) FROM %s WHERE %[3]s BETWEEN %[5]d AND %[6]d",
			builtin.QuoteLiteral(c.Sequence), last, builtin.QuoteIdent(c.Name), t, q.Min, q.Max)
	}
}

// table spreads a tag or an edge type over all shards, and leaves a plain table on the first.
func (s *script) table(t table) {
	columns, remote := join(t.Columns, ",", column.definition), options(option{"schema_name", t.Schema}, option{"table_name", t.Name})
	if t.Key == "" {
		s.statement("\nCREATE FOREIGN TABLE %s (%s\n) SERVER %s %s", t, columns, shardName(0), remote)
		return
	}
	s.statement("\nCREATE TABLE %s (%s\n) PARTITION BY HASH (%s)", t, columns, t.Key)
	name := t.Name
	for n := 2; s.partitions[name]; n++ { // tables of two schemas may share a name
		name = fmt.Sprintf("%.12s_%d", t.Name, n)
	}
	s.partitions[name] = true
	for i := range s.shards {
		s.statement("CREATE FOREIGN TABLE %s PARTITION OF %s FOR VALUES WITH (MODULUS %d, REMAINDER %d)\n  SERVER %s %s",
			Path{shardName(i), name}, t, s.shards, i, shardName(i), remote)
	}
}

// definition repeats the column's default, because postgres_fdw sends a value for every column.
func (c column) definition() string {
	text := "\n  " + builtin.QuoteIdent(c.Name) + " " + c.Type
	if c.NotNull {
		text += " NOT NULL"
	}
	switch {
	case c.IsGenerated:
		text += " GENERATED ALWAYS AS (" + c.Expression + ") STORED"
	case c.Expression != "":
		text += " DEFAULT (" + c.Expression + ")"
	case c.Sequence != "":
		text += " DEFAULT nextval(" + builtin.QuoteLiteral(c.Sequence) + ")"
	}
	return text
}

func options(all ...option) string {
	return "OPTIONS (" + join(all, ", ", func(o option) string { return builtin.QuoteIdent(o.name) + " " + builtin.QuoteLiteral(o.value) }) + ")"
}

func join[Item any](items []Item, separator string, text func(Item) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return strings.Join(texts, separator)
}
