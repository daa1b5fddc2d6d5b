package sqlmap

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/ddl"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func (s *Session) checkSpaceCommand(command string) error {
	if err := s.checkWritable(command); err != nil {
		return err
	}
	return s.checkAlone(command)
}

func (s *Session) createSpace(ctx context.Context, n *parse.CreatedbStmt, form parse.GraphForm) error {
	if err := s.checkSpaceCommand("CREATE DATABASE"); err != nil {
		return err
	}
	actor := s.actor()
	if !actor.Superuser && !actor.CreateSpace {
		return access.Refuse("permission denied to create database")
	}
	c, ownerName, err := s.firstCatalog(n, form)
	if err != nil {
		return err
	}
	owner, err := access.FindRole(actor.Roles, cmp.Or(ownerName, actor.Name))
	if err != nil {
		return err
	}
	if err := actor.CheckMayBecome(owner); err != nil {
		return err
	}
	switch err := s.db.addSpace(ctx, n, form, c); {
	case form.IfNotExists && sqlerr.Is(err, sqlerr.DuplicateDatabase):
		s.notice(sqlerr.New(sqlerr.DuplicateDatabase, `database "%s" already exists, skipping`, n.Dbname))
		return nil
	case err != nil || owner.OID == catalog.FirstRole:
		return err
	}
	// Until this commits the space is the first role's, and only superusers can connect to it.
	space, err := s.db.engine.Find(n.Dbname)
	if err != nil {
		return err
	}
	return secondCommit(s.db.amendRoles(context.WithoutCancel(ctx), func(*catalog.Catalog) []catalog.Change {
		return []catalog.Change{catalog.Put(access.OfNewSpace(space, owner.OID))}
	}))
}

// firstCatalog returns what a new space starts with, and its owner if the statement names one.
func (s *Session) firstCatalog(n *parse.CreatedbStmt, form parse.GraphForm) (_ *catalog.Catalog, owner string, err error) {
	if !form.CopiesSchema {
		options, owner, err := ddl.SpaceOptions(n.Options)
		return catalog.New(options), owner, err
	}
	name, _ := parse.ValueText(n.Options[0].GetDefElem().Arg)
	model, record, err := s.openSpace(name)
	if err != nil {
		return nil, "", err
	}
	defer model.Close()
	if !s.actor().Owns(record) {
		return nil, "", access.Refuse(`permission denied to copy database "%s"`, name)
	}
	return model.Catalog().ForNewSpace(), "", nil
}

// openSpace also returns who may use the space.
func (s *Session) openSpace(name string) (*engine.Space, *catalog.SpaceAccess, error) {
	space, err := s.db.engine.Open(name)
	if err != nil {
		return nil, nil, err
	}
	return space, access.OfSpace(s.actor().Roles, space), nil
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
	err := s.tryDropSpace(ctx, n.Dbname, force)
	for deadline := time.Now().Add(patience); sqlerr.Is(err, sqlerr.ObjectInUse) && time.Now().Before(deadline); {
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(5 * time.Millisecond):
			err = s.tryDropSpace(ctx, n.Dbname, force)
		}
	}
	return s.skipMissingSpace(err, n.Dbname, n.MissingOk)
}

func (s *Session) tryDropSpace(ctx context.Context, name string, force bool) error {
	space, err := s.db.engine.Find(name)
	if err != nil {
		return err
	}
	record := access.OfSpace(s.actor().Roles, space)
	switch actor := s.actor(); {
	case !actor.Owns(record):
		err = access.ErrNotOwner(record)
	case name == engine.DefaultSpace:
		err = sqlerr.New(sqlerr.DependentObjectsStillExist, `cannot drop database "%s" because it holds the roles`, name)
	case force:
		err = s.db.evict(space, actor.Actor)
	}
	if err == nil {
		err = s.db.removeSpace(ctx, name, force && s.actor().Superuser)
	}
	if err != nil || s.db.home().Catalog().Object(record.OID) == nil {
		return err
	}
	// A record that a crash leaves behind is never read, since no other space gets its OID.
	return secondCommit(s.db.amendRoles(ctx, func(*catalog.Catalog) []catalog.Change { return []catalog.Change{catalog.Drop(record)} }))
}

// evict ends the connections to a space, if an actor may end them all.
func (d *Database) evict(space *engine.Space, actor *access.Actor) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	sessions := slices.DeleteFunc(slices.Collect(maps.Values(d.sessions)), func(s *Session) bool { return s.space != space })
	for _, s := range sessions {
		if err := checkSignal(actor, s, true); err != nil {
			return err
		}
	}
	for _, s := range sessions {
		s.terminate(sqlerr.New(sqlerr.AdminShutdown, "terminating connection due to administrator command"))
	}
	return nil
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
	if n.Name != s.space.Name() {
		if err := s.checkAlone(command + " of another space"); err != nil {
			return err
		}
	}
	space, record, err := s.openSpace(n.Name)
	if err != nil {
		return s.skipMissingSpace(err, n.Name, n.MissingOk)
	}
	defer space.Close()
	if actor := s.actor(); !actor.Owns(record) && actor.LevelIn(record) < catalog.DBA {
		return access.ErrNotOwner(record)
	}
	if space == s.space {
		return s.clearTables(ctx, s.tx.Txn)
	}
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
