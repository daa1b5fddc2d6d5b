package settings

import (
	"slices"
	"time"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

var parameters = []Parameter{
	{Name: "application_name", Reported: true, apply: applicationName},
	{Name: "bytea_output", initial: "hex", apply: oneOf([]string{"escape", "hex"}, func(v *Values, i int) { v.Style.EscapesBytes = i == 0 }), plans: true},
	{Name: "client_encoding", Reported: true, initial: "UTF8", apply: clientEncoding},
	{Name: "client_min_messages", initial: "notice", apply: oneOf(messageLevels, func(v *Values, level int) {
		v.SendsNotices, v.SendsWarnings = level <= slices.Index(messageLevels, "notice"), level <= slices.Index(messageLevels, "warning")
	})},
	{Name: "DateStyle", Reported: true, TakesList: true, initial: "ISO, MDY", plans: true, apply: dateStyle},
	{Name: "default_table_access_method", initial: "heap", apply: oneOf([]string{"heap", "tag", "edge"}, func(*Values, int) {})},
	{Name: "default_transaction_isolation", initial: "read committed", apply: func(v *Values, text string) (shown string, err error) {
		v.Isolation, shown, err = ParseIsolation(text)
		return shown, err
	}},
	{Name: "default_transaction_deferrable", initial: "off", apply: boolean(func(v *Values, on bool) { v.Deferrable = on })},
	{Name: "default_transaction_read_only", Reported: true, initial: "off", apply: boolean(func(v *Values, on bool) { v.ReadOnly = on })},
	{Name: "edgewire.batch_size", initial: "2048", apply: integer(1, vector.MaxBatch, func(v *Values, n int) { v.BatchSize = n })},
	{Name: "edgewire.graph_rewrites", initial: "on", plans: true, apply: boolean(func(v *Values, on bool) { v.GraphRewrites = on })},
	{Name: "edgewire.memory_limit"},
	{Name: "extra_float_digits", initial: "1", plans: true, apply: integer(-15, 3, func(v *Values, n int) { v.Style.ExtraFloatDigits = n })},
	timeout("idle_in_transaction_session_timeout", func(v *Values, d time.Duration) { v.IdleInTransactionTimeout = d }),
	timeout("idle_session_timeout", func(v *Values, d time.Duration) { v.IdleTimeout = d }),
	{Name: "in_hot_standby", Reported: true, initial: "off"},
	{Name: "integer_datetimes", Reported: true, initial: "on"},
	{Name: "IntervalStyle", Reported: true, initial: "postgres", plans: true, apply: intervalStyle},
	{Name: "is_superuser", Reported: true, initial: "on"},
	{Name: "lc_collate", initial: "C"},
	{Name: "lc_ctype", initial: "C"},
	timeout("lock_timeout", func(v *Values, d time.Duration) { v.LockTimeout = d }),
	{Name: "max_connections"},
	{Name: "max_identifier_length", initial: "63"},
	{Name: "max_index_keys", initial: "32"},
	{Name: "role", initial: NoRole},
	{Name: "search_path", TakesList: true, QuotesItems: true, initial: `"$user", public`, plans: true, apply: searchPath},
	{Name: "server_encoding", Reported: true, initial: "UTF8"},
	// pg_dump refuses a server that is newer than itself, and drivers choose their queries by this.
	{Name: "server_version", Reported: true, initial: "15.0 (Edgewire)"},
	{Name: "server_version_num", initial: "150000"},
	{Name: "session_authorization", Reported: true, initial: engine.Superuser},
	{Name: "standard_conforming_strings", Reported: true, initial: "on", apply: alwaysOn},
	timeout("statement_timeout", func(v *Values, d time.Duration) { v.StatementTimeout = d }),
	{Name: "superuser_reserved_connections"},
	{Name: "synchronous_commit", initial: "on", apply: synchronousCommit},
	{Name: "TimeZone", Reported: true, initial: "UTC", plans: true, apply: func(v *Values, text string) (shown string, err error) {
		v.Style.TimeZone, shown, err = types.ParseTimeZone(text)
		return shown, err
	}},
}

var messageLevels = []string{"debug5", "debug4", "debug3", "debug2", "debug1", "log", "notice", "warning", "error"}
