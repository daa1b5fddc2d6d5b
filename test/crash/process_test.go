package crash

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"
)

var binary string

func TestMain(m *testing.M) {
	folder, err := os.MkdirTemp("", "edgewire-crash-")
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

// process is a running server.
type process struct {
	*exec.Cmd
	t       *testing.T
	address string
	log     bytes.Buffer
}

func serve(t *testing.T, flags ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), binary, append([]string{"serve", "--listen", "127.0.0.1:0"}, flags...)...), t: t}
	p.Stderr = &p.log
	out, err := p.StdoutPipe()
	if err == nil {
		err = p.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.kill)
	banner, _ := bufio.NewReader(out).ReadString('\n')
	if p.address = regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(banner); p.address == "" {
		t.Fatalf("the server did not start: %v\n%s", p.Wait(), &p.log)
	}
	return p
}

func (p *process) kill() {
	_ = p.Process.Kill() // it may have ended
	_ = p.Wait()
}

func (p *process) terminate() {
	p.t.Helper()
	if err := p.Process.Signal(syscall.SIGTERM); err != nil {
		p.t.Fatal(err)
	}
	if err := p.Wait(); err != nil {
		p.t.Fatalf("the server did not stop cleanly: %v\n%s", err, &p.log)
	}
}

func (p *process) url(space string) string {
	return "postgres://postgres@" + p.address + "/" + space + "?sslmode=disable"
}

func (p *process) connect(space string) *pgx.Conn {
	p.t.Helper()
	conn, err := pgx.Connect(p.t.Context(), p.url(space))
	if err != nil {
		p.t.Fatal(err)
	}
	return conn
}

// ask runs SQL on a new connection, and returns the last statement's rows as text.
func (p *process) ask(space, sql string) string {
	p.t.Helper()
	conn := p.connect(space)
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

// command runs edgewire to its end, and checks whether it succeeds and what it says.
func command(t *testing.T, succeeds bool, says string, args ...string) {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), binary, args...).CombinedOutput()
	if (err == nil) != succeeds || !strings.Contains(string(output), says) {
		t.Fatalf("edgewire %s: got %v and\n%s\nwant %q", strings.Join(args, " "), err, output, says)
	}
}
