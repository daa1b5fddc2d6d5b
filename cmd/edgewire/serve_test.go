package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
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

func TestServeRefusesToListenBeyondLoopback(t *testing.T) {
	// Were an address accepted, the server would stop at once.
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for _, address := range []string{":0", "0.0.0.0:0", "[::]:0"} {
		command := newCommand()
		command.SetArgs([]string{"serve", "--listen", address})
		command.SetOut(io.Discard)
		command.SetErr(io.Discard)
		if err := command.ExecuteContext(stopped); err == nil || !strings.Contains(err.Error(), "loopback") {
			t.Errorf("%s: got %v", address, err)
		}
	}
}
