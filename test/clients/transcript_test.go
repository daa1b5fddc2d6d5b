package clients

import (
	"net/url"
	"os"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/oracle"
)

// sameTranscript runs a client on the shop's tables, in Edgewire and in
// PostgreSQL. With both it must print what the file holds.
func sameTranscript(t *testing.T, file string, client func(t *testing.T, address string) string) {
	t.Helper()
	want, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	check := func(t *testing.T, address string) {
		t.Helper()
		psql(t, address, "--file=testdata/shop.sql")
		sameLines(t, client(t, address), string(want))
	}
	t.Run("edgewire", func(t *testing.T) { check(t, newSpace(t, "")) })
	t.Run("postgres", func(t *testing.T) { check(t, oracle.Start(t).URL("postgres")) })
}

// endpoint is a connection URL in parts, for clients that do not take it whole.
type endpoint struct {
	host, port, database, user, password string
}

func endpointOf(t testing.TB, address string) endpoint {
	t.Helper()
	u, err := url.Parse(address)
	if err != nil {
		t.Fatal(err)
	}
	password, _ := u.User.Password()
	return endpoint{host: u.Hostname(), port: u.Port(), database: u.Path[1:], user: u.User.Username(), password: password}
}
