package sqlmap

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/ddl"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

const truncateTag = "TRUNCATE TABLE"

func (p *portal) truncate(n *parse.TruncateStmt) error {
	s := p.session
	if err := s.checkWritable(truncateTag); err != nil {
		return err
	}
	tables, err := s.namedTables(n.Relations, catalog.Truncate)
	if err != nil {
		return err
	}
	named := len(tables)
	for i := 0; i < len(tables); i++ {
		parent := tables[i]
		if err := s.tx.Seize(p.ctx, parent); err != nil {
			return err
		}
		for _, reference := range s.tx.Snapshot().Catalog().ReferencesTo(parent.OID) {
			child := reference.Child
			if slices.Contains(tables, child) {
				continue
			}
			if n.Behavior != parse.DROP_CASCADE {
				return sqlerr.New(sqlerr.FeatureNotSupported, "cannot truncate a table referenced in a foreign key constraint").
					WithDetail(`Table "%s" references "%s".`, child.Name, parent.Name).
					WithHint(`Truncate table "%s" at the same time, or use TRUNCATE ... CASCADE.`, child.Name)
			}
			if err := s.actor().Check(catalog.Truncate, child); err != nil {
				return err
			}
			tables = append(tables, child)
		}
	}
	for _, def := range tables {
		if err := s.tx.Truncate(p.ctx, def); err != nil {
			return err
		}
	}
	if n.RestartSeqs {
		if err := ddl.RestartSequences(s.ddlContext(p.ctx), tables); err != nil {
			return err
		}
	}
	for _, def := range tables[named:] {
		s.notice(sqlerr.New(sqlerr.SuccessfulCompletion, `truncate cascades to table "%s"`, def.Name))
	}
	return nil
}

// namedTables returns the tables in a statement's list, each once. The role must have one of some privileges on each.
func (s *Session) namedTables(names []*parse.Node, anyOf catalog.Privileges) (tables []*catalog.Table, err error) {
	env := s.bindEnv()
	for _, node := range names {
		name := bind.RelationOf(node.GetRangeVar())
		name.Location = -1
		def, err := env.Table(name)
		if err == nil {
			err = env.Actor.Check(anyOf, def)
		}
		if err != nil {
			return nil, err
		}
		if !slices.Contains(tables, def) {
			tables = append(tables, def)
		}
	}
	return tables, nil
}
