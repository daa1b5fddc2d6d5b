package clients

import (
	"database/sql"
	"net"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib"

	"github.com/edgewire-db/edgewire/test/internal/program"
)

// login returns the user that a client becomes, or the error that it reports.
type login func(t *testing.T, address string) string

func goLogin(driver string) login {
	return func(t *testing.T, address string) (user string) {
		db, err := sql.Open(driver, address)
		check(t, err)
		defer func() { check(t, db.Close()) }()
		if err := db.QueryRowContext(t.Context(), "SELECT current_user").Scan(&user); err != nil {
			return err.Error()
		}
		return user
	}
}

func pythonLogin(module string) login {
	return func(t *testing.T, address string) string {
		if exec.CommandContext(t.Context(), python, "-c", "import "+module).Run() != nil {
			t.Skipf("python3-%s is not installed", module)
		}
		return program.Run(t, python, "testdata/python/login.py", module, address)
	}
}

func nodeLogin(t *testing.T, address string) string {
	if _, err := os.Stat("testdata/node/node_modules/pg"); err != nil {
		t.Skip("needs npm install in testdata/node")
	}
	return program.Run(t, "node", "testdata/node/login.js", address)
}

func jdbcLogin(t *testing.T, address string) string {
	return program.Java(t, "testdata/Login.java", jdbcURL(t, address))
}

func jdbcURL(t testing.TB, address string) string {
	e := endpointOf(t, address)
	return "jdbc:postgresql://" + net.JoinHostPort(e.host, e.port) + "/" + e.database + "?" + url.Values{"user": {e.user}, "password": {e.password}}.Encode()
}

func TestDriversLogInWithAPassword(t *testing.T) {
	const password = "pä ss:w@rd/1"
	server := newServer(t)
	query(t, server, "CREATE USER ann PASSWORD '"+password+"'")
	with := func(password string) string {
		u, err := url.Parse(server)
		check(t, err)
		u.User = url.UserPassword("ann", password)
		return u.String()
	}
	for name, login := range map[string]login{
		"pgx": goLogin("pgx"), "pq": goLogin("postgres"), "jdbc": jdbcLogin, "pg": nodeLogin,
		"psycopg2": pythonLogin("psycopg2"), "psycopg": pythonLogin("psycopg"), "asyncpg": pythonLogin("asyncpg"),
	} {
		t.Run(name, func(t *testing.T) {
			same(t, strings.TrimSpace(login(t, with(password))), "ann")
			if got := login(t, with("wrong")); !strings.Contains(got, `password authentication failed for user "ann"`) {
				t.Errorf("a wrong password gave %q", got)
			}
		})
	}
}
