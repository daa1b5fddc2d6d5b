package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"golang.org/x/text/encoding/unicode"

	"github.com/edgewire-db/edgewire/test/testcert"
)

// startServe runs serve until the test ends, and connects as its message says.
func startServe(t *testing.T, flags ...string) (message string, conn *pgx.Conn) {
	reader, writer := io.Pipe()
	command, stopped := newCommand(), make(chan error, 1)
	command.SetArgs(append([]string{"serve", "--listen", "127.0.0.1:0"}, flags...))
	command.SetOut(writer)
	go func() {
		defer writer.Close()
		stopped <- command.ExecuteContext(t.Context())
	}()
	t.Cleanup(func() {
		if err := <-stopped; err != nil {
			t.Error(err)
		}
	})
	defer func() { go func() { _, _ = io.Copy(io.Discard, reader) }() }()
	for lines := bufio.NewScanner(reader); lines.Scan(); message += lines.Text() + "\n" {
		var host, port, user, space string
		if n, _ := fmt.Sscanf(lines.Text(), " psql -h %s -p %s -U %s %s", &host, &port, &user, &space); n == 4 {
			conn, err := pgx.Connect(t.Context(), fmt.Sprintf("host=%s port=%s user=%s dbname=%s", host, port, user, space))
			if err != nil {
				t.Fatal(err)
			}
			t.Cleanup(func() { conn.Close(context.Background()) })
			return message, conn
		}
	}
	t.Fatalf("no psql line in %q", message)
	return "", nil
}

func TestServeSaysHowToConnect(t *testing.T) {
	message, conn := startServe(t)
	if !strings.Contains(message, "in memory") {
		t.Errorf("no warning in %q", message)
	}
	var who string
	if err := conn.QueryRow(t.Context(), "SELECT current_user || '@' || current_database()").Scan(&who); err != nil || who != "postgres@postgres" {
		t.Errorf("got %q, %v", who, err)
	}
}

func TestServeDemo(t *testing.T) {
	_, conn := startServe(t, "--demo")
	var space string
	var hasPaths bool
	err := conn.QueryRow(t.Context(), `
		SELECT current_database(), count(*) > 0
		FROM player p JOIN follow f ON f.src = p.vid JOIN serve s ON s.src = f.dst JOIN team t ON t.vid = s.dst`).Scan(&space, &hasPaths)
	if err != nil || space != "demo" || !hasPaths {
		t.Errorf("got %q, %t, %v", space, hasPaths, err)
	}
}

// serveStopped runs a server that stops at once, if it accepts its flags.
func serveStopped(t *testing.T, flags ...string) error {
	stopped, stop := context.WithCancel(t.Context())
	stop()
	command := newCommand()
	command.SetArgs(append([]string{"serve"}, flags...))
	command.SetOut(io.Discard)
	command.SetErr(io.Discard)
	return command.ExecuteContext(stopped)
}

func TestServeNeedsAPasswordBeyondLoopback(t *testing.T) {
	t.Setenv(passwordVariable, "")
	for _, address := range []string{":0", "0.0.0.0:0", "[::]:0"} {
		if err := serveStopped(t, "--listen", address); err == nil || !strings.Contains(err.Error(), passwordVariable) {
			t.Errorf("%s: got %v", address, err)
		}
	}
}

func fileOf(t *testing.T, contents string) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(contents), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestServeWithPasswordAndTLS(t *testing.T) {
	certificate, key := testcert.Write(t)
	asWindows := func(text string) string {
		return encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))(strings.ReplaceAll(text, "\n", "\r\n"))
	}
	pem, err := os.ReadFile(certificate)
	if err != nil {
		t.Fatal(err)
	}
	certificate, file := fileOf(t, asWindows(string(pem))), fileOf(t, asWindows("from file\n"))
	t.Setenv(passwordVariable, "from variable")
	for password, flags := range map[string][]string{"from variable": nil, "from file": {"--password-file", file}} {
		t.Setenv("PGPASSWORD", password)
		_, conn := startServe(t, append(flags, "--tls-cert", certificate, "--tls-key", key, "--require-tls")...)
		for code, spoil := range map[string]func(*pgx.ConnConfig){
			"28P01": func(c *pgx.ConnConfig) { c.Password = "wrong" },
			"28000": func(c *pgx.ConnConfig) { c.TLSConfig = nil },
		} {
			config := conn.Config()
			config.Fallbacks = nil
			spoil(config)
			if _, err := pgx.ConnectConfig(t.Context(), config); err == nil || !strings.Contains(err.Error(), code) {
				t.Errorf("got %v, want %s", err, code)
			}
		}
	}
}

func TestServeRefusesBadSecurityFlags(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing")
	for want, flags := range map[string][]string{
		"needs both": {"--require-tls"}, "could not load": {"--tls-cert", missing, "--tls-key", missing},
		"could not read": {"--password-file", missing}, "is empty": {"--password-file", os.DevNull},
		"not valid UTF-8": {"--password-file", fileOf(t, "s\xE9cret")}, "ends with a space": {"--password-file", fileOf(t, "secret \n")},
	} {
		if err := serveStopped(t, append(flags, "--listen", "127.0.0.1:0")...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v", flags, err)
		}
	}
}
