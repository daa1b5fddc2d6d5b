package sqlmap

import (
	"github.com/edgewire-db/edgewire/engine"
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
	policy := engine.Wait
	if n.Nowait {
		policy = engine.NoWait
	}
	return p.onSnapshot(func() (string, error) {
		tables, err := s.namedTables(n.Relations)
		for i := 0; err == nil && i < len(tables); i++ {
			err = s.tx.LockTable(p.ctx, tables[i], engine.LockMode(n.Mode-1), policy)
		}
		return lockTag, err
	})
}
