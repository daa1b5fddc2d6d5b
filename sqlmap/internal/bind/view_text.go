package bind

import (
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// ViewText writes a view's query so that, under env and against the tables as they are now, it gives the view's columns.
func (env *Env) ViewText(view *catalog.View) (string, error) {
	target := *env
	target.standalone = view
	restated, err := env.Portable(env.Catalog).RestateView(*view, &target)
	if err != nil {
		return "", err
	}
	var now []string
	if statement, err := parse.One(restated.Query); err == nil {
		if query, err := env.unrestricted().Statement(statement.Tree, Parameters{}); err == nil {
			for _, field := range query.Fields {
				now = append(now, builtin.QuoteIdent(field.Name))
			}
		}
	}
	names := make([]string, len(view.Columns))
	for i, column := range view.Columns {
		names[i] = builtin.QuoteIdent(column.Name)
	}
	list, from := strings.Join(names, ", "), " FROM ("+restated.Query+") "+builtin.QuoteIdent(view.Name)
	switch {
	case slices.Equal(now, names):
		return restated.Query, nil
	case len(now) == len(names):
		return "SELECT *" + from + "(" + list + ")", nil
	case !slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(now, name) }):
		return "SELECT " + list + from, nil
	}
	return "", sqlerr.Unsupported(`writing out view "%s" after a change to the columns that it reads`, view.Name).WithHint("Create the view again.")
}

// underOldNames returns a relation's name, or a subquery of it if a standalone view knows its columns by other names.
func (env *Env) underOldNames(oid types.OID, name string) string {
	if env.standalone == nil {
		return name
	}
	var items []string
	isRenamed, columns := false, ColumnsOf(env.Catalog.Object(oid))
	for _, source := range env.standalone.Sources {
		for place, old := range source.Columns {
			switch {
			case source.OID != oid || old == "":
			case columns[place].Dropped:
				items = append(items, "NULL AS "+builtin.QuoteIdent(old))
			default:
				isRenamed = isRenamed || columns[place].Name != old
				items = append(items, builtin.QuoteIdent(columns[place].Name)+" AS "+builtin.QuoteIdent(old))
			}
		}
	}
	if !isRenamed {
		return name
	}
	return "(SELECT " + strings.Join(items, ", ") + " FROM " + name + ")"
}
