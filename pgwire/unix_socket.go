package pgwire

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"syscall"
)

// ListenUnix listens on the socket that PostgreSQL's clients look for when their host is a folder.
// Whoever can enter the folder can connect, and counts as a client on loopback.
func ListenUnix(folder string, port int) (net.Listener, error) {
	path := filepath.Join(folder, fmt.Sprintf(".s.PGSQL.%d", port))
	if isAbandoned(path) {
		if err := os.Remove(path); err != nil {
			return nil, err
		}
	}
	listener, err := net.Listen("unix", path)
	if err != nil {
		return nil, err
	}
	if err := os.Chmod(path, fs.ModePerm); err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	return listener, nil
}

// isAbandoned reports whether a path is the socket of a server that was killed.
func isAbandoned(path string) bool {
	if info, err := os.Lstat(path); err != nil || info.Mode().Type() != fs.ModeSocket {
		return false
	}
	socket, err := net.Dial("unix", path)
	if err == nil {
		socket.Close()
	}
	return errors.Is(err, syscall.ECONNREFUSED)
}

func isUnix(address net.Addr) bool {
	_, is := address.(*net.UnixAddr)
	return is
}
