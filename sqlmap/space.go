package sqlmap

import (
	"time"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/ddl"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func (s *Session) checkSpaceCommand(command string) error {
	if err := s.checkWritable(command); err != nil {
		return err
	}
	return s.checkAlone(command)
}

func (s *Session) createSpace(n *parse.CreatedbStmt, form parse.GraphForm) error {
	if err := s.checkSpaceCommand("CREATE DATABASE"); err != nil {
		return err
	}
	options, err := ddl.SpaceOptions(n.Options)
	if err != nil {
		return err
	}
	err = s.db.engine.CreateSpace(n.Dbname, catalog.New(options))
	if form.IfNotExists && sqlerr.Is(err, sqlerr.DuplicateDatabase) {
		s.notice(sqlerr.New(sqlerr.DuplicateDatabase, `database "%s" already exists, skipping`, n.Dbname))
		return nil
	}
	return err
}

func (s *Session) dropSpace(n *parse.DropdbStmt) error {
	switch err := s.checkSpaceCommand("DROP DATABASE"); {
	case err != nil:
		return err
	case len(n.Options) > 0:
		return sqlerr.Unsupported("DROP DATABASE with FORCE")
	case n.Dbname == s.space.Name():
		return sqlerr.New(sqlerr.ObjectInUse, "cannot drop the currently open database")
	}
	// A client that has just hung up may not have been noticed yet.
	const patience, pause = time.Second, 5 * time.Millisecond
	err := s.db.engine.DropSpace(n.Dbname)
	for waited := time.Duration(0); sqlerr.Is(err, sqlerr.ObjectInUse) && waited < patience; waited += pause {
		time.Sleep(pause)
		err = s.db.engine.DropSpace(n.Dbname)
	}
	if n.MissingOk && sqlerr.Is(err, sqlerr.InvalidCatalogName) {
		s.notice(sqlerr.New(sqlerr.SuccessfulCompletion, `database "%s" does not exist, skipping`, n.Dbname))
		return nil
	}
	return err
}
