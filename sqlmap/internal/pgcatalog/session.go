package pgcatalog

import (
	"time"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
	"github.com/edgewire-db/edgewire/sqlmap/internal/settings"
)

// Session is what system relations see of a statement's expr.Session.
type Session interface {
	// Settings returns the parameters' values, and those that RESET returns to.
	Settings() (current, initial *settings.Values)
	// Activities covers every session of the server.
	Activities() []Activity
	PreparedStatements() []PreparedStatement
	Cursors() []Cursor
	Snapshot() *engine.Snapshot
}

// Activity is what a session is doing. A time is zero if there is none.
type Activity struct {
	ProcessID                                        int32
	SpaceOID, UserOID                                types.OID
	Space, User, Application, State, Query           string
	Start, TransactionStart, QueryStart, StateChange time.Time
}

// PreparedStatement is one that has a name.
type PreparedStatement struct {
	Name, Text string
	Created    time.Time
	Params     []*types.Type
	IsFromSQL  bool
}

// Cursor is a portal.
type Cursor struct {
	Name, Text                         string
	Created                            time.Time
	IsHoldable, IsBinary, IsScrollable bool
}

// sessionColumn is a column of a relation that has a row for each T.
type sessionColumn[T any] struct {
	catalog.Column
	value func(T) types.Value
}

func textOf[T any](name string, t *types.Type, get func(T) string) sessionColumn[T] {
	return sessionColumn[T]{column(name, t), func(row T) types.Value { return types.StrValue(get(row)) }}
}

func boolOf[T any](name string, get func(T) bool) sessionColumn[T] {
	return sessionColumn[T]{column(name, types.Bool), func(row T) types.Value { return types.BoolValue(get(row)) }}
}

func timeOf[T any](name string, get func(T) time.Time) sessionColumn[T] {
	return sessionColumn[T]{column(name, types.Timestamptz), func(row T) types.Value {
		if get(row).IsZero() {
			return types.Null
		}
		return types.IntValue(calendar.FromTime(get(row)))
	}}
}

func defineOfSession[T any](name string, rows func(Session) []T, columns ...sessionColumn[T]) {
	names := ""
	for _, c := range columns {
		names += " " + c.Name
	}
	provide(name, names, func(s *state) {
		values := make([]types.Value, len(columns))
		for _, row := range rows(s.Env.Session.(Session)) {
			for i, c := range columns {
				values[i] = c.value(row)
			}
			s.add(values...)
		}
	})
}

type settingRow struct {
	*settings.Parameter
	current, initial *settings.Values
}

// source takes a parameter that has been set to the value it had for one that has not been set.
func (r settingRow) source() string {
	switch value := r.current.InUnit(r.Parameter); {
	case value != r.initial.InUnit(r.Parameter):
		return "session"
	case value != settings.Defaults().InUnit(r.Parameter):
		return "client"
	}
	return "default"
}

func settingRows(s Session) (rows []settingRow) {
	current, initial := s.Settings()
	for _, p := range settings.Listed() {
		rows = append(rows, settingRow{p, current, initial})
	}
	return rows
}

func init() {
	defineOfSession("pg_stat_activity", Session.Activities,
		sessionColumn[Activity]{column("datid", types.Oid), func(a Activity) types.Value { return types.IntValue(int64(a.SpaceOID)) }},
		textOf("datname", types.Name, func(a Activity) string { return a.Space }),
		sessionColumn[Activity]{column("pid", types.Int4), func(a Activity) types.Value { return types.IntValue(int64(a.ProcessID)) }},
		sessionColumn[Activity]{column("usesysid", types.Oid), func(a Activity) types.Value { return num(a.UserOID) }},
		textOf("usename", types.Name, func(a Activity) string { return a.User }),
		textOf("application_name", types.Text, func(a Activity) string { return a.Application }),
		timeOf("backend_start", func(a Activity) time.Time { return a.Start }),
		timeOf("xact_start", func(a Activity) time.Time { return a.TransactionStart }),
		timeOf("query_start", func(a Activity) time.Time { return a.QueryStart }),
		timeOf("state_change", func(a Activity) time.Time { return a.StateChange }),
		sessionColumn[Activity]{column("state", types.Text), func(a Activity) types.Value { return strOrNull(a.State) }},
		textOf("query", types.Text, func(a Activity) string { return a.Query }),
		textOf("backend_type", types.Text, func(Activity) string { return "client backend" }),
	)
	defineOfSession("pg_cursors", Session.Cursors,
		textOf("name", types.Text, func(c Cursor) string { return c.Name }),
		textOf("statement", types.Text, func(c Cursor) string { return c.Text }),
		boolOf("is_holdable", func(c Cursor) bool { return c.IsHoldable }),
		boolOf("is_binary", func(c Cursor) bool { return c.IsBinary }),
		boolOf("is_scrollable", func(c Cursor) bool { return c.IsScrollable }),
		timeOf("creation_time", func(c Cursor) time.Time { return c.Created }),
	)
	defineOfSession("pg_prepared_statements", Session.PreparedStatements,
		textOf("name", types.Text, func(p PreparedStatement) string { return p.Name }),
		textOf("statement", types.Text, func(p PreparedStatement) string { return p.Text }),
		timeOf("prepare_time", func(p PreparedStatement) time.Time { return p.Created }),
		sessionColumn[PreparedStatement]{column("parameter_types", types.Regtype.Array), func(p PreparedStatement) types.Value {
			names := make([]types.Value, len(p.Params))
			for i, t := range p.Params {
				names[i] = num(t.OID)
			}
			return types.ArrayValue(types.Regtype, names...)
		}},
		boolOf("from_sql", func(p PreparedStatement) bool { return p.IsFromSQL }),
	)
	defineOfSession("pg_settings", settingRows,
		textOf("name", types.Text, func(r settingRow) string { return r.Name }),
		textOf("setting", types.Text, func(r settingRow) string { return r.current.InUnit(r.Parameter) }),
		sessionColumn[settingRow]{column("unit", types.Text), func(r settingRow) types.Value {
			return types.Value{Str: r.Unit(), Null: r.Unit() == ""}
		}},
		textOf("short_desc", types.Text, func(r settingRow) string { return r.Description() }),
		textOf("context", types.Text, func(r settingRow) string { return when(r.IsFixed(), "internal", "user") }),
		textOf("source", types.Text, settingRow.source),
		boolOf("pending_restart", func(settingRow) bool { return false }),
		textOf("boot_val", types.Text, func(r settingRow) string { return settings.Defaults().InUnit(r.Parameter) }),
		textOf("reset_val", types.Text, func(r settingRow) string { return r.initial.InUnit(r.Parameter) }),
	)
}
