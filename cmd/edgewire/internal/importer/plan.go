package importer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/source"
)

// plan says which tables to create, and which columns of the files go where.
type plan struct {
	// tables holds the space's and the new ones.
	tables  []*client.Table
	targets []*target
	routes  []*route
	vidType string
}

// target is a table that gets rows.
type target struct {
	*client.Table
	isNew bool
	tally
}

// tally counts what became of rows.
type tally struct{ loaded, skipped, addedVertices int64 }

// route is the way of some of a file's rows into one table.
type route struct {
	in       *input
	usage    *usage
	target   *target
	bindings []*binding
	conflict Conflict
}

// binding is the way of a field into a column.
type binding struct {
	*field
	cell.Converter
	column *client.Column
	prefix string
}

// mayNumberEdges reports whether edges that repeat are meant as parallel ones without a flag saying so.
// That holds in the graph formats, but not for a table that may have had the same file before.
func (r *route) mayNumberEdges() bool {
	return r.conflict == "" && r.target.isNew && r.in.kind == client.Edge && (r.in.graphFormat != "" || r.in.IsEdgeList) && r.in.with(rankRole) == nil
}

func (p *plan) routesOf(in *input) []*route {
	return slices.DeleteFunc(slices.Clone(p.routes), func(r *route) bool { return r.in != in })
}

func (j *job) plan() (*plan, error) {
	p := &plan{tables: slices.Clone(j.catalog.Tables), vidType: j.vidType()}
	for _, in := range j.inputs {
		for _, u := range in.tables {
			r, err := p.newRoute(in, u)
			if err == nil {
				err = j.chooseConflict(r)
			}
			if err != nil {
				return nil, fmt.Errorf("%s: %w", in.Name, err)
			}
			p.routes = append(p.routes, r)
		}
	}
	if err := p.inferTypes(); err != nil {
		return nil, err
	}
	for _, r := range p.routes {
		for _, b := range r.bindings {
			if err := j.chooseConverter(r, b); err != nil {
				return nil, err
			}
		}
	}
	return p, nil
}

// vidType is the space's, or else bigint if every key of every file is an integer.
func (j *job) vidType() string {
	if fixed := j.catalog.Options.VIDColumnType(); fixed != "" {
		return fixed
	}
	for _, in := range j.inputs {
		for _, f := range in.fields {
			if f.role.isVID() && (j.prefixed[f.group] || !f.profile.FitsIntegerKey() || f.declared != "" && cell.KindOf(f.declared) == cell.Text) {
				return "text"
			}
		}
	}
	return "bigint"
}

func (p *plan) target(kind client.Kind, name string, isLabel bool) (*target, error) {
	table := findTable(p.tables, kind, name)
	if table != nil && table.Kind != kind && (!isLabel || kind == client.Plain) {
		return nil, fmt.Errorf("its rows are for a %s, but %s exists; choose another name with --%s", strings.Replace(string(kind), "edge", "type of edge", 1), table, kind)
	}
	if table != nil && table.Kind == kind {
		if at := slices.IndexFunc(p.targets, func(t *target) bool { return t.Table == table }); at >= 0 {
			return p.targets[at], nil
		}
		p.targets = append(p.targets, &target{Table: table})
		return p.targets[len(p.targets)-1], nil
	}
	t := &target{Table: &client.Table{Name: fold(name), Kind: kind, IsVisible: true}, isNew: true}
	if schema, rest, found := strings.Cut(t.Name, "."); found && !isLabel && slices.ContainsFunc(p.tables, func(t *client.Table) bool { return t.Schema == schema }) {
		t.Schema, t.Name = schema, rest
	}
	if kind != client.Plain {
		t.Label = t.Name
	}
	if table != nil { // a tag and an edge type may share a label, but not a name
		t.Name = fold(string(kind) + "_" + t.Name)
	}
	for _, r := range keyRoles[kind] {
		t.Key, t.Columns = append(t.Key, string(r)), append(t.Columns, &client.Column{Name: string(r), Type: p.vidType, NotNull: true})
	}
	if rank := t.Column(string(rankRole)); rank != nil {
		rank.Type = "bigint"
	}
	p.tables, p.targets = append(p.tables, t.Table), append(p.targets, t)
	return t, nil
}

func (p *plan) newRoute(in *input, u *usage) (*route, error) {
	t, err := p.target(in.kind, u.name, in.graphFormat != "")
	if err != nil {
		return nil, err
	}
	r := &route{in: in, usage: u, target: t}
	isTaken := func(c *client.Column) bool {
		return slices.ContainsFunc(r.bindings, func(b *binding) bool { return b.column == c })
	}
	for _, f := range in.fields {
		column := t.Column(f.name)
		switch {
		case f.role == labelRole || f.role == ignoredRole || f.role == property && in.label != nil && !u.isUsed[f.place]:
			continue
		case f.role != property:
		case t.isNew && column == nil:
			column = &client.Column{Name: f.name}
			t.Columns = append(t.Columns, column)
		case !t.isNew:
			if named := findColumn(t.Table, f.bare); named != nil && !isTaken(named) && !slices.Contains(keyRoles[t.Kind], role(named.Name)) {
				column = named
			}
		}
		switch {
		case column == nil && in.with(vidRole) != nil && in.with(vidRole).place == f.place:
		case column == nil || isTaken(column):
			return nil, fmt.Errorf("%s has no column for %s; add one, or leave it out with --ignore %s", t, source.Show(f.header), client.Readable(f.header))
		case !column.IsGenerated:
			r.bindings = append(r.bindings, &binding{field: f, column: column})
		}
	}
	if len(r.bindings) == 0 {
		return nil, errors.New("no column is left to load")
	}
	return r, nil
}

func (j *job) chooseConflict(r *route) error {
	switch r.conflict = j.OnConflict; {
	case r.conflict == Rank && r.in.kind != client.Edge:
		r.conflict = Fail
	case r.conflict == Rank && r.in.with(rankRole) != nil:
		return errors.New("it has ranks of its own, so --on-conflict rank needs --ignore for that column")
	case r.conflict == Update && len(r.target.Key) == 0:
		return fmt.Errorf("--on-conflict update needs a primary key, which %s does not have", r.target)
	case r.conflict == Update:
		for _, key := range r.target.Key {
			if !slices.ContainsFunc(r.bindings, func(b *binding) bool { return b.column.Name == key }) && (r.in.kind != client.Edge || key != string(rankRole)) {
				return fmt.Errorf("--on-conflict update needs the key column %s", client.Readable(key))
			}
		}
	case j.numbersEdges && r.mayNumberEdges():
		r.conflict = Rank
	}
	return nil
}

// inferTypes gives each new column the narrowest type that fits all the fields that go into it.
func (p *plan) inferTypes() error {
	fitting, declared := map[*client.Column]cell.Kinds{}, map[*client.Column][]string{}
	for _, r := range p.routes {
		for _, b := range r.bindings {
			if b.column.Type != "" {
				continue
			}
			if _, isSeen := fitting[b.column]; !isSeen {
				fitting[b.column] = cell.AnyKind
			}
			kinds, err := b.profile.Kinds(&r.in.conventions)
			if declared[b.column] = append(declared[b.column], b.declared); b.declared != "" {
				kinds = cell.KindOf(b.declared).AndWider()
			} else if err != nil {
				return r.in.ambiguous(b.field, err, fmt.Sprintf(", or keep it as it is with --type %s=text", client.Readable(b.name)))
			} else if b.isMoment && !kinds.Has(cell.Timestamptz) {
				kinds = cell.Timestamptz.AndWider()
			}
			fitting[b.column] &= kinds
		}
	}
	for _, r := range p.routes {
		for _, b := range r.bindings {
			if kinds, isNew := fitting[b.column]; isNew {
				b.Kind, b.IsInferred = kinds.First(), b.declared == "" && !b.isMoment
				if b.column.Type = b.Kind.SQL(); len(slices.Compact(slices.Clone(declared[b.column]))) == 1 {
					b.column.Type = cmp.Or(b.declared, b.column.Type)
				}
			}
		}
	}
	return nil
}

func (in *input) ambiguous(f *field, err error, otherwise string) error {
	var cause *cell.AmbiguityError
	errors.As(err, &cause)
	return &source.LineError{File: in.File, Line: cause.Line, Column: f.header, Err: fmt.Errorf("%w%s", err, otherwise)}
}

func (j *job) chooseConverter(r *route, b *binding) (err error) {
	if !b.IsInferred {
		b.Kind = cell.KindOf(b.column.Type)
	}
	if b.ListSeparator = b.listSeparator; b.role.isVID() {
		b.IsVID, b.IsInferred = true, j.catalog.Options.VIDType == ""
		if j.prefixed[b.group] {
			b.prefix = b.group + groupSeparator
		}
		return nil
	}
	if r.in.Columns[b.place].Type != "" && cell.KindOf(r.in.Columns[b.place].Type) != cell.Text {
		b.Style = cell.Point
	} else if b.Style, err = b.profile.Style(b.Kind, &r.in.conventions); err != nil {
		return r.in.ambiguous(b.field, err, "")
	}
	return nil
}

// definitions creates the new tables. It uses the long form, since the first key column fixes a space's VID type.
func (p *plan) definitions() (statements []string) {
	for _, t := range p.targets {
		if !t.isNew {
			continue
		}
		var columns []string
		for _, c := range t.Columns {
			if columns = append(columns, client.Name(c.Name)+" "+c.Type); t.Kind == client.Edge && c.Name == string(rankRole) {
				columns[len(columns)-1] += " DEFAULT 0"
			}
		}
		statements = append(statements, "CREATE TABLE "+t.SQL()+" ("+strings.Join(columns, ", ")+")"+t.Storage())
	}
	return statements
}
