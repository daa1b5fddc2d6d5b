package metrics

import (
	"net/http"
	"testing"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/pgwire"
	"github.com/edgewire-db/edgewire/sqlmap"
)

func TestReadyOnlyWhileServing(t *testing.T) {
	s, err := Start("127.0.0.1:0", "test")
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	expect := func(path string, want int) {
		t.Helper()
		response, err := http.Get("http://" + s.Address.String() + path)
		if err != nil {
			t.Fatal(err)
		}
		if response.Body.Close(); response.StatusCode != want {
			t.Errorf("%s: got %s, want %d", path, response.Status, want)
		}
	}
	expect("/healthz", http.StatusOK)
	expect("/readyz", http.StatusServiceUnavailable)
	e := engine.New()
	defer e.Close()
	stop := s.Watch(sqlmap.New(e), &pgwire.Options{})
	expect("/readyz", http.StatusOK)
	stop()
	expect("/readyz", http.StatusServiceUnavailable)
}
