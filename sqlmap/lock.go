package sqlmap

import (
	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

const lockTag = "LOCK TABLE"

// lockTables leaves a transaction without a snapshot if it had none, so that
// its first query sees what the earlier holders of the locks committed.
func (p *portal) lockTables(n *parse.LockStmt) (string, error) {
	s := p.session
	if !s.tx.hasOthers {
		if err := s.checkInBlock(lockTag); err != nil {
			return "", err
		}
	}
	if !s.tx.Started() {
		defer s.tx.ForgetSnapshot()
	}
	mode, policy := engine.LockMode(n.Mode-1), engine.Wait
	if n.Nowait {
		policy = engine.NoWait
	}
	return p.onSnapshot(func() (string, error) {
		tables, err := s.namedTables(n.Relations, privilegesToLock(mode))
		for i := 0; err == nil && i < len(tables); i++ {
			err = s.tx.LockTable(p.ctx, tables[i], mode, policy)
		}
		return lockTag, err
	})
}

// privilegesToLock returns those of which a mode takes one.
func privilegesToLock(mode engine.LockMode) catalog.Privileges {
	const strong = catalog.Update | catalog.Delete | catalog.Truncate
	switch mode {
	case engine.AccessShare:
		return catalog.Select
	case engine.RowExclusive:
		return strong | catalog.Insert
	}
	return strong
}
