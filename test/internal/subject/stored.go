package subject

import (
	"context"
	"errors"
	"net"
	"net/url"
	"os"
	"testing"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/pgwire"
	"github.com/edgewire-db/edgewire/snapshot"
	"github.com/edgewire-db/edgewire/sqlmap"
)

// Stored is an Edgewire on a data folder that lasts as long as a test.
type Stored struct {
	Server
	t testing.TB
	// Path is the data folder.
	Path     string
	restarts int
	// stop ends the sessions and closes the folder, with or without a checkpoint.
	stop func(checkpoint bool) error
}

// StartStored gives the test its own server and folder.
func StartStored(t testing.TB) *Stored {
	t.Helper()
	s := &Stored{t: t, Path: fastTempDir(t)}
	s.start()
	t.Cleanup(func() {
		if err := s.stop(false); err != nil {
			t.Error(err)
		}
	})
	return s
}

// fastTempDir prefers a file system in memory, where a sync costs nothing.
func fastTempDir(t testing.TB) string {
	path, err := os.MkdirTemp("/dev/shm", "edgewire-test-")
	if err != nil {
		return t.TempDir()
	}
	t.Cleanup(func() { os.RemoveAll(path) })
	return path
}

// Restart stops the server and starts it on a new port. Every third time there
// is a checkpoint first, so that a start meets logs, checkpoints and both.
func (s *Stored) Restart() {
	s.t.Helper()
	s.restarts++
	if err := s.stop(s.restarts%3 == 0); err != nil {
		s.t.Fatal(err)
	}
	s.start()
}

func (s *Stored) start() {
	s.t.Helper()
	s.stop = func(bool) error { return nil }
	folder, err := snapshot.Open(s.Path, snapshot.Options{})
	if err != nil {
		s.t.Fatal(err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		s.t.Fatal(errors.Join(err, folder.Close()))
	}
	s.url = url.URL{Scheme: "postgres", User: url.User(engine.Superuser), Host: listener.Addr().String(), RawQuery: "sslmode=disable"}
	ctx, cancel := context.WithCancel(context.Background())
	served := make(chan error)
	go func() { served <- pgwire.Serve(ctx, listener, sqlmap.New(folder.Engine())) }()
	s.stop = func(checkpoint bool) error {
		s.stop = func(bool) error { return nil }
		cancel()
		err := <-served
		for _, space := range folder.Engine().Spaces() {
			err = errors.Join(err, space.Check())
		}
		if checkpoint {
			err = errors.Join(err, folder.Checkpoint(context.Background()))
		}
		return errors.Join(err, folder.Close())
	}
}
