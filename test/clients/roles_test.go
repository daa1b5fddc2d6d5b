package clients

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/program"
)

func TestDumpKeepsOwnersAndGrants(t *testing.T) {
	original, restored := newSpace(t, ""), newSpace(t, "")
	for _, url := range []string{original, restored} {
		query(t, url, `CREATE USER ann; CREATE ROLE "The ""Team"""`)
	}
	query(t, original, `
		CREATE SCHEMA shop AUTHORIZATION ann; GRANT USAGE ON SCHEMA shop TO PUBLIC; GRANT CREATE ON SCHEMA public TO ann;
		CREATE TAG person; GRANT SELECT, INSERT ON person TO ann WITH GRANT OPTION; GRANT INSERT ON graph_vertices TO ann;
		SET ROLE ann; GRANT SELECT ON person TO "The ""Team""";
		CREATE TABLE shop.item (id serial); CREATE VIEW shop.v AS TABLE shop.item; REVOKE TRUNCATE ON shop.item FROM ann;
		CREATE TYPE shop.mood AS ENUM (); REVOKE ALL ON TYPE shop.mood FROM PUBLIC; GRANT USAGE ON SEQUENCE shop.item_id_seq TO PUBLIC;
		ALTER DEFAULT PRIVILEGES IN SCHEMA shop GRANT SELECT ON TABLES TO "The ""Team"""`)
	dumpAndRestore(t, "plain", original, restored)
	sameResults(t, original, restored, `\dp *.(person|item*|v|graph_vertices)`, `\dt shop.*`, `\dv shop.*`, `\dn+`, `\dT+ shop.*`, `\ddp`)
}

func TestDumpallKeepsRoles(t *testing.T) {
	original, restored := newSpace(t, ""), newSpace(t, "")
	query(t, original, `CREATE ROLE team; CREATE USER ann CREATEDB PASSWORD 'x' CONNECTION LIMIT 2; GRANT team TO ann WITH ADMIN OPTION;
		ALTER ROLE ann SET search_path = a, "B"; COMMENT ON ROLE team IS 'all of us'`)
	script := strings.Replace(program.Run(t, "pg_dumpall", "--roles-only", "--dbname="+original), "CREATE ROLE postgres;", "", 1)
	file := filepath.Join(t.TempDir(), "roles.sql")
	if err := os.WriteFile(file, []byte(script), 0o600); err != nil {
		t.Fatal(err)
	}
	psql(t, restored, "--file="+file)
	sameResults(t, original, restored, `\du+`, `\drds`, "SELECT rolpassword FROM pg_authid WHERE rolname = 'ann'")
	if got := query(t, restored, `\du+ team|ann`); got != "ann|Create DB\n2 connections|{team}|\nteam|Cannot login|{}|all of us" {
		t.Errorf("got %q", got)
	}
}
