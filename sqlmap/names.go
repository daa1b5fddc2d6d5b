package sqlmap

import (
	"cmp"
	"slices"
	"sync"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/pgcatalog"
)

// envOf returns what names mean in a catalog under the session's search path. It has no Style.
func (s *Session) envOf(c *catalog.Catalog) *bind.Env { return s.envUnder(c, s.values().SearchPath) }

func (s *Session) envUnder(c *catalog.Catalog, searchPath []string) *bind.Env {
	actor := s.actor().Actor
	env := &bind.Env{
		Catalog: c, Space: s.space.Name(), Roles: actor.Roles, Actor: actor, System: pgcatalog.Lookup, SystemByOID: pgcatalog.ByOID, Procs: pgcatalog.Procs{},
	}
	if temporary := c.Schema(s.temporary.schema); temporary != nil {
		env.TempSchema = temporary.OID
	}
	for _, name := range searchPath {
		if name == "$user" {
			name = actor.Name
		}
		if schema := env.Schema(name); schema != nil && !slices.Contains(env.SearchPath, schema.OID) && (schema.Temporary || actor.May(catalog.Usage, schema)) {
			env.SearchPath = append(env.SearchPath, schema.OID)
		} else if name == bind.TempAlias && len(env.SearchPath) == 0 {
			env.CreatesTemporary = true
		}
	}
	return env
}

// namingStyle is a Style with its Names. Few statements need those, so they are worked out on first use.
type namingStyle struct {
	types.Style
	session    *Session
	catalog    *catalog.Catalog
	searchPath []string

	once sync.Once
	env  *bind.Env
}

func (s *Session) withNames(style types.Style) *types.Style {
	n := &namingStyle{Style: style, session: s, catalog: s.catalog(), searchPath: s.values().SearchPath}
	n.Names = n
	return &n.Style
}

// Naming implements pgcatalog.Namer.
func (n *namingStyle) Naming() *bind.Env {
	n.once.Do(func() {
		n.env = n.session.envUnder(n.catalog, n.searchPath)
		n.env.Style = &n.Style
	})
	return n.env
}

func (n *namingStyle) Resolve(t *types.Type, name string) (types.OID, error) {
	return n.Naming().Resolve(t, name)
}

func (n *namingStyle) NameOf(t *types.Type, oid types.OID) string { return n.Naming().NameOf(t, oid) }

// Snapshot implements pgcatalog.Session.
func (f functions) Snapshot() *engine.Snapshot { return f.tx.Snapshot() }

// Schemas implements expr.Session.
func (f functions) Schemas(withImplicit bool) []string {
	env := f.envOf(f.catalog())
	schemas := env.SearchPath
	if withImplicit {
		schemas = env.FullPath()
	}
	names := make([]string, len(schemas))
	for i, schema := range schemas {
		names[i] = env.Catalog.SchemaName(schema)
	}
	return names
}

// refreshTypes gives a prepared statement's parameters what has become of their enums.
func (s *Session) refreshTypes(p *Prepared) {
	if !slices.ContainsFunc(p.Params, func(t *types.Type) bool { return t.OID >= catalog.FirstUserOID }) {
		return
	}
	current := make([]*types.Type, len(p.Params))
	for i, t := range p.Params {
		current[i] = cmp.Or(s.typeWithOID(t.OID), t)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	p.Params = current
}

// typeWithOID returns a type as the next statement will see it, or nil.
func (s *Session) typeWithOID(oid types.OID) *types.Type {
	if oid >= catalog.FirstUserOID && s.tx != nil && s.tx.Started() && s.tx.Isolation == engine.ReadCommitted {
		return s.tx.Latest().Catalog().Type(oid)
	}
	return s.catalog().Type(oid)
}
