package importer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/source"
	"github.com/edgewire-db/edgewire/engine/types"
)

// role is what a column of a file is for. A key's is the name of its column.
type role string

const (
	property    role = ""
	vidRole     role = "vid"
	srcRole     role = "src"
	dstRole     role = "dst"
	rankRole    role = "rank"
	labelRole   role = "label"
	ignoredRole role = "ignored"
)

func (r role) isVID() bool { return r == vidRole || r == srcRole || r == dstRole }

var keyRoles = map[client.Kind][]role{client.Tag: {vidRole}, client.Edge: {srcRole, dstRole, rankRole}}

// The usual names of keys, the likeliest first.
var (
	vidNames = []string{"vid", "id"}
	srcNames = []string{"src", "source", "from"}
	dstNames = []string{"dst", "target", "to"}
)

// input is a file, and what its columns mean.
type input struct {
	*source.Table
	kind client.Kind
	// name is the table for rows without a label.
	name   string
	fields []*field
	label  *field
	// graphFormat is Gremlin or Neo4j, if the header is theirs.
	graphFormat string
	remarks     []string

	// What a survey found.
	isSurveyed  bool
	rows        int64
	tables      []*usage
	conventions cell.Conventions
}

// field is a column of a file, in one role.
type field struct {
	place int
	// header is as the file has it, bare without a graph format's marks, and name as a new column gets it.
	header, bare, name string
	role               role
	// declared is an SQL type, unless that is left to inference.
	declared string
	// isMoment says that it is a date or a timestamp, whichever the values are.
	isMoment      bool
	listSeparator string
	group         string
	profile       cell.Profile
}

// fold gives the name that SQL without quotes would reach.
func fold(name string) string {
	return types.ClipName(strings.ToLower(norm.NFC.String(strings.TrimSpace(strings.ReplaceAll(name, "\u00a0", " ")))))
}

func (j *job) newInput(ctx context.Context, file *source.File) (_ *input, err error) {
	in := &input{kind: j.Kind, name: j.Name}
	existing := findTable(j.catalog.Tables, j.Kind, cmp.Or(j.Name, file.Stem))
	if existing != nil && (j.Kind == "" || j.Kind == client.Plain) {
		in.kind = existing.Kind
	}
	names := slices.Concat(vidNames, srcNames, dstNames, []string{fold(j.VID), fold(j.Src), fold(j.Dst)})
	in.Table, err = file.Table(ctx, source.Expectation{
		IsName: func(name string) bool {
			return slices.Contains(names, fold(name)) || isGraphKey(name) || existing != nil && findColumn(existing, name) != nil
		},
		IsEdges: in.kind == client.Edge, MayLackHeader: in.kind == client.Edge || in.kind == client.Tag || existing != nil,
	})
	if err != nil {
		return nil, err
	}
	for i, c := range in.Columns {
		bare := cmp.Or(c.Name, fmt.Sprint("column", i+1))
		in.fields = append(in.fields, &field{place: i, header: c.Name, bare: bare, name: fold(bare), declared: c.Type})
	}
	if slices.ContainsFunc(in.fields, func(f *field) bool { return isGraphKey(f.header) }) {
		err = in.readGraphHeader(j.Kind)
	} else if in.IsHeaderless {
		in.nameByPosition(existing, j.Options)
	}
	if err == nil {
		err = in.applyFlags(j.Options)
	}
	if err == nil {
		err = in.findKeys()
	}
	if in.name = cmp.Or(in.name, file.Stem); err == nil && in.name == "" && in.label == nil {
		err = errors.New("name its table with --tag, --edge or --table")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	in.makeNamesDistinct()
	return in, nil
}

func (in *input) find(name string) *field {
	for _, matches := range []func(*field) bool{
		func(f *field) bool { return f.header == name },
		func(f *field) bool { return fold(f.header) == fold(name) || fold(f.bare) == fold(name) },
	} {
		if at := slices.IndexFunc(in.fields, matches); at >= 0 {
			return in.fields[at]
		}
	}
	return nil
}

func (in *input) with(r role) *field {
	if at := slices.IndexFunc(in.fields, func(f *field) bool { return f.role == r }); at >= 0 {
		return in.fields[at]
	}
	return nil
}

// nameByPosition takes the names of a table's columns. Ranks may be left out.
func (in *input) nameByPosition(existing *client.Table, flags *Options) {
	var names []string
	if existing != nil {
		columns := slices.DeleteFunc(slices.Clone(existing.Columns), func(c *client.Column) bool { return c.IsGenerated })
		for _, c := range columns {
			if in.kind != client.Edge || c.Name != string(rankRole) || len(in.fields) >= len(columns) {
				names = append(names, c.Name)
			}
		}
	} else if flags.VID+flags.Src+flags.Dst == "" {
		names = map[client.Kind][]string{client.Tag: {"vid"}, client.Edge: {"src", "dst"}}[in.kind]
	}
	for i, name := range names[:min(len(names), len(in.fields))] {
		in.fields[i].bare, in.fields[i].name, in.Columns[i].Name = name, name, name
	}
}

func (in *input) applyFlags(flags *Options) error {
	for _, f := range in.fields {
		if all, has := flags.Types[""]; has && f.role == property {
			f.declared = all
		}
	}
	for name, sqlType := range flags.Types {
		if f := in.find(name); f != nil && name != "" {
			f.declared = sqlType
		}
	}
	for _, name := range flags.Ignored {
		if f := in.find(name); f != nil {
			f.role = ignoredRole
		}
	}
	if in.label = in.with(labelRole); in.kind == "" && in.find(flags.Src) != nil && flags.Src != "" {
		in.kind = client.Edge
	} else if in.kind == "" && in.find(flags.VID) != nil && flags.VID != "" {
		in.kind = client.Tag
	}
	for _, key := range []struct {
		role role
		name string
	}{{vidRole, flags.VID}, {srcRole, flags.Src}, {dstRole, flags.Dst}, {rankRole, flags.Rank}} {
		f := in.find(key.name)
		if key.name == "" || in.kind != "" && !slices.Contains(keyRoles[in.kind], key.role) {
			continue
		}
		if f == nil && in.kind == "" && flags.VID != "" && flags.Src+flags.Dst+flags.Rank != "" {
			continue // the flag may be for another file
		}
		if f == nil {
			return fmt.Errorf("--%s names the column %q, but the columns are %s", key.role, key.name, in.listColumns())
		}
		if earlier := in.with(key.role); earlier != nil {
			earlier.role = ignoredRole
		}
		if f.role != property && f.role != ignoredRole {
			return fmt.Errorf("the column %q cannot be both %s and %s", key.name, f.role, key.role)
		}
		f.role = key.role
	}
	return nil
}

func (in *input) listColumns() string {
	names := make([]string, len(in.Columns))
	for i, c := range in.Columns {
		names[i] = source.Show(c.Name)
	}
	return strings.Join(names, ", ")
}

// usual returns the field that has a role, or else the first that has one of the role's usual names.
func (in *input) usual(r role, names ...string) *field {
	if f := in.with(r); f != nil || in.graphFormat != "" {
		return f
	}
	for _, name := range names {
		if f := in.find(name); f != nil && f.role == property {
			return f
		}
	}
	return nil
}

// findKeys settles the kind of table and the key columns.
func (in *input) findKeys() error {
	keys := map[role]*field{
		vidRole: in.usual(vidRole, vidNames...), srcRole: in.usual(srcRole, srcNames...), dstRole: in.usual(dstRole, dstNames...), rankRole: in.usual(rankRole, "rank"),
	}
	// Names that belong together come first: beside from and to, source is a property.
	for i := range slices.Backward(srcNames) {
		if src, dst := in.usual(srcRole, srcNames[i]), in.usual(dstRole, dstNames[i]); src != nil && dst != nil {
			keys[srcRole], keys[dstRole] = src, dst
		}
	}
	switch {
	case in.kind != "":
	case keys[srcRole] != nil && keys[dstRole] != nil && in.find("vid") == nil:
		in.kind = client.Edge
	case keys[vidRole] != nil:
		in.kind = client.Tag
	default:
		in.kind = client.Plain
	}
	for _, r := range keyRoles[in.kind] {
		if f := keys[r]; f != nil {
			f.role, f.name = r, string(r)
		} else if r != rankRole {
			hint := ""
			if in.Format == source.CSV && !in.IsHeaderless {
				hint = ", or use --no-header if those are data"
			}
			return fmt.Errorf("none of the columns %s is known as the %s; name it with --%s%s", in.listColumns(), r, r, hint)
		}
	}
	return nil
}

// makeNamesDistinct renames a property whose name a key, a hidden column or an earlier property has.
func (in *input) makeNamesDistinct() {
	taken := map[string]bool{}
	for _, r := range keyRoles[in.kind] {
		taken[string(r)], taken["_uuid"], taken["_partition"] = true, true, true
	}
	for _, f := range in.fields {
		if f.role != property {
			continue
		}
		name := f.name
		for n := 2; taken[f.name]; n++ {
			const roomForNumber = "_1600"
			f.name = fmt.Sprintf("%s_%d", strings.TrimPrefix(types.ClipName(roomForNumber+name), roomForNumber), n)
		}
		if taken[f.name] = true; f.name != name {
			in.remarks = append(in.remarks, fmt.Sprintf("The name %s is taken, so column %d is %s.", client.Readable(name), f.place+1, client.Readable(f.name)))
		}
	}
}

// findTable looks a name up as it is spelled, and then in lower case. It may be a label, or have a schema.
func findTable(tables []*client.Table, kind client.Kind, name string) *client.Table {
	for _, matches := range []func(t *client.Table, name string) bool{
		func(t *client.Table, name string) bool { return t.Kind == kind && t.Label == name && name != "" },
		func(t *client.Table, name string) bool {
			return t.IsVisible && t.Name == name || t.Schema+"."+t.Name == name
		},
	} {
		for _, spelling := range []string{name, fold(name)} {
			if at := slices.IndexFunc(tables, func(t *client.Table) bool { return matches(t, spelling) }); at >= 0 {
				return tables[at]
			}
		}
	}
	return nil
}

func findColumn(t *client.Table, name string) *client.Column {
	if c := cmp.Or(t.Column(name), t.Column(fold(name))); c != nil {
		return c
	}
	if at := slices.IndexFunc(t.Columns, func(c *client.Column) bool { return fold(c.Name) == fold(name) }); at >= 0 {
		return t.Columns[at]
	}
	return nil
}
