package sqlmap

import (
	"context"
	"errors"
	"time"

	"github.com/edgewire-db/edgewire/engine"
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
	c, err := s.firstCatalog(n, form)
	if err != nil {
		return err
	}
	err = s.db.engine.CreateSpace(n.Dbname, c)
	if form.IfNotExists && sqlerr.Is(err, sqlerr.DuplicateDatabase) {
		s.notice(sqlerr.New(sqlerr.DuplicateDatabase, `database "%s" already exists, skipping`, n.Dbname))
		return nil
	}
	return err
}

// firstCatalog returns what a new space starts with.
func (s *Session) firstCatalog(n *parse.CreatedbStmt, form parse.GraphForm) (*catalog.Catalog, error) {
	if !form.CopiesSchema {
		options, err := ddl.SpaceOptions(n.Options)
		return catalog.New(options), err
	}
	name, _ := parse.ValueText(n.Options[0].GetDefElem().Arg)
	model, err := s.db.engine.Open(name)
	if err != nil {
		return nil, err
	}
	defer model.Close()
	return model.Catalog().ForNewSpace(), nil
}

func (s *Session) dropSpace(ctx context.Context, n *parse.DropdbStmt) error {
	switch err := s.checkSpaceCommand("DROP DATABASE"); {
	case err != nil:
		return err
	case n.Dbname == s.space.Name():
		return sqlerr.New(sqlerr.ObjectInUse, "cannot drop the currently open database")
	}
	// A client that has just hung up may not have been noticed yet, and one that is forced out takes a moment.
	patience, force := time.Second, len(n.Options) > 0 // FORCE is the only option
	if force {
		patience = 5 * time.Second
	}
	err := s.db.engine.DropSpace(n.Dbname)
	for deadline := time.Now().Add(patience); sqlerr.Is(err, sqlerr.ObjectInUse) && time.Now().Before(deadline); {
		if force {
			s.db.evict(n.Dbname)
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(5 * time.Millisecond):
			err = s.db.engine.DropSpace(n.Dbname)
		}
	}
	return s.skipMissingSpace(err, n.Dbname, n.MissingOk)
}

// evict ends the connections to a space.
func (d *Database) evict(space string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, s := range d.sessions {
		if s.space.Name() == space {
			s.terminate(sqlerr.New(sqlerr.AdminShutdown, "terminating connection due to administrator command"))
		}
	}
}

func (s *Session) skipMissingSpace(err error, name string, missingOK bool) error {
	if missingOK && sqlerr.Is(err, sqlerr.InvalidCatalogName) {
		s.notice(sqlerr.New(sqlerr.SuccessfulCompletion, `database "%s" does not exist, skipping`, name))
		return nil
	}
	return err
}

// clearSpace is part of the session's transaction, unless it is of another space and so needs one there.
func (s *Session) clearSpace(ctx context.Context, n *parse.ClearSpaceStmt) error {
	const command = "CLEAR SPACE"
	if err := s.checkWritable(command); err != nil {
		return err
	}
	if n.Name == s.space.Name() {
		return s.clearTables(ctx, s.tx.Txn)
	}
	if err := s.checkAlone(command + " of another space"); err != nil {
		return err
	}
	space, err := s.db.engine.Open(n.Name)
	if err != nil {
		return s.skipMissingSpace(err, n.Name, n.MissingOk)
	}
	defer space.Close()
	txn := space.Begin()
	defer txn.Rollback()
	if err := s.clearTables(ctx, txn); err != nil {
		return err
	}
	return txn.Commit()
}

func (s *Session) clearTables(ctx context.Context, txn *engine.Txn) error {
	for txn.LockTimeout = s.values().LockTimeout; ; txn.RestartStatement() {
		txn.StartStatement()
		if err := txn.Clear(ctx); !errors.Is(err, engine.ErrRestart) {
			return err
		}
	}
}
