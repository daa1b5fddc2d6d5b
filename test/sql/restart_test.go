package sql

import (
	"regexp"
	"strings"

	"github.com/edgewire-db/edgewire/test/internal/subject"
)

// sessionState is what the mode that restarts the server knows of a session.
type sessionState struct {
	wrote, inTransaction bool
	// isStateful says that the session has more than its space, which a new one would lack.
	isStateful bool
}

// leavesState matches the statements that may leave something in a session beyond their transaction.
var leavesState = regexp.MustCompile(`(?i)(^|;)\s*(SET|PREPARE|LISTEN)\b|\b(TEMP|TEMPORARY|pg_temp|WITH HOLD|set_config|pg_backend_pid|pg_(try_)?advisory_lock)`)

var (
	setsLocally = regexp.MustCompile(`(?i)^\s*SET\s+(LOCAL|TRANSACTION|CONSTRAINTS)\b[^;]*$`)
	// readsLastValue matches what depends on the sequences that the session has used.
	readsLastValue = regexp.MustCompile(`(?i)\b(currval|lastval)\b`)
)

func (s *sessionState) remember(sql string) {
	s.isStateful = s.isStateful || leavesState.MatchString(sql) && !setsLocally.MatchString(sql)
	s.wrote = s.wrote || strings.Contains(sql, "nextval") || strings.Contains(sql, "setval")
}

func isWrite(tag string) bool {
	verb, _, _ := strings.Cut(tag, " ")
	return !strings.Contains(" SELECT SHOW EXPLAIN SET RESET BEGIN START COMMIT ROLLBACK SAVEPOINT RELEASE FETCH ", " "+verb+" ")
}

// restartIfWritten restarts the server if anything has been written and no
// session would lose by it, given the records that are still to come.
func (run *runner) restartIfWritten(rest []*record) {
	wrote := false
	for _, c := range run.clients {
		if c.pending != nil || c.inTransaction || c.isStateful || c.broken { // a pending statement owns the rest
			return
		}
		wrote = wrote || c.wrote
	}
	for _, r := range rest {
		wrote = wrote && !readsLastValue.MatchString(r.sql)
	}
	if !wrote {
		return
	}
	for _, c := range run.clients {
		c.close()
	}
	run.server.(*subject.Stored).Restart()
	for name, old := range run.clients {
		c, err := dial(run.t.Context(), run.server.URL(old.space), old.space, run.mode)
		if err != nil {
			run.t.Fatal(err)
		}
		run.clients[name] = c
	}
}
