package program

import (
	"os/exec"
	"strings"
	"testing"
)

// Output runs edgewire, which must succeed, and returns its standard output.
func Output(t testing.TB, args ...string) string {
	t.Helper()
	var complaint strings.Builder
	command := exec.CommandContext(t.Context(), binary, args...)
	command.Stderr = &complaint
	output, err := command.Output()
	if err != nil {
		t.Fatalf("edgewire %s: %v\n%s", strings.Join(args, " "), err, &complaint)
	}
	return string(output)
}
