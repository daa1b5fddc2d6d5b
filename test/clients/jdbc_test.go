package clients

import (
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/program"
)

func TestJDBC(t *testing.T) {
	sameTranscript(t, "testdata/jdbc.out", func(t *testing.T, address string) string {
		return program.Java(t, "testdata/Jdbc.java", jdbcURL(t, address))
	})
}
