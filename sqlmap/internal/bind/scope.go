package bind

import (
	"cmp"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// attribute is a column as SQL names it. Its value may be more than a plan's
// column: the VID of a dense id, or the COALESCE of a FULL JOIN's USING.
type attribute struct {
	name  string
	value *expr.Expr
	// hidden keeps it out of *.
	hidden bool
	table  types.OID
	number int16
}

// rowSource is a plan and the columns that SQL sees in it.
type rowSource struct {
	node    plan.Node
	columns []attribute
	// relations lists what may qualify a column.
	relations []*relation
}

// relation is a named item of a FROM clause.
type relation struct {
	name    string
	columns []attribute
	// node is the plan of its rows, which FOR UPDATE locks. It is nil for a WITH query.
	node plan.Node
	// scan is set if the relation is a table, and schema too if it has no alias.
	scan   *plan.Scan
	schema string
	// witness is set if an outer join may leave the relation without a row. It is NULL just then.
	witness *expr.Expr
	// whole, if not nil, is what its name stands for in place of a record: the result of a scalar function.
	whole *expr.Expr
}

func (r *rowSource) values() []*expr.Expr {
	values := make([]*expr.Expr, len(r.columns))
	for i, column := range r.columns {
		values[i] = column.value
	}
	return values
}

func (r *rowSource) project() *plan.Project { return plan.NewProject(r.node, r.values()...) }

// over returns the same names for the columns of another node, which line up with them.
func (r *rowSource) over(node plan.Node) *rowSource {
	result := &rowSource{node: node}
	for i, column := range node.Columns() {
		result.columns = append(result.columns, attribute{name: r.columns[i].name, value: column.Ref()})
	}
	return result
}

// newColumns returns a fresh plan column for each attribute.
func (r *rowSource) newColumns() []*expr.Column {
	columns := make([]*expr.Column, len(r.columns))
	for i, column := range r.columns {
		columns[i] = expr.NewColumn(column.name, column.value)
	}
	return columns
}

// scope is the names that an expression can see: those of one query level, then of the levels around it.
type scope struct {
	parent *scope
	from   *rowSource // nil if the level has only CTEs
	ctes   []*cte
	// clause names the part of the query being bound, if it allows no aggregates.
	clause   string
	grouping *grouping
	// pattern has the variables of a level that is within GRAPH_TABLE.
	pattern *match
	// windows is nil outside the select list and what is bound with it.
	windows *windows
	// isOnlyRow marks the VALUES of an INSERT if it has one row, which may call set functions.
	isOnlyRow bool
	// inExpression marks the level of a subquery within an expression.
	inExpression bool
	// offLimits marks the left side of a RIGHT or FULL join, which the right side sees but must not read.
	offLimits bool
}

// in returns the scope for a clause that allows no aggregates.
func (s *scope) in(clause string) *scope {
	restricted := *s
	restricted.clause = clause
	return &restricted
}

// place names the part of the query being bound, given that it allows no window or set function.
func (s *scope) place() string { return cmp.Or(s.clause, "HAVING") }

func findAttribute(columns []attribute, name string, location int32) (*attribute, error) {
	var found *attribute
	for i := range columns {
		if columns[i].name != name {
			continue
		}
		if found != nil {
			return nil, sqlerr.New(sqlerr.AmbiguousColumn, `column reference "%s" is ambiguous`, name).At(location)
		}
		found = &columns[i]
	}
	return found, nil
}

// column finds an unqualified name at the innermost level that has it.
func (s *scope) column(name string, location int32) (*attribute, error) {
	for ; s != nil; s = s.parent {
		if s.from != nil {
			if found, err := findAttribute(s.from.columns, name, location); found != nil && s.offLimits {
				owner := slices.IndexFunc(s.from.relations, func(r *relation) bool {
					return slices.ContainsFunc(r.columns, func(a attribute) bool { return a.name == name })
				})
				return nil, errOffLimits(s.from.relations[max(owner, 0)], location)
			} else if found != nil || err != nil {
				return found, err
			}
			if found := ctidOf(name, s.from.relations...); found != nil {
				return found, nil
			}
		}
	}
	return nil, nil
}

func errOffLimits(r *relation, location int32) error {
	return sqlerr.New(sqlerr.InvalidColumnReference, `invalid reference to FROM-clause entry for table "%s"`, r.name).
		WithDetail("The combining JOIN type must be INNER or LEFT for a LATERAL reference.").At(location)
}

func (s *scope) findRelation(name Relation) (*relation, error) {
	for ; s != nil; s = s.parent {
		if s.from == nil {
			continue
		}
		var found *relation
		for _, r := range s.from.relations {
			if r.name != name.Name || name.Schema != "" && r.schema != name.Schema {
				continue
			}
			if found != nil {
				return nil, sqlerr.New(sqlerr.AmbiguousAlias, `table reference "%s" is ambiguous`, name.Name).At(name.Location)
			}
			found = r
		}
		if found != nil && s.offLimits {
			return nil, errOffLimits(found, name.Location)
		} else if found != nil {
			return found, nil
		}
	}
	return nil, nil
}

func (b *binder) qualifier(s *scope, parts []*parse.Node, location int32) (*relation, error) {
	name, err := RelationFrom(parse.Names(parts), location)
	if err != nil {
		return nil, err
	}
	if _, err := b.schemas(name); err != nil {
		return nil, err
	}
	if found, err := s.findRelation(name); found != nil || err != nil {
		return found, err
	}
	for ; s != nil; s = s.parent {
		for i := 0; s.from != nil && i < len(s.from.relations); i++ {
			if r := s.from.relations[i]; r.scan != nil && r.scan.Table.Name == name.Name && r.name != name.Name {
				return nil, sqlerr.New(sqlerr.UndefinedTable, `invalid reference to FROM-clause entry for table "%s"`, name.Name).
					WithHint(`Perhaps you meant to reference the table alias "%s".`, r.name).At(location)
			}
		}
	}
	if at := slices.IndexFunc(b.entries, func(r *relation) bool { return r.name == name.Name || r.scan != nil && r.scan.Table.Name == name.Name }); at >= 0 {
		return nil, sqlerr.New(sqlerr.UndefinedTable, `invalid reference to FROM-clause entry for table "%s"`, name.Name).
			WithHint(`There is an entry for table "%s", but it cannot be referenced from this part of the query.`, b.entries[at].name).At(location)
	}
	return nil, sqlerr.New(sqlerr.UndefinedTable, `missing FROM-clause entry for table "%s"`, name.Name).At(location)
}

func visible(columns []attribute) []attribute {
	return slices.DeleteFunc(slices.Clone(columns), func(a attribute) bool { return a.hidden })
}

func isStar(n *parse.ColumnRef) bool { return n != nil && n.Fields[len(n.Fields)-1].GetAStar() != nil }

// star returns the columns that * or name.* stands for.
func (b *binder) star(n *parse.ColumnRef, s *scope) ([]attribute, error) {
	if use := s.variable(n); use != nil {
		return use.star(n)
	}
	if len(n.Fields) == 1 {
		if len(s.from.relations)+len(s.from.columns) == 0 {
			return nil, sqlerr.New(sqlerr.SyntaxError, "SELECT * with no tables specified is not valid").At(n.Location)
		}
		b.noteReads(s.from.columns...)
		return visible(s.from.columns), nil
	}
	r, err := b.qualifier(s, n.Fields[:len(n.Fields)-1], n.Location)
	if err != nil {
		return nil, err
	}
	b.noteReads(r.columns...)
	return visible(r.columns), nil
}

// attribute resolves a column reference. A relation's own name stands for its whole row.
func (b *binder) attribute(n *parse.ColumnRef, s *scope) (*attribute, error) {
	found, err := b.findReference(n, s)
	if err == nil {
		b.noteReads(*found)
	}
	return found, err
}

func (b *binder) findReference(n *parse.ColumnRef, s *scope) (*attribute, error) {
	if use := s.variable(n); use != nil {
		return use.attribute(n)
	}
	last := len(n.Fields) - 1
	name := n.Fields[last].GetString_().GetSval()
	if last == 0 {
		if found, err := s.column(name, n.Location); found != nil || err != nil {
			return found, err
		}
		r, err := s.findRelation(Relation{Name: name, Location: n.Location})
		if r == nil {
			return nil, cmp.Or(err, s.errNoColumn(`"`+name+`"`, name, n.Location))
		}
		return wholeRow(r), nil
	}
	r, err := b.qualifier(s, n.Fields[:last], n.Location)
	switch {
	case err != nil:
		return nil, err
	case isStar(n):
		return wholeRow(r), nil
	}
	found, err := findAttribute(r.columns, name, n.Location)
	if found == nil && err == nil {
		found = ctidOf(name, r)
	}
	if found == nil {
		err = cmp.Or(err, s.errNoColumn(r.name+"."+name, name, n.Location))
	}
	return found, err
}

func wholeRow(r *relation) *attribute {
	if r.whole != nil {
		return &attribute{name: r.name, value: r.whole}
	}
	row := makeRecord(visible(r.columns))
	if r.witness != nil {
		row = expr.New(expr.Case, row.Type, expr.NewTest(expr.IsNull, r.witness), expr.NewConstant(row.Type, types.Null), row)
	}
	return &attribute{name: r.name, value: row}
}

// errNoColumn has a hint if one or two columns are spelled nearly like the name.
func (s *scope) errNoColumn(written, name string, location int32) error {
	err := sqlerr.New(sqlerr.UndefinedColumn, "column %s does not exist", written).At(location)
	var candidates []string
	best := min(len(name)/2, 3)
	for ; s != nil; s = s.parent {
		for i := 0; s.from != nil && i < len(s.from.relations); i++ {
			for _, column := range s.from.relations[i].columns {
				distance := editDistance(name, column.name)
				if distance < best {
					best, candidates = distance, nil
				}
				if distance == best {
					candidates = append(candidates, s.from.relations[i].name+"."+column.name)
				}
			}
		}
	}
	if len(candidates) == 1 || len(candidates) == 2 {
		return err.WithHint(`Perhaps you meant to reference the column "%s".`, strings.Join(candidates, `" or the column "`))
	}
	return err
}

func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			diagonal, row[j+1] = row[j+1], min(row[j]+1, row[j+1]+1, diagonal+int(types.BoolInt(a[i] != b[j])))
		}
	}
	return row[len(b)]
}

// scanOf returns a scan of every column of a table, and the attributes that it gives.
func scanOf(def *catalog.Table, alias string) (*plan.Scan, []attribute) {
	scan := &plan.Scan{Table: def, Alias: alias}
	var attributes []attribute
	add := func(place int, declared catalog.Column) {
		column := &expr.Column{Name: alias + "." + declared.Name, Type: def.StoredType(place), Mod: declared.Mod}
		scan.Cols, scan.Places = append(scan.Cols, column), append(scan.Places, place)
		a := attribute{name: declared.Name, value: column.Ref(), hidden: place < 0}
		if column.Type == types.Vertex {
			a.value = expr.New(expr.VID, declared.Type, a.value)
			a.value.Mod = declared.Mod
		}
		if place >= 0 {
			a.table, a.number = def.OID, int16(place+1)
		}
		attributes = append(attributes, a)
	}
	for _, place := range def.Live() {
		add(place, def.Columns[place])
	}
	if def.Kind != catalog.Plain {
		add(catalog.RowID, catalog.Column{Name: "_uuid", Mod: types.NoMod})
	}
	return scan, attributes
}
