package clients

import (
	"reflect"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/subject"
)

// newServer returns the URL of a new server's first space, and needs no psql.
func newServer(t testing.TB) string {
	t.Helper()
	return subject.Start(t).URL("postgres")
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func same[T any](t testing.TB, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("got %+v, want %+v", got, want)
	}
}
