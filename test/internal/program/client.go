package program

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// Run returns what another program prints, which must succeed. It skips the test if that is not installed.
func Run(t testing.TB, program string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skipf("%s is not installed", program)
	}
	var complaints strings.Builder
	command := exec.CommandContext(t.Context(), program, args...)
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", program, args, err, &complaints)
	}
	return string(output)
}

// Java is Run for a Java source file that uses the JDBC driver.
func Java(t testing.TB, args ...string) string {
	t.Helper()
	const driver = "/usr/share/java/postgresql.jar"
	if _, err := os.Stat(driver); err != nil {
		t.Skipf("the JDBC driver is not installed: %v", err)
	}
	return Run(t, "java", append([]string{"-Duser.timezone=UTC", "-XX:TieredStopAtLevel=1", "--class-path=" + driver}, args...)...)
}
