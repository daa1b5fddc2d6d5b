package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

const (
	loopback = "127.0.0.1"
	// patience bounds a server's start and its stop.
	patience = time.Minute
)

// server is a child process that speaks PostgreSQL's protocol, and a connection to it.
type server struct {
	command  func(port string) *exec.Cmd
	process  *exec.Cmd
	output   serverOutput
	exited   chan struct{}
	port     string
	conn     *pgconn.PgConn
	database string
	prepared int // statements so far
}

func freePort() (string, error) {
	listener, err := net.Listen("tcp", net.JoinHostPort(loopback, "0"))
	if err != nil {
		return "", err
	}
	return strconv.Itoa(listener.Addr().(*net.TCPAddr).Port), listener.Close()
}

// startServer runs the command made for a free port, and waits until it takes a connection.
func startServer(ctx context.Context, command func(port string) *exec.Cmd) (*server, error) {
	s := &server{command: command, database: "postgres"}
	return s, s.start(ctx)
}

func (s *server) start(ctx context.Context) (err error) {
	if s.port, err = freePort(); err != nil {
		return err
	}
	s.process, s.exited = s.command(s.port), make(chan struct{})
	s.process.Stdout, s.process.Stderr = &s.output, &s.output
	if err := s.process.Start(); err != nil {
		return err
	}
	go func() {
		_ = s.process.Wait() // close reports how it ended
		close(s.exited)
	}()

	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for {
		if err = s.connect(ctx, s.database); err == nil {
			return nil
		}
		select {
		case <-time.After(5 * time.Millisecond):
			continue
		case <-s.exited:
		case <-ctx.Done():
		}
		return errors.Join(err, s.close())
	}
}

// connect replaces the connection by one to the given database.
func (s *server) connect(ctx context.Context, database string) (err error) {
	s.disconnect()
	s.database = database
	s.conn, err = s.dial(ctx)
	return err
}

func (s *server) url() string {
	return fmt.Sprintf("postgres://postgres@%s/%s?sslmode=disable", net.JoinHostPort(loopback, s.port), s.database)
}

func (s *server) dial(ctx context.Context) (*pgconn.PgConn, error) {
	return pgconn.Connect(ctx, s.url())
}

func (s *server) disconnect() {
	if s.conn != nil {
		_ = s.conn.Close(context.Background())
	}
}

// close stops the server. If that had died or does not stop cleanly, the error holds its output.
func (s *server) close() error {
	s.disconnect()
	_ = s.process.Process.Signal(os.Interrupt) // fails only if it has exited
	select {
	case <-s.exited:
	case <-time.After(patience):
		_ = s.process.Process.Kill()
		<-s.exited
	}
	state := s.process.ProcessState
	if !state.Success() && state.Sys().(syscall.WaitStatus).Signal() != syscall.SIGINT {
		return fmt.Errorf("%s ended with %s:\n%s", s.process.Path, state, &s.output)
	}
	return nil
}

func (s *server) exec(ctx context.Context, statements ...string) error {
	for _, sql := range statements {
		if err := s.conn.Exec(ctx, sql).Close(); err != nil {
			return fmt.Errorf("%s: %w", sql, err)
		}
	}
	return nil
}

// value runs a query that gives one value.
func (s *server) value(ctx context.Context, sql string) (string, error) {
	reply := s.conn.ExecParams(ctx, sql, nil, nil, nil, nil).Read()
	if reply.Err != nil {
		return "", fmt.Errorf("%s: %w", sql, reply.Err)
	}
	if len(reply.Rows) != 1 {
		return "", fmt.Errorf("%s gave %d rows", sql, len(reply.Rows))
	}
	return string(reply.Rows[0][0]), nil
}

// copyTable sends a table's file over the connection.
func (s *server) copyTable(ctx context.Context, d *dataset, t table) error {
	file, err := os.Open(d.path(t.name))
	if err != nil {
		return err
	}
	defer file.Close()
	var names []string
	for _, column := range d.columns(t) {
		names = append(names, strings.Fields(column)[0])
	}
	_, err = s.conn.CopyFrom(ctx, file, fmt.Sprintf("COPY %s (%s) FROM STDIN (FORMAT csv)", t.name, commas(names)))
	return err
}

func (s *server) prepare(ctx context.Context, q query) (statement, error) {
	s.prepared++
	return prepareOn(ctx, s.conn, fmt.Sprint("statement", s.prepared), q)
}

func prepareOn(ctx context.Context, conn *pgconn.PgConn, name string, q query) (statement, error) {
	if _, err := conn.Prepare(ctx, name, q.text, nil); err != nil {
		return nil, err
	}
	return func(ctx context.Context, args ...string) (answer, time.Duration, error) {
		params := parameters(args)
		began := time.Now()
		reply := conn.ExecPrepared(ctx, name, params, nil, nil).Read()
		took := time.Since(began)
		rows := make(answer, len(reply.Rows))
		for i, row := range reply.Rows {
			rows[i] = string(bytes.Join(row, []byte("|")))
		}
		return rows, took, reply.Err
	}, nil
}

func parameters(args []string) (params [][]byte) {
	for _, arg := range args {
		params = append(params, []byte(arg))
	}
	return params
}
