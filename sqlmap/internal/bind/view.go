package bind

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// maxViewDepth bounds how deeply views nest.
const maxViewDepth = 200

// relationRows binds the name of a table, a view, a sequence or a system relation.
func (b *binder) relationRows(n *parse.RangeVar) (*rowSource, error) {
	name := RelationOf(n)
	object, err := b.Existing(name)
	if err != nil {
		return nil, err
	}
	b.noteRelation(object, n)
	b.need(catalog.Select, object)
	switch def := object.(type) {
	case *plan.SystemRelation:
		return b.systemRows(def, n.Alias)
	case *catalog.Sequence:
		return b.systemRows(sequenceRelation(def), n.Alias)
	case *catalog.View:
		return b.viewRows(def, n.Alias)
	}
	def, err := b.Table(name)
	if err != nil {
		return nil, err
	}
	scan, columns := b.scanWithPartition(def, cmp.Or(n.Alias.GetAliasname(), def.Name))
	return b.tableRows(scan, b.asFrozen(def.OID, def.Columns, columns), n.Alias)
}

func sequenceRelation(def *catalog.Sequence) *plan.SystemRelation {
	return &plan.SystemRelation{
		OID: def.OID, Schema: def.Schema, Name: def.Name,
		Columns: []catalog.Column{
			{Name: "last_value", Type: types.Int8, Mod: types.NoMod}, {Name: "log_cnt", Type: types.Int8, Mod: types.NoMod},
			{Name: "is_called", Type: types.Bool, Mod: types.NoMod},
		},
		Size: func(*engine.Snapshot) int { return 1 },
		Rows: func(state plan.SystemState, emit func(...types.Value) error) error {
			counter := state.Counter(cmp.Or(state.Sequence(def.OID), def))
			return emit(types.IntValue(counter.Last), types.IntValue(0), types.BoolValue(counter.Called))
		},
	}
}

// viewRows binds a view's query in its place, as if it were a subquery.
func (b *binder) viewRows(view *catalog.View, alias *parse.Alias) (rows *rowSource, err error) {
	if b.mentions != nil { // what another view uses is its own business
		values := &plan.Values{}
		rows = &rowSource{node: values}
		for _, column := range view.Columns {
			values.Cols = append(values.Cols, &expr.Column{Name: column.Name, Type: column.Type, Mod: column.Mod})
			rows.columns = append(rows.columns, attribute{value: values.Cols[len(values.Cols)-1].Ref()})
		}
	} else if rows, err = b.viewQuery(view); err != nil {
		return nil, err
	}
	for i, column := range view.Columns {
		rows.columns[i].name, rows.columns[i].table, rows.columns[i].number = column.Name, view.OID, int16(i+1)
	}
	rows.columns = b.asFrozen(view.OID, view.Columns, rows.columns)
	if rows, err = named(rows, view.Name, alias); err == nil && alias == nil {
		rows.relations[0].schema = b.Catalog.SchemaName(view.Schema)
	}
	return rows, err
}

func (b *binder) viewQuery(view *catalog.View) (*rowSource, error) {
	switch {
	case slices.Contains(b.views, view):
		return nil, sqlerr.New(sqlerr.InvalidObjectDefinition, `infinite recursion detected in rules for relation "%s"`, view.Name)
	case len(b.views) >= maxViewDepth:
		return nil, sqlerr.New(sqlerr.StatementTooComplex, "views can be nested at most %d deep", maxViewDepth)
	}
	statement, err := parse.One(view.Query)
	if err != nil {
		return nil, unlocated(err)
	}
	outer := b.Env
	defer func() { b.Env = outer }()
	b.Env = outer.Portable(outer.Catalog)
	b.actAsOwner(view, outer.Actor)
	b.views = append(slices.Clip(outer.views), view)
	rows, err := b.query(statement.Tree.(*parse.SelectStmt), nil)
	if err == nil {
		err = b.resolveUnknowns(rows)
	}
	if err == nil && !slices.EqualFunc(rows.columns, view.Columns, func(a attribute, c catalog.Column) bool { return a.value.Type == c.Type }) {
		err = sqlerr.New(sqlerr.InvalidObjectDefinition, `the query of view "%s" no longer gives the view's columns`, view.Name)
	}
	return rows, unlocated(err)
}

// asFrozen returns a relation's columns as the view being bound knows them.
func (b *binder) asFrozen(oid types.OID, declared []catalog.Column, columns []attribute) []attribute {
	if len(b.views) == 0 {
		return columns
	}
	sources := b.views[len(b.views)-1].Sources
	at := slices.IndexFunc(sources, func(s catalog.Source) bool { return s.OID == oid })
	if at < 0 {
		return columns
	}
	var frozen []attribute
	for place, name := range sources[at].Columns {
		// A column that the view does not use may have been dropped. It keeps its position for lists of aliases.
		column := attribute{value: expr.NewConstant(declared[place].Type, types.Null)}
		if live := slices.IndexFunc(columns, func(a attribute) bool { return int(a.number) == place+1 }); live >= 0 {
			column = columns[live]
		}
		if column.name = name; name != "" {
			frozen = append(frozen, column)
		}
	}
	return append(frozen, slices.DeleteFunc(columns, func(a attribute) bool { return !a.hidden })...)
}

// frozenTables returns some tables with only the columns that they had when the view being bound was made.
func (b *binder) frozenTables(tables []*catalog.Table) (frozen []*catalog.Table) {
	for _, def := range tables {
		if b.mentions != nil {
			b.mentions.noteSource(def)
		}
		if len(b.views) == 0 || b.views[len(b.views)-1].Sources == nil {
			frozen = append(frozen, def)
			continue
		}
		for _, source := range b.views[len(b.views)-1].Sources {
			if source.OID == def.OID {
				frozen = append(frozen, &catalog.Table{Columns: def.Columns[:len(source.Columns)]})
			}
		}
	}
	return frozen
}

func (b *binder) noteRelation(object catalog.Object, n *parse.RangeVar) {
	m, oid := b.mentions, object.ID()
	if m == nil {
		return
	}
	m.use(oid, catalog.WholeObject)
	m.add(n.Location, func(target *Env) string {
		schema, name := target.RelationPath(oid)
		written := target.underOldNames(oid, qualify(target.Catalog, schema, name))
		if n.Alias == nil && (name != n.Relname || written[0] == '(') {
			return written + " " + builtin.QuoteIdent(n.Relname)
		}
		return written
	})
	m.noteSource(object)
}

func (m *mentions) noteSource(object catalog.Object) {
	oid := object.ID()
	if columns := ColumnsOf(object); !slices.ContainsFunc(m.sources, func(s catalog.Source) bool { return s.OID == oid }) && oid >= catalog.FirstUserOID {
		source := catalog.Source{OID: oid, Columns: make([]string, len(columns))}
		for place, column := range columns {
			if !column.Dropped {
				source.Columns[place] = column.Name
			}
		}
		m.sources = append(m.sources, source)
	}
}

// ColumnsOf returns the columns of a table or a view, and nil for anything else.
func ColumnsOf(object catalog.Object) []catalog.Column {
	switch def := object.(type) {
	case *catalog.Table:
		return def.Columns
	case *catalog.View:
		return def.Columns
	}
	return nil
}

// RestateView is Restate for a view's query. It returns the view with its
// query, what that uses, and its sources if it had none.
func (env *Env) RestateView(view catalog.View, target *Env) (*catalog.View, error) {
	statement, err := parse.One(view.Query)
	if err != nil {
		return nil, unlocated(err)
	}
	b := env.recording()
	b.views = []*catalog.View{&view}
	m, query := b.mentions, &Query{}
	rows, err := b.query(statement.Tree.(*parse.SelectStmt), nil)
	if err == nil {
		_, err = b.finish(query, rows)
	}
	if err = cmp.Or(err, m.err); err != nil {
		return nil, unlocated(err)
	}
	m.notePlan(query)
	if view.Query, view.Uses = m.rewrite(statement, target), m.uses; view.Sources == nil {
		view.Sources = m.sources
	}
	return &view, nil
}

// notePlan finds what a query uses without naming it, as through *, USING or a pattern.
func (m *mentions) notePlan(query *Query) {
	var scans []*plan.Scan
	read := map[*expr.Column]bool{}
	plan.WalkAll(query.Root, func(node plan.Node) {
		scans = append(scans, plan.Scans(node)...)
		plan.EachExpr(node, func(e *expr.Expr) { read[e.Column] = true })
	})
	for _, scan := range scans {
		m.use(scan.Table.OID, catalog.WholeObject)
		for i, column := range scan.Cols {
			if read[column] && scan.Places[i] >= 0 {
				m.use(scan.Table.OID, scan.Places[i])
			}
		}
	}
	for _, field := range query.Fields {
		m.noteType(field.Type, -1)
	}
}
