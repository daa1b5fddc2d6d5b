package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

const postgresName = "PostgreSQL"

var postgresEngine = engine{
	name:      postgresName,
	installed: func() error { _, err := findPostgres(); return err },
	start:     startPostgres,
	shared:    true,
}

// postgres is a temporary PostgreSQL cluster.
type postgres struct {
	*server
	folder string
}

func startPostgres(ctx context.Context) (_ database, err error) {
	programs, err := findPostgres()
	if err != nil {
		return nil, err
	}
	folder, err := os.MkdirTemp("", "edgewire-bench-")
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, os.RemoveAll(folder))
		}
	}()
	owner, err := disownIfRoot(folder)
	if err != nil {
		return nil, err
	}
	command := func(program string, args ...string) *exec.Cmd {
		cmd := exec.Command(filepath.Join(programs, program), append(args, "-D", folder)...)
		cmd.Dir, cmd.SysProcAttr = os.TempDir(), &syscall.SysProcAttr{Credential: owner}
		return cmd
	}
	initdb := command("initdb", "--username=postgres", "--auth=trust", "--locale=C", "--encoding=UTF8", "--no-sync")
	if output, err := initdb.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("initdb: %w:\n%s", err, output)
	}
	s, err := startServer(ctx, func(port string) *exec.Cmd {
		return command("postgres", "--listen_addresses="+loopback, "--port="+port, "--unix_socket_directories=",
			"--shared_buffers=6GB", "--work_mem=1GB", "--maintenance_work_mem=1GB", "--max_wal_size=8GB")
	})
	if err != nil {
		return nil, err
	}
	return postgres{s, folder}, nil
}

// findPostgres gives the folder of the server's programs.
func findPostgres() (string, error) {
	if output, err := exec.Command("pg_config", "--bindir").Output(); err == nil {
		programs := strings.TrimSpace(string(output))
		if _, err := os.Stat(filepath.Join(programs, "initdb")); err == nil {
			return programs, nil
		}
	}
	initdb, err := exec.LookPath("initdb")
	if err != nil {
		return "", errors.New("neither pg_config nor PATH leads to initdb")
	}
	return filepath.Dir(initdb), nil
}

// disownIfRoot gives the folder to the user postgres, and returns that user, since
// PostgreSQL refuses to run as root. For anyone else it does nothing.
func disownIfRoot(folder string) (*syscall.Credential, error) {
	if os.Geteuid() != 0 {
		return nil, nil
	}
	account, err := user.Lookup("postgres")
	if err != nil {
		return nil, err
	}
	uid, uidErr := strconv.Atoi(account.Uid)
	gid, gidErr := strconv.Atoi(account.Gid)
	if err := errors.Join(uidErr, gidErr); err != nil {
		return nil, err
	}
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}, os.Chown(folder, uid, gid)
}

// load builds the indexes after the rows are in, which is PostgreSQL's fastest way.
func (p postgres) load(ctx context.Context, d *dataset) error {
	var indexes []string
	for _, t := range d.tables {
		if err := p.exec(ctx, fmt.Sprintf("CREATE TABLE %s (%s)", t.name, commas(d.columns(t)))); err != nil {
			return err
		}
		if err := p.copyTable(ctx, d, t); err != nil {
			return err
		}
		if t.kind != plainTable {
			indexes = append(indexes, fmt.Sprintf("ALTER TABLE %s ADD PRIMARY KEY (%s)", t.name, commas(t.key())))
		}
		if t.kind == edgeTable {
			indexes = append(indexes, "CREATE INDEX ON "+t.name+" (dst, src)")
		}
	}
	return p.exec(ctx, slices.Concat(indexes, d.views, []string{"VACUUM ANALYZE"})...)
}

func (p postgres) close() error {
	return errors.Join(p.server.close(), os.RemoveAll(p.folder))
}
