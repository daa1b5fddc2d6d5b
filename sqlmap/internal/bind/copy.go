package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// Copy binds a COPY. Its Fields are the columns of the data, whichever way that
// goes. For a COPY FROM the plan reads them from the client, into the table returned.
func (env *Env) Copy(n *parse.CopyStmt) (*Query, *catalog.Table, error) {
	if n.Query != nil {
		query, err := env.Statement(parse.Unwrap(n.Query), Parameters{})
		if err == nil && query.Fields == nil {
			err = sqlerr.New(sqlerr.FeatureNotSupported, "COPY query must have a RETURNING clause")
		}
		return query, nil, err
	}
	name := RelationOf(n.Relation)
	name.Location = -1
	resolve := env.Table
	if n.IsFrom {
		resolve = env.insertTable
	}
	def, err := resolve(name)
	if err != nil {
		return nil, nil, err
	}
	places, err := copiedPlaces(def, n.Attlist)
	if err != nil {
		return nil, nil, err
	}
	b := env.newBinder(Parameters{})
	scan, columns := scanOf(def, def.Name)
	copied := &rowSource{node: scan}
	for _, place := range places {
		column, _ := findAttribute(columns, def.Columns[place].Name, -1)
		copied.columns = append(copied.columns, *column)
	}
	query, err := b.finish(&Query{}, copied)
	if err != nil || !n.IsFrom {
		return query, def, err
	}
	feed := &plan.Feed{Name: "Client", Cols: copied.newColumns()}
	rows, err := named(copied.over(feed), def.Name, nil)
	if err != nil {
		return nil, nil, err
	}
	input, err := b.where(feed, n.WhereClause, &scope{from: rows})
	if err != nil {
		return nil, nil, err
	}
	insert, err := b.insertNode(scan, input, places, expr.Refs(feed.Cols))
	query.Root = plan.NewProject(insert)
	return query, def, err
}

// copiedPlaces is Places without the generated columns.
func copiedPlaces(def *catalog.Table, names []*parse.Node) ([]int, error) {
	places, err := Places(def, names)
	isGenerated := func(place int) bool { return def.Columns[place].Generated != "" }
	if at := slices.IndexFunc(places, isGenerated); at >= 0 && len(names) > 0 {
		return nil, sqlerr.New(sqlerr.InvalidColumnReference, `column "%s" is a generated column`, def.Columns[places[at]].Name).
			WithDetail("Generated columns cannot be used in COPY.")
	}
	return slices.DeleteFunc(places, isGenerated), err
}
