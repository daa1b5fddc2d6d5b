package sql

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"
)

const separator = " | "

// renderRows gives the lines that a query record expects for an outcome.
func renderRows(r *record, out outcome, types *pgtype.Map) []string {
	var names, typeNames, lines []string
	for _, col := range out.columns {
		names = append(names, renderValue([]byte(col.name)))
		typeNames = append(typeNames, typeName(types, col.oid))
	}
	for _, row := range out.rows {
		values := make([]string, len(row))
		for i, value := range row {
			values[i] = renderValue(value)
		}
		lines = append(lines, joinValues(values))
	}
	if r.has("rowsort") {
		slices.Sort(lines)
	}
	if r.has("types") {
		lines = slices.Insert(lines, 0, joinValues(typeNames))
	}
	if r.has("names") {
		lines = slices.Insert(lines, 0, joinValues(names))
	}
	return lines
}

func joinValues(values []string) string {
	if len(values) == 0 {
		return "(no columns)"
	}
	return strings.Join(values, separator)
}

// firstUserOID is where the OIDs begin that differ from one server to the next.
const firstUserOID = 16384

func typeName(types *pgtype.Map, oid uint32) string {
	if t, known := types.TypeForOID(oid); known {
		return t.Name
	}
	if oid >= firstUserOID {
		return "user-defined"
	}
	return fmt.Sprintf("oid %d", oid)
}

// renderValue gives a value as it is, or as a SQL literal if it could be misread.
func renderValue(value []byte) string {
	text := string(value)
	switch {
	case value == nil:
		return "NULL"
	case !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return r != '\t' && unicode.IsControl(r) }):
		escaped := strconv.Quote(text)
		return "E'" + strings.NewReplacer(`\\`, `\\`, `\"`, `"`, `'`, `''`).Replace(escaped[1:len(escaped)-1]) + "'"
	case text == "" || text == "NULL" || text != strings.TrimSpace(text) || strings.Contains(" "+text+" ", separator) ||
		strings.HasPrefix(text, "'") || strings.HasPrefix(text, "E'"):
		return "'" + strings.ReplaceAll(text, "'", "''") + "'"
	}
	return text
}

// errorFields gives the fields that a record may list, by name.
func errorFields(e *pgconn.PgError) map[string]string {
	fields := map[string]string{
		"message": e.Message, "detail": e.Detail, "hint": e.Hint, "where": e.Where, "position": "",
		"table": e.TableName, "column": e.ColumnName, "constraint": e.ConstraintName,
	}
	if e.Position > 0 {
		fields["position"] = strconv.Itoa(int(e.Position))
	}
	return fields
}

func renderField(name, value string) string {
	return strings.TrimSpace(name + ": " + strings.ReplaceAll(value, "\n", `\n`))
}
