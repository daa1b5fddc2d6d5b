package plan

import (
	"fmt"
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
)

// RowRef is the place of a hidden column that holds each row's store.Ref.
const RowRef = catalog.RowID - 1

// Scan reads a table. Its columns have the stored types, so ends are dense ids.
type Scan struct {
	Estimate
	leaf
	Table *catalog.Table
	Alias string
	Cols  []*expr.Column
	// Places holds each column's place in the table, catalog.RowID or RowRef.
	Places []int
	// Bounds are tested on the stored values, before any column is read.
	Bounds []Bound
	Filter *expr.Expr
}

// Bound compares the column at a place with a value that is the same for all rows.
type Bound struct {
	Place int
	Op    expr.Op
	Value *expr.Expr
}

// Columns implements Node.
func (n *Scan) Columns() []*expr.Column { return n.Cols }

// Exprs implements Node.
func (n *Scan) Exprs() []**expr.Expr { return append(boundExprs(n.Bounds), &n.Filter) }

func boundExprs(bounds []Bound) (exprs []**expr.Expr) {
	for i := range bounds {
		exprs = append(exprs, &bounds[i].Value)
	}
	return exprs
}

// Place returns the place that a column is read from, if it is one of the scan's.
func (n *Scan) Place(c *expr.Column) (int, bool) {
	if i := slices.Index(n.Cols, c); i >= 0 {
		return n.Places[i], true
	}
	return 0, false
}

// Read adds the column at a place of the table, and returns its value in its declared type.
func (n *Scan) Read(place int) *expr.Expr {
	declared := &n.Table.Columns[place]
	column := &expr.Column{Name: n.Alias + "." + declared.Name, Type: n.Table.StoredType(place), Mod: declared.Mod}
	if n.Cols, n.Places = append(n.Cols, column), append(n.Places, place); column.Type == declared.Type {
		return column.Ref()
	}
	vid := expr.New(expr.VID, declared.Type, column.Ref())
	vid.Mod = declared.Mod
	return vid
}

// At returns the column that is read from a place, or nil.
func (n *Scan) At(place int) *expr.Column {
	if i := slices.Index(n.Places, place); i >= 0 {
		return n.Cols[i]
	}
	return nil
}

func (n *Scan) describe(d *description) {
	d.title = "Scan " + n.name()
	d.condition("Filter", expr.Conjunction(append(n.boundConditions(n.Bounds), n.Filter.Conjuncts()...)))
}

func (n *Scan) name() string {
	if n.Alias == n.Table.Name {
		return n.Alias
	}
	return n.Table.Name + " " + n.Alias
}

func (n *Scan) boundConditions(bounds []Bound) (conditions []*expr.Expr) {
	for _, bound := range bounds {
		column := &expr.Column{Name: n.Alias + "._uuid"}
		if bound.Place >= 0 {
			column.Name = n.Alias + "." + n.Table.Columns[bound.Place].Name
		}
		conditions = append(conditions, expr.NewTest(bound.Op, column.Ref(), bound.Value))
	}
	return conditions
}

// Values gives listed rows.
type Values struct {
	Estimate
	leaf
	Cols []*expr.Column
	Rows [][]*expr.Expr
}

// OneRow returns the input of a SELECT without FROM.
func OneRow() *Values { return &Values{Rows: [][]*expr.Expr{nil}} }

// IsOneRow reports whether a node is what OneRow returns.
func IsOneRow(node Node) bool {
	values, ok := node.(*Values)
	return ok && len(values.Rows) == 1 && len(values.Cols) == 0
}

// Columns implements Node.
func (n *Values) Columns() []*expr.Column { return n.Cols }

// Exprs implements Node.
func (n *Values) Exprs() []**expr.Expr { return pointersTo(n.Rows...) }

func (n *Values) describe(d *description) { d.title = "Values" }

// FunctionScan gives the rows of a set function, or the one row of any other expression.
type FunctionScan struct {
	Estimate
	leaf
	Call *expr.Expr
	// Cols ends with the row's number, from 1, if Ordinality is set.
	Cols       []*expr.Column
	Ordinality bool
}

// Columns implements Node.
func (n *FunctionScan) Columns() []*expr.Column { return n.Cols }

// Exprs implements Node.
func (n *FunctionScan) Exprs() []**expr.Expr { return []**expr.Expr{&n.Call} }

func (n *FunctionScan) describe(d *description) { d.title = fmt.Sprint("Function Scan ", n.Call) }

// Feed gives the rows that a node above it supplies: the last round of a
// Recursive, or the probes of a Join. If none does, they come from the client.
type Feed struct {
	Estimate
	leaf
	Name string
	Cols []*expr.Column
	// Leads says that it has few rows, and often, so that joins must start from it.
	Leads bool
}

// Columns implements Node.
func (n *Feed) Columns() []*expr.Column { return n.Cols }

// Exprs implements Node.
func (n *Feed) Exprs() []**expr.Expr { return nil }

func (n *Feed) describe(d *description) { d.title = n.Name }

// CTE is a query with no free columns that runs at most once, however many scans read it.
type CTE struct {
	Name string
	Body *Project
	// Materialized forbids merging it into the query that reads it.
	Materialized bool
}

// CTEScan reads a CTE, under columns of its own.
type CTEScan struct {
	Estimate
	leaf
	CTE  *CTE
	Cols []*expr.Column
}

// Columns implements Node.
func (n *CTEScan) Columns() []*expr.Column { return n.Cols }

// Exprs implements Node.
func (n *CTEScan) Exprs() []**expr.Expr { return nil }

func (n *CTEScan) describe(d *description) { d.title = "CTE Scan " + n.CTE.Name }
