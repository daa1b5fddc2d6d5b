package bind

import (
	"cmp"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// variableUse is a reference that starts with a pattern's variable.
type variableUse struct {
	parse.Ident
	owner *match
	// from is the segment in whose step it was written, if it refers to something outside that.
	from *segment
}

// variable returns the pattern's variable that a reference starts with, or nil if it is plain SQL.
func (s *scope) variable(n *parse.ColumnRef) *variableUse {
	name := n.GetFields()[0].GetString_().GetSval()
	use := &variableUse{Ident: parse.Ident{Name: name, Location: n.Location}}
	for ; s != nil; s = s.parent {
		switch {
		case s.pattern != nil && s.pattern.declares(name):
			use.owner = s.pattern
			return use
		case s.pattern != nil:
			use.from = s.pattern.step
		case s.from == nil:
		case len(n.Fields) == 1 && slices.ContainsFunc(s.from.columns, func(a attribute) bool { return a.name == name }),
			slices.ContainsFunc(s.from.relations, func(r *relation) bool { return r.name == name }):
			return nil
		}
	}
	return nil
}

// reading gets something of an element, in the match that declares it.
type reading func(m *match, e *element) (*expr.Expr, error)

func (u *variableUse) read(get reading) (*expr.Expr, error) {
	m := u.owner
	if u.from != nil && u.from.search.owner == m {
		// A step can read only what is known before its search starts.
		seg, e := m.inner[u.Name], m.variables[u.Name]
		if seg != nil && slices.Index(m.searches, seg.search) >= slices.Index(m.searches, u.from.search) || e != nil && e.path != nil {
			m.readInner = u.from
			return nil, errAcrossSelector(u.Location)
		}
	}
	return m.read(u.Ident, get)
}

func (m *match) read(name parse.Ident, get reading) (*expr.Expr, error) {
	seg := m.inner[name.Name]
	if seg == nil {
		return get(m, m.variables[name.Name])
	}
	if m.readInner = seg; seg.repeat != nil && (seg.repeat.Max > 1 || m.isInAggregate) {
		m.wantedGroup = seg
		return nil, sqlerr.New(sqlerr.GroupingError, `variable "%s" is a list, since it is under a quantifier`, name.Name).
			WithHint("Fold it with an aggregate such as count, sum or array_agg.").At(name.Location)
	}
	column, err := seg.storeBound(func(step *match) (*expr.Expr, error) { return get(step, step.variables[name.Name]) })
	if err != nil {
		return nil, err
	}
	return seg.pick(column), nil
}

// attribute binds v, v.property or v.tag.property.
func (u *variableUse) attribute(n *parse.ColumnRef) (*attribute, error) {
	if isStar(n) {
		return nil, sqlerr.New(sqlerr.SyntaxError, "%s.* can only be an item of COLUMNS", u.Name).At(n.Location)
	}
	names := parse.Names(n.Fields)
	value, err := u.read(func(m *match, e *element) (*expr.Expr, error) { return m.property(e, names[1:], u.Location) })
	return &attribute{name: names[len(names)-1], value: value}, err
}

// star returns the key and all properties of an element.
func (u *variableUse) star(n *parse.ColumnRef) (columns []attribute, err error) {
	m := u.owner
	if seg := m.inner[u.Name]; seg != nil {
		m = seg.steps[0]
	}
	qualifier := parse.Names(n.Fields[1 : len(n.Fields)-1])
	tables, err := m.tablesOf(m.variables[u.Name], qualifier, u.Location)
	if err != nil {
		return nil, err
	}
	for _, name := range propertyNames(m.variables[u.Name], m.frozenTables(tables)) {
		value, err := u.read(func(m *match, e *element) (*expr.Expr, error) {
			return m.property(e, append(qualifier, name), u.Location)
		})
		if err != nil {
			return nil, err
		}
		columns = append(columns, attribute{name: name, value: value})
	}
	return columns, nil
}

// tablesOf returns the tables that an element's properties come from, or the one that a qualifier names.
func (m *match) tablesOf(e *element, qualifier []string, location int32) ([]*catalog.Table, error) {
	switch {
	case e.path != nil:
		return nil, sqlerr.New(sqlerr.WrongObjectType, "a path has no value or properties of its own").
			WithHint("Use path_length, vertices, edges or path_cost.").At(location)
	case len(qualifier) > 1 || len(qualifier) > 0 && e.edge != nil:
		return nil, sqlerr.New(sqlerr.SyntaxError, "improper qualified name (too many dotted names)").At(location)
	case e.edge != nil:
		return e.edge.tables, nil
	case len(qualifier) == 0:
		tags, _ := m.tagsOf(e.vertex)
		return tags, nil
	}
	label := &parse.Label{Ident: parse.Ident{Name: qualifier[0], Location: location}}
	return []*catalog.Table{m.labelled(catalog.Tag, label.Name)}, m.checkLabel(label, catalog.Tag)
}

func propertyNames(e *element, tables []*catalog.Table) []string {
	names := []string{"vid"}
	if e.edge != nil {
		names = []string{"src", "dst", "rank"}
	}
	for _, def := range tables {
		for _, name := range def.ColumnNames(def.Live()) {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// property returns an element's property, or with no name what identifies it: a vertex's VID or an edge's _uuid.
func (m *match) property(e *element, names []string, location int32) (value *expr.Expr, err error) {
	qualifier, name := names[:max(len(names)-1, 0)], strings.Join(names[max(len(names)-1, 0):], "")
	tables, err := m.tablesOf(e, qualifier, location)
	switch {
	case err != nil:
		return nil, err
	case e.edge != nil && name == "":
		return e.edge.id, nil
	case e.edge != nil:
		value, err = m.edgeProperty(e.edge, name)
	case name == "" || name == "vid" && len(qualifier) == 0:
		return m.vidOf(e.vertex.id.Ref()), nil
	case name == partitionColumn && len(qualifier) == 0:
		return m.partitionOf(m.vidOf(e.vertex.id.Ref())), nil
	case name == "_uuid" && len(qualifier) == 0:
		value, err = m.vertexProperty(e.vertex, append(tables, m.readable([]*catalog.Table{m.Catalog.TaglessVertices()})...), name)
		value = cmp.Or(value, expr.NewConstant(types.Int8, types.Null)) // the role may see no vertex at all
	default:
		value, err = m.vertexProperty(e.vertex, tables, name)
	}
	if value == nil && err == nil {
		err = suggestNearest(sqlerr.New(sqlerr.UndefinedColumn, `property "%s" does not exist`, name), name, propertyNames(e, tables))
	}
	return value, sqlerr.Locate(err, location)
}

// patternCall binds the functions that exist only within GRAPH_TABLE, and
// aggregates over the variables of a quantified term. It returns nil for any other call.
func (b *binder) patternCall(n *parse.FuncCall, name string, s *scope) (*expr.Expr, error) {
	m := s.pattern
	if name == "matchnum" && len(n.Args) == 0 && m != nil {
		if !m.isInColumns {
			return nil, sqlerr.New(sqlerr.SyntaxError, "matchnum() can only be used in COLUMNS").At(n.Location)
		}
		if m.number == nil {
			m.number = &expr.Column{Name: name, Type: types.Int8, Mod: types.NoMod}
		}
		return m.number.Ref(), nil
	}
	if get := elementFunctions[name]; get != nil && len(n.Args) == 1 && len(n.Args[0].GetColumnRef().GetFields()) == 1 {
		if use := s.variable(n.Args[0].GetColumnRef()); use != nil {
			return use.read(func(m *match, e *element) (*expr.Expr, error) {
				if value := get(m, e); value != nil {
					return value, nil
				}
				return nil, sqlerr.New(sqlerr.WrongObjectType, `%s cannot be applied to "%s"`, name, use.Name).At(use.Location)
			})
		}
	}
	if overloads := builtin.Functions(name); m == nil || m.step != nil || len(overloads) == 0 || overloads[0].NewAccumulator == nil {
		return nil, nil
	}
	// Binding the arguments shows whose steps they are about.
	m.isInAggregate, m.wantedGroup = true, nil
	_, err := b.exprs(n.Args, s)
	if m.isInAggregate = false; m.wantedGroup == nil {
		return nil, err
	}
	return m.wantedGroup.fold(n)
}

// elementFunctions gives nil for the wrong kind of element.
var elementFunctions = map[string]func(m *match, e *element) *expr.Expr{
	"path_length": ofPath(func(p *patternPath) *expr.Expr { return p.length() }),
	"vertices":    ofPath(func(p *patternPath) *expr.Expr { return p.vertices() }),
	"edges":       ofPath(func(p *patternPath) *expr.Expr { return p.edges() }),
	"path_cost":   ofPath(func(p *patternPath) *expr.Expr { return p.cost() }),
	"element_number": func(m *match, e *element) *expr.Expr {
		if m.step != nil { // it is numbered within its step, and not within its path
			return nil
		}
		return e.number
	},
	"labels": func(m *match, e *element) *expr.Expr {
		switch {
		case e.vertex != nil:
			return m.vertexLabels(e.vertex)
		case e.edge != nil:
			return e.edge.labels()
		}
		return nil
	},
}

func ofPath(get func(*patternPath) *expr.Expr) func(*match, *element) *expr.Expr {
	return func(_ *match, e *element) *expr.Expr {
		if e.path == nil {
			return nil
		}
		return get(e.path)
	}
}
