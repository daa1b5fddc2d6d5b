package bind

import (
	"cmp"
	"errors"
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// storedText is the part of an Env that concerns the SQL texts of the catalog.
type storedText struct {
	isPortable bool
	// views lists those being bound, outermost first.
	views []*catalog.View
	// site is set for an expression on a table's row.
	site     *Site
	mentions *mentions
	// standalone is a view whose text is being written to do without its Sources.
	standalone *catalog.View
	// unseen is a table that only a qualified name finds.
	unseen types.OID
}

// mentions is what a text that is to be kept in the catalog refers to, and where.
// From it the text can be written again so that it means the same in any session, or after a RENAME.
type mentions struct {
	uses    []catalog.Use
	sources []catalog.Source
	spots   []spot
	// err says why the text cannot be kept.
	err error
}

// spot is a name or a literal in the text.
type spot struct {
	location int32
	// write spells it for another catalog and search path.
	write func(target *Env) string
}

func (m *mentions) use(oid types.OID, place int) {
	if use := (catalog.Use{OID: oid, Place: place}); oid >= catalog.FirstUserOID && !slices.Contains(m.uses, use) {
		m.uses = append(m.uses, use)
	}
}

func (m *mentions) add(location int32, write func(target *Env) string) {
	if location >= 0 {
		m.spots = append(m.spots, spot{location, write})
	}
}

// rewrite returns the text of a statement, with each spot written for a target.
func (m *mentions) rewrite(statement *parse.Statement, target *Env) string {
	edits := make([]parse.Edit, len(m.spots))
	for i, s := range m.spots {
		edits[i] = parse.Edit{Location: s.location, Text: s.write(target)}
	}
	return statement.Edited(edits)
}

// Portable returns the environment of the texts in a catalog: one with no search path, and the default style.
func (env *Env) Portable(c *catalog.Catalog) *Env {
	portable := &Env{Catalog: c, Space: env.Space, Roles: env.Roles, Style: types.DefaultStyle(), System: env.System, SystemByOID: env.SystemByOID, Procs: env.Procs}
	portable.Style.Names, portable.isPortable = portable, true
	return portable
}

// recording returns a binder that collects mentions.
func (env *Env) recording() *binder {
	recorder := *env
	recorder.mentions = &mentions{}
	return recorder.newBinder(Parameters{})
}

func (m *mentions) noteType(t *types.Type, location int32) {
	if m == nil || t.OID < catalog.FirstUserOID {
		return
	}
	oid := cmp.Or(t.Elem, t).OID
	m.use(oid, catalog.WholeObject)
	m.add(location, func(target *Env) string { return target.TypeName(target.Catalog.Type(oid), types.NoMod) })
}

// noteLiteral takes a literal that has been read. That of a date or a name means what it does now, for good.
func (b *binder) noteLiteral(t *types.Type, value types.Value, location int32) {
	m, element := b.mentions, cmp.Or(t.Elem, t)
	b.needs.usesRoles = b.needs.usesRoles || element == types.Regrole
	if m == nil || element.Category != types.DatetimeCategory && element.Category != types.EnumCategory && !slices.Contains(types.RegTypes, element) {
		return
	}
	m.noteType(t, -1)
	if oid := types.OID(value.Int); t == types.Regrole {
		m.err = sqlerr.New(sqlerr.FeatureNotSupported, "constant of the type regrole cannot be used here").At(location)
	} else if slices.Contains(types.RegTypes, t) {
		if def, _ := b.Catalog.IndexWithOID(oid); def != nil {
			m.err = sqlerr.Unsupported("keeping an expression that names an index").At(location)
		}
		if found := b.Catalog.Type(oid); t == types.Regtype && found != nil {
			m.noteType(found, -1)
		} else {
			m.use(oid, catalog.WholeObject)
		}
	} else if slices.Contains(types.RegTypes, element) {
		m.err = sqlerr.Unsupported("keeping an expression with a literal of type %s", t).At(location)
	}
	m.add(location, func(target *Env) string {
		return builtin.QuoteLiteral(cmp.Or(target.Catalog.Type(t.OID), t).Text(target.Style, value))
	})
}

// noteColumn takes a reference to a column. In an expression on a table's row it follows a RENAME.
func (b *binder) noteColumn(column *attribute, location int32) {
	m, place := b.mentions, int(column.number)-1
	switch {
	case m == nil:
	case b.site == nil:
		if b.Catalog.Table(column.table) != nil && place >= 0 {
			m.use(column.table, place)
		}
	case place < 0:
		m.err = sqlerr.Unsupported("a reference to the whole row in this place").At(location)
	default:
		def := b.site.Table
		m.use(def.OID, place)
		m.add(location, func(target *Env) string {
			named := def
			if renamed := target.Catalog.Table(def.OID); renamed != nil && renamed != b.Catalog.Table(def.OID) {
				named = renamed
			}
			return builtin.QuoteIdent(named.Columns[place].Name)
		})
	}
}

// unlocated drops the position of an error in a text that the client did not send.
func unlocated(err error) error {
	var located *sqlerr.Error
	if errors.As(err, &located) {
		located.Offset, located.Position = 0, 0
	}
	return err
}
