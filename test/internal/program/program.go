// Package program builds the command edgewire, and runs it and its clients as a user would.
package program

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"
)

var binary string

// Main builds the command and runs the tests of a package in test.
func Main(m *testing.M) {
	folder, err := os.MkdirTemp("", "edgewire-program-")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(folder)
	binary = filepath.Join(folder, "edgewire")
	if output, err := exec.Command("go", "build", "-ldflags=-s -w", "-o", binary, "../../cmd/edgewire").CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v:\n%s", err, output))
	}
	m.Run()
}

// Process is a running server.
type Process struct {
	*exec.Cmd
	t testing.TB
	// Address is where it takes clients, and Banner all that it said at its start.
	Address, Banner string
	Log             Log
}

// Serve starts a server, which ends with the test.
func Serve(t testing.TB, flags ...string) *Process {
	t.Helper()
	p := &Process{Cmd: exec.CommandContext(t.Context(), binary, append([]string{"serve", "--listen", "127.0.0.1:0"}, flags...)...), t: t}
	p.Stderr = &p.Log
	out, err := p.StdoutPipe()
	if err == nil {
		err = p.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Kill)
	for lines := bufio.NewScanner(out); !strings.Contains(p.Banner, "psql ") && lines.Scan(); {
		p.Banner += lines.Text() + "\n"
	}
	if p.Address = regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(p.Banner); p.Address == "" {
		t.Fatalf("the server did not start: %v\n%s", p.Wait(), &p.Log)
	}
	return p
}

// Kill is kill -9.
func (p *Process) Kill() {
	_ = p.Process.Kill() // it may have ended
	_ = p.Wait()
}

// Terminate stops the server cleanly.
func (p *Process) Terminate() {
	p.t.Helper()
	if err := p.Process.Signal(syscall.SIGTERM); err != nil {
		p.t.Fatal(err)
	}
	if err := p.Wait(); err != nil {
		p.t.Fatalf("the server did not stop cleanly: %v\n%s", err, &p.Log)
	}
}

// PeakResident returns the most bytes that were resident since the last call. It skips the test on a system that does not tell.
func (p *Process) PeakResident() int {
	p.t.Helper()
	if _, err := os.Stat("/proc/self/status"); err != nil {
		p.t.Skip("this system does not tell a process's peak resident size")
	}
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.Process.Pid))
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	var kilobytes int
	if n, _ := fmt.Sscan(line, &kilobytes); n != 1 {
		p.t.Fatalf("the server is gone: %v\n%s", err, &p.Log)
	}
	_ = os.WriteFile(fmt.Sprintf("/proc/%d/clear_refs", p.Process.Pid), []byte("5"), 0) // without it, the peak stays that of all time
	return kilobytes << 10
}

// URL names a space of the server.
func (p *Process) URL(space string) string {
	return "postgres://postgres@" + p.Address + "/" + space + "?sslmode=disable"
}

// Connect opens a connection to a space.
func (p *Process) Connect(space string) *pgx.Conn {
	p.t.Helper()
	conn, err := pgx.Connect(p.t.Context(), p.URL(space))
	if err != nil {
		p.t.Fatal(err)
	}
	return conn
}

// Ask runs SQL on a new connection, and returns the last statement's rows as text.
func (p *Process) Ask(space, sql string) string {
	p.t.Helper()
	conn := p.Connect(space)
	defer conn.Close(p.t.Context())
	results, err := conn.PgConn().Exec(p.t.Context(), sql).ReadAll()
	if err != nil {
		p.t.Fatalf("%s: %v", sql, err)
	}
	var lines []string
	for _, row := range results[len(results)-1].Rows {
		lines = append(lines, string(bytes.Join(row, []byte("|"))))
	}
	return strings.Join(lines, "\n")
}

// Command runs edgewire to its end, and checks whether it succeeds and what it says.
func Command(t testing.TB, succeeds bool, says string, args ...string) {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), binary, args...).CombinedOutput()
	if (err == nil) != succeeds || !strings.Contains(string(output), says) {
		t.Fatalf("edgewire %s: got %v and\n%s\nwant %q", strings.Join(args, " "), err, output, says)
	}
}

// Log is what a server has written to its standard error so far.
type Log struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *Log) Write(data []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(data)
}

func (l *Log) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}
