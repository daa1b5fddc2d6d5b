package ddl

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
)

var keyNames = map[catalog.Kind][]string{catalog.Tag: {"vid"}, catalog.Edge: {"src", "dst", "rank"}}

// hiddenNames are the columns that every tag and edge type has without declaring them.
var hiddenNames = []string{"_uuid", "_partition"}

// addGraphKey gives a new tag or edge type its key. Key columns that it does not declare come first.
func (c *Context) addGraphKey(def *catalog.Table) error {
	names := keyNames[def.Kind]
	for _, column := range def.Columns {
		if slices.Contains(hiddenNames, column.Name) || c.Statement.Graph.Noun != "" && slices.Contains(names, column.Name) {
			return errDuplicateColumn(column.Name).WithDetail("Every %s has that column already.", kindName(def.Kind))
		}
	}
	label := def.Names()[len(def.Names())-1]
	if other, taken := c.Catalog.Lookup(label).(*catalog.Table); taken {
		return sqlerr.New(sqlerr.DuplicateObject, `%s label "%s" already exists`, kindName(def.Kind), def.Label).WithDetail(`It belongs to table "%s".`, other.Name)
	}
	options, err := c.fixVIDType(def, names[:min(len(names), catalog.Rank)])
	if err != nil {
		return err
	}
	var implied []catalog.Column
	for _, name := range names {
		wanted := catalog.Column{Name: name, Type: options.VIDType, Mod: options.VIDMod(), NotNull: true}
		if name == "rank" {
			wanted.Type, wanted.Mod, wanted.Default = types.Int8, types.NoMod, "0"
		}
		place := def.Column(name)
		if place < 0 {
			implied = append(implied, wanted)
			continue
		}
		declared := &def.Columns[place]
		if declared.Type != wanted.Type || declared.Mod != wanted.Mod {
			return sqlerr.New(sqlerr.DatatypeMismatch, `column "%s" of %s "%s" must be of type %s, not %s`,
				name, kindName(def.Kind), def.Name, wanted.Type.Describe(wanted.Mod), declared.Type.Describe(declared.Mod))
		}
		declared.NotNull, declared.Default = true, cmp.Or(declared.Default, wanted.Default)
	}
	def.Columns = append(implied, def.Columns...)
	for _, name := range names {
		def.Key = append(def.Key, def.Column(name))
	}
	def.Indexes = []catalog.Index{{OID: c.Txn.NewOID(), Name: c.freeName(def, nil, "pkey"), Columns: def.Key, Unique: true, Primary: true}}
	return nil
}

func kindName(kind catalog.Kind) string {
	return [...]string{catalog.Plain: "table", catalog.Tag: "tag", catalog.Edge: "edge type"}[kind]
}

// fixVIDType returns the space's options, with a VID type taken from def's ends if it had none.
func (c *Context) fixVIDType(def *catalog.Table, ends []string) (*catalog.Options, error) {
	if c.Catalog.Options().VIDType != nil { // whoever changes the options must see every table
		return c.Catalog.Options(), c.Txn.Share(c.Context, c.Catalog.Options())
	}
	options, tagless := *c.Catalog.Options(), c.Catalog.TaglessVertices()
	options.VIDType = types.Int8
	if err := c.Txn.Own(c.Context, tagless); err != nil {
		return nil, err
	}
	// Tagless vertices that came before any table are integers.
	isFree := c.Txn.Snapshot().Table(tagless).Len() == 0
	if at := slices.IndexFunc(def.Columns, func(column catalog.Column) bool { return slices.Contains(ends, column.Name) }); at >= 0 && isFree {
		switch key := def.Columns[at]; {
		case key.Type == types.Varchar && key.Mod != types.NoMod && types.ModLength(key.Mod) <= store.MaxVIDBytes:
			options.VIDType, options.VIDBytes = types.Varchar, types.ModLength(key.Mod)
		case key.Type.Category == types.StringCategory:
			options.VIDType = types.Text
		}
	}
	return &options, c.alter(options.Changes(tagless.Access)...)
}
