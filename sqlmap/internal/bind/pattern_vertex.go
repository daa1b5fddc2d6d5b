package bind

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// patternVertex is a vertex of a pattern. Its labels become joins with the tags' tables.
type patternVertex struct {
	name string
	id   *expr.Column
	// labels is the conditions, joined by AND, of all terms that declare it.
	labels []*parse.Label
	rows   []*tagRow
	// isKnownToExist spares the test that keeps a dangling edge from matching.
	isKnownToExist bool
	isBound        bool
}

// tagRow is a vertex's row in one tag, which it need not have unless the row is required.
type tagRow struct {
	scan       *plan.Scan
	columns    []attribute
	isRequired bool
}

func (r *tagRow) vertex() *expr.Expr { return r.scan.At(r.scan.Table.Key[catalog.VID]).Ref() }

func (r *tagRow) isPresent() *expr.Expr { return not(expr.NewTest(expr.IsNull, r.vertex())) }

func (m *match) newVertex(name string) *patternVertex {
	m.relations++
	name = cmp.Or(name, fmt.Sprintf("v%d", len(m.vertices)+1))
	m.vertices = append(m.vertices, &patternVertex{name: name, id: &expr.Column{Name: name, Type: types.Vertex, Mod: types.NoMod}})
	return m.vertices[len(m.vertices)-1]
}

func (m *match) vidType() *types.Type { return cmp.Or(m.Catalog.Options().VIDType, types.Int8) }

func (m *match) vidOf(id *expr.Expr) *expr.Expr {
	vid := expr.New(expr.VID, m.vidType(), id)
	vid.Mod = m.Catalog.Options().VIDMod()
	return vid
}

func (v *patternVertex) owns(column *expr.Column) bool {
	return column == v.id || slices.ContainsFunc(v.rows, func(r *tagRow) bool { return slices.Contains(r.scan.Cols, column) })
}

func (v *patternVertex) row(tag *catalog.Table) *tagRow {
	if at := slices.IndexFunc(v.rows, func(r *tagRow) bool { return r.scan.Table == tag }); at >= 0 {
		return v.rows[at]
	}
	r := &tagRow{}
	r.scan, r.columns = scanOf(tag, v.name)
	v.rows = append(v.rows, r)
	return r
}

func (m *match) addLabel(v *patternVertex, label *parse.Label) error {
	if err := m.checkLabel(label, catalog.Tag); err != nil || label == nil {
		return err
	}
	for rest := []*parse.Label{label}; len(rest) > 0; rest = rest[1:] {
		switch next := rest[0]; next.Op {
		case '&':
			rest = slices.Insert(rest, 1, next.Args...)
		case 0:
			v.row(m.labelled(catalog.Tag, next.Name)).isRequired = true
			fallthrough
		default:
			v.labels = append(v.labels, next)
		}
	}
	return nil
}

// tagsOf lists the tags whose properties a vertex shows, in order of precedence:
// those that its labels name and then, if it need have none of those, the rest.
func (m *match) tagsOf(v *patternVertex) (tags []*catalog.Table, isOpen bool) {
	all := &parse.Label{Op: '&', Args: v.labels}
	for _, name := range wantedNames(nil, all, false) {
		tags = append(tags, m.labelled(catalog.Tag, name))
	}
	if isOpen = accepts(all, ""); isOpen {
		for _, tag := range m.readable(m.Catalog.Labelled(catalog.Tag)) {
			if accepts(all, tag.Label) && !slices.Contains(tags, tag) {
				tags = append(tags, tag)
			}
		}
	}
	return tags, isOpen
}

// vertexProperty returns a property from the first of some tags that the vertex has, or nil if none has such a column.
func (m *match) vertexProperty(v *patternVertex, tags []*catalog.Table, name string) (*expr.Expr, error) {
	var rows []*tagRow
	var values []*expr.Expr
	for _, tag := range tags {
		if tag.Column(name) < 0 && name != "_uuid" && name != partitionColumn {
			continue
		}
		r := v.row(tag)
		column, _ := findAttribute(m.withPartition(tag, r.columns), name, -1)
		if rows, values = append(rows, r), append(values, column.value); r.isRequired {
			break
		}
	}
	if len(values) == 0 {
		return nil, nil
	}
	values, err := m.unify(`property "`+name+`"`, values...)
	if err != nil {
		return nil, err
	} else if len(values) == 1 {
		return values[0], nil
	}
	choice := withCommonMod(expr.New(expr.Case, values[0].Type), values)
	for i, r := range rows[:len(rows)-1] {
		choice.Args = append(choice.Args, r.isPresent(), values[i])
	}
	choice.Args = append(choice.Args, values[len(rows)-1])
	return choice, nil
}

func (m *match) vertexLabels(v *patternVertex) *expr.Expr {
	absent := expr.NewConstant(types.Text, types.Null)
	list := expr.NewCall(builtin.MakeArray, types.Text.Array)
	for _, tag := range m.readable(m.Catalog.Labelled(catalog.Tag)) {
		list.Args = append(list.Args, expr.New(expr.Case, types.Text, v.row(tag).isPresent(), expr.NewConstant(types.Text, types.StrValue(tag.Label)), absent))
	}
	return m.apply("array_remove", list, absent)
}

// members returns the vertices of some tags, once for each tag.
func members(v *patternVertex, tags []*catalog.Table) plan.Node {
	union := &plan.Append{Cols: []*expr.Column{{Name: v.name, Type: types.Vertex, Mod: types.NoMod}}}
	for _, tag := range tags {
		r := tagRow{}
		r.scan, _ = scanOf(tag, tag.Name)
		union.Branches = append(union.Branches, plan.NewProject(r.scan, r.vertex()))
	}
	if len(tags) == 0 {
		return &plan.Values{Cols: union.Cols}
	}
	return union
}

// bindVertex gives a vertex its dense id, tests its labels and fetches its rows.
func (m *match) bindVertex(node plan.Node, v *patternVertex, id *expr.Expr) plan.Node {
	node, v.isBound = &plan.Compute{Input: node, Cols: []*expr.Column{v.id}, Values: []*expr.Expr{id}}, true
	among := func(kind plan.JoinKind, tags []*catalog.Table) {
		set := members(v, tags)
		node = plan.NewJoin(kind, node, set, equal(v.id.Ref(), set.Columns()[0].Ref()))
	}
	var tests []*expr.Expr
	for _, label := range v.labels {
		tags, isList := m.anyOf(label)
		if v.isKnownToExist = v.isKnownToExist || isList; label.Op == 0 {
			continue
		}
		if isList {
			among(plan.Semi, tags)
		} else if tags, isList = m.anyOf(label.Args[0]); isList && label.Op == '!' {
			among(plan.Anti, tags)
		} else {
			tests = append(tests, m.labelTest(v, label))
		}
	}
	if !v.isKnownToExist {
		among(plan.Semi, m.readable(m.Catalog.VertexTables()))
	}
	for _, r := range v.rows {
		switch condition := equal(r.vertex(), v.id.Ref()); {
		case r.vertex().Same(id): // it is where the id came from
		case r.isRequired:
			node = plan.NewJoin(plan.Inner, node, r.scan, condition)
		default:
			node = plan.NewJoin(plan.Left, node, r.scan, condition)
		}
	}
	return plan.Where(node, tests...)
}

// labelTest turns any label expression into a condition on the vertex's rows.
func (m *match) labelTest(v *patternVertex, label *parse.Label) *expr.Expr {
	if tags, isList := m.anyOf(label); isList {
		either := expr.NewTest(expr.Or, expr.False)
		for _, tag := range tags {
			either.Args = append(either.Args, v.row(tag).isPresent())
		}
		return either
	}
	test := expr.NewTest(map[byte]expr.Op{'!': expr.Not, '&': expr.And, '|': expr.Or}[label.Op])
	for _, arg := range label.Args {
		test.Args = append(test.Args, m.labelTest(v, arg))
	}
	return test
}

// ensureBound joins all vertices that could be v, unless an edge has led to it.
func (m *match) ensureBound(node plan.Node, v *patternVertex) plan.Node {
	if v.isBound {
		return node
	}
	v.isKnownToExist = true
	if at := slices.IndexFunc(v.rows, func(r *tagRow) bool { return r.isRequired }); at >= 0 {
		return m.bindVertex(innerJoin(node, v.rows[at].scan), v, v.rows[at].vertex())
	}
	tags, isOpen := m.tagsOf(v)
	if isOpen || slices.ContainsFunc(v.labels, mentionsAny) {
		tags = m.readable(m.Catalog.VertexTables())
	}
	all := members(v, tags)
	id := plan.Name(all.Columns()[0].Ref())
	return m.bindVertex(innerJoin(node, &plan.Aggregate{Input: all, Keys: []plan.Named{id}}), v, id.Column.Ref())
}

// mentionsAny reports whether an expression has a %, and so may tell a vertex with no tag from one with an unnamed tag.
func mentionsAny(label *parse.Label) bool {
	return label.Op == '%' || slices.ContainsFunc(label.Args, mentionsAny)
}
