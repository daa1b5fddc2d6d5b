package main

import (
	"math"
	"time"

	"github.com/spf13/cobra"

	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/pgwire"
	"github.com/edgewire-db/edgewire/sqlmap"
)

type limitOptions struct {
	memory                               int64
	valueSize, jsonDepth, statementDepth int
	sessions                             sqlmap.Limits
	wire                                 pgwire.Limits
}

// longestTime is the longest timeout that a parameter can hold.
const longestTime = math.MaxInt32 * time.Millisecond

func (o *limitOptions) addFlags(command *cobra.Command) {
	const kilobyte, gigabyte, leastMemory, leastDepth, mostCount = 1 << 10, 1 << 30, 128 << 20, 10, 1 << 30
	*o = limitOptions{
		memory: limits.DefaultMemory(), valueSize: gigabyte, jsonDepth: limits.MostJSONDepth, statementDepth: limits.MostStatementDepth,
		sessions: sqlmap.DefaultLimits(), wire: pgwire.DefaultLimits(),
	}
	flags, sessions := command.Flags(), &o.sessions
	flags.Var(between(sizes, &o.memory, leastMemory, math.MaxInt64), "memory-limit", "the `size` of the memory for stored data and running statements together")
	flags.Var(between(counts, &sessions.Connections, 1, mostCount), "max-connections", "the `number` of sessions that may be open")
	flags.Var(between(counts, &sessions.PreparedStatements, 1, mostCount), "max-prepared-statements", "the `number` of named statements in a session")
	flags.Var(between(counts, &sessions.Portals, 1, mostCount), "max-portals", "the `number` of cursors and named portals in a session")
	flags.Var(between(sizes, &o.wire.MessageSize, kilobyte, gigabyte), "max-message-size", "the `size` of the longest message from a client")
	flags.Var(between(sizes, &o.wire.StatementSize, kilobyte, gigabyte), "max-statement-size", "the `size` of the longest SQL text")
	flags.Var(between(sizes, &o.valueSize, kilobyte, gigabyte), "max-value-size", "the `size` of the longest value")
	flags.Var(between(counts, &o.statementDepth, leastDepth, limits.MostStatementDepth), "max-statement-depth", "the `number` of levels that a statement may nest or chain")
	flags.Var(between(counts, &o.jsonDepth, 1, limits.MostJSONDepth), "max-json-depth", "the `number` of levels that JSON may nest")
	flags.Var(between(times, &o.wire.LoginTime, time.Millisecond, longestTime), "login-timeout", "the `time` that a client has to log in")
	for name, timeout := range map[string]struct {
		value *time.Duration
		what  string
	}{
		"statement-timeout":                   {&sessions.StatementTimeout, "a statement may run"},
		"lock-timeout":                        {&sessions.LockTimeout, "a statement may wait for a lock"},
		"idle-in-transaction-session-timeout": {&sessions.IdleInTransactionTimeout, "a session may be idle in a transaction"},
		"idle-session-timeout":                {&sessions.IdleSessionTimeout, "a session may be idle between transactions"},
	} {
		flags.Var(between(times, timeout.value, 0, longestTime), name, "the `time` that "+timeout.what+" (default: no limit)")
	}
}

// bindProcess sets the limits that hold for the whole process, until undo is called.
func (o *limitOptions) bindProcess() (undo func()) {
	bounds := map[*limits.Bound]int{limits.ValueSize: o.valueSize, limits.JSONDepth: o.jsonDepth, limits.StatementDepth: o.statementDepth}
	for bound, n := range bounds {
		bounds[bound] = bound.Get()
		bound.Set(n)
	}
	undoMemory := limits.SetMemory(o.memory)
	return func() {
		undoMemory()
		for bound, old := range bounds {
			bound.Set(old)
		}
	}
}
