package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func (d *desk) source(name string) {
	script, err := os.ReadFile(filepath.Join("testdata", name))
	d.must(err)
	d.sql(string(script))
}

func TestFilesKeepEveryType(t *testing.T) {
	for _, name := range []string{"t.parquet", "t.arrow", "t.arrows", "t.parquet.gz"} {
		t.Run(name, func(t *testing.T) {
			d := newDesk(t)
			d.source("types.sql")
			d.sql("ALTER TABLE every DROP grid, DROP odd") // which would become text
			d.expectParts(d.run("export", "--table", "every", "@"+name), "Exported 5 rows")
			// With --rejects the command reads the file itself, and without it the server does.
			for space, flags := range map[string][]string{"whole": nil, "by_row": {"--rejects", "@bad"}} {
				d.sql("CREATE SPACE " + space)
				d.in(space).run(append([]string{"import", "--table", "every", "@" + name}, flags...)...)
				d.expect(d.in(space).dump(), d.dump())
			}
		})
	}
}

func TestCSVKeepsValues(t *testing.T) {
	for _, name := range []string{"t.csv", "t.TSV.zst"} {
		t.Run(name, func(t *testing.T) {
			d := newDesk(t)
			d.source("types.sql")
			want := d.dump()
			d.run("export", "--table", "every", "@"+name)
			d.sql("TRUNCATE every")
			d.run("import", "--table", "every", "@"+name)
			d.expect(d.dump(), want)
		})
	}
}

func TestExportQuery(t *testing.T) {
	d := newDesk(t)
	d.expect(d.run("export", "--query", "SELECT 1 AS a, ' b' AS \"B\", NULL AS c, '' AS d; ", "-"), "a,B,c,d\n1,\" b\",,\"\"\n")
	d.write("kept.parquet", "earlier")
	for want, args := range map[string][]string{
		"division by zero":           {"--query", "SELECT 1 / (3000 - i) FROM generate_series(1, 3000) i", "@kept.parquet"},
		"Cast the column to text":    {"--query", "SELECT '{{1}}'::int[]", "@kept.parquet"},
		"read-only transaction":      {"--query", "DELETE FROM graph_vertices RETURNING vid", "@kept.parquet"},
		`no table or view "missing"`: {"--table", "missing", "@kept.parquet"},
		"cannot tell a format":       {"--query", "SELECT 1", "@t.xlsx"},
		"add --table or --query":     {"@kept.parquet"},
		"not an empty folder":        {"@"},
	} {
		output, _ := d.try("", append([]string{"export"}, args...)...)
		d.expectParts(output, "Error: ", want)
	}
	entries, err := os.ReadDir(d.folder)
	if d.expect(d.read("kept.parquet"), "earlier"); err != nil || len(entries) != 1 {
		t.Errorf("the folder has %v, %v", entries, err)
	}
}

const definitionQueries = `
	SELECT vid_type, tags_per_vertex, dangling_edges, partition_num FROM graph_spaces WHERE name = current_database();
	TABLE graph_labels ORDER BY 1, 2; TABLE graph_vertices ORDER BY 1; TABLE graph_dangling_edges ORDER BY 1, 2, 3, 4;
	SELECT conrelid::regclass::text, conname, pg_get_constraintdef(oid), obj_description(oid, 'pg_constraint') FROM pg_constraint WHERE conrelid >= 16384 ORDER BY 1, 2;
	SELECT indexdef FROM pg_indexes WHERE schemaname <> 'pg_catalog' ORDER BY 1;
	SELECT table_name, column_name, column_default, is_nullable, identity_generation, generation_expression FROM information_schema.columns
		WHERE table_schema IN ('public', 'Odd "one"') ORDER BY 1, 2;
	SELECT schemaname, sequencename, data_type, start_value, min_value, max_value, increment_by, cycle, last_value FROM pg_sequences ORDER BY 1, 2;
	SELECT description FROM pg_description WHERE objoid >= 16384 ORDER BY 1;
	SELECT enum_range(NULL::mood), pg_get_serial_sequence('customer', 'id'); TABLE early ORDER BY 1; TABLE fan ORDER BY 1, 2;
	INSERT INTO customer DEFAULT VALUES RETURNING *`

func TestSpaceRoundTrip(t *testing.T) {
	d := newDesk(t)
	d.sql("CREATE SPACE original (vid_type = fixed_string(8))")
	original := d.in("original")
	original.source("types.sql")
	original.source("space.sql")
	original.run("export", "@out")
	want := original.dump() + original.sql(definitionQueries)

	d.expectParts(d.in("fresh").run("import", "--dry-run", "@out"), `CREATE TABLE "public"."player"`, "Would load")
	d.expectParts(d.in("fresh").run("import", "@out"), "Created space fresh")
	d.run("import", "@out")
	for _, loaded := range []*desk{d, d.in("fresh")} {
		d.expect(loaded.dump()+loaded.sql(definitionQueries), want)
	}

	d.sql("CREATE SPACE numbers (vid_type = int64)")
	output, _ := d.in("numbers").try("", "import", "@out")
	d.expectParts(output, "vid_type fixed_string(8), and the space has int64")
	d.write("out/data/follow/0000.parquet", d.read("out/data/follow/0000.parquet")[:50])
	output, _ = d.in("damaged").try("", "import", "@out")
	d.expectParts(output, "follow/0000.parquet", "cut short")
	d.expect(d.sql("SELECT count(*) FROM graph_spaces WHERE name = 'damaged'"), "0")
}

func TestSpaceKeepsItsRules(t *testing.T) {
	d := newDesk(t)
	d.sql("CREATE SPACE strict (tags_per_vertex = exactly_one, dangling_edges = reject, partition_num = 3)")
	strict := d.in("strict")
	strict.sql(`CREATE EDGE a (w int); CREATE TAG z; INSERT INTO z SELECT generate_series(1, 50); INSERT INTO a SELECT i, 51 - i, i % 3, i FROM generate_series(1, 50) i`)
	strict.run("export", "@out")
	if files, _ := filepath.Glob(filepath.Join(d.folder, "out/data/*/*.parquet")); len(files) != 6 {
		t.Errorf("got the files %s, want one for each table and partition", strings.Join(files, ", "))
	}
	d.in("copy").run("import", "@out")
	d.expect(d.in("copy").dump()+d.sql("SELECT * FROM graph_spaces WHERE name = 'copy'"), strict.dump()+"copy|int64|exactly_one|reject|3|1")
	d.expectParts(d.run("import", "@out"), "The space keeps its options")
	d.expect(d.dump(), strict.dump())
}
