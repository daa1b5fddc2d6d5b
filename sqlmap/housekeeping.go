package sqlmap

import (
	"context"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func (p *portal) discard(n *parse.DiscardStmt) (tag string, err error) {
	s := p.session
	tag = strings.Replace(n.Target.String(), "_", " ", 1)
	if n.Target != parse.DISCARD_ALL {
		return tag, s.discardObjects(n.Target) // a plan is made anew whenever it is out of date
	}
	if err := s.checkAlone(tag); err != nil {
		return "", err
	}
	s.closePortals(held)
	s.resetAll(s.initial.Identity, s.initial.Identity)
	s.deallocateAll()
	s.listen("", false)
	s.db.advisory.releaseAll(s)
	return tag, s.discardObjects(n.Target)
}

// vacuum runs VACUUM, which merges the runs of each table into one, and ANALYZE.
// The optimiser reads its statistics from the runs, so they are never out of date.
func (p *portal) vacuum(n *parse.VacuumStmt) (tag string, err error) {
	s := p.session
	if tag = "ANALYZE"; n.IsVacuumcmd {
		tag = "VACUUM"
	}
	analyzes, err := readVacuumOptions(n, tag)
	if err == nil && n.IsVacuumcmd {
		err = s.checkAlone(tag)
	}
	if err != nil {
		return "", err
	}
	var tables []*catalog.Table
	if len(n.Rels) == 0 {
		tables = catalog.All[*catalog.Table](s.tx.Snapshot().Catalog())
	}
	for _, node := range n.Rels {
		relation := node.GetVacuumRelation()
		if len(relation.VaCols) > 0 && !analyzes {
			return "", sqlerr.New(sqlerr.FeatureNotSupported, "ANALYZE option must be specified when a column list is provided")
		}
		name := bind.RelationOf(relation.Relation)
		name.Location = -1
		def, err := s.bindEnv().Table(name)
		if sqlerr.Is(err, sqlerr.WrongObjectType) {
			s.warn(sqlerr.Warning, `skipping "%s" --- cannot %s non-tables or special system tables`, name.Name, strings.ToLower(tag))
			continue
		} else if err != nil {
			return "", err
		}
		if _, err := bind.Places(def, relation.VaCols); err != nil {
			return "", err
		}
		tables = append(tables, def)
	}
	for _, def := range tables {
		if actor := s.actor(); !actor.MayAlter(def) && !actor.Owns(actor.Space) {
			s.warn(sqlerr.Warning, `skipping "%s" --- only table or database owner can %s it`, def.Name, strings.ToLower(tag))
		} else if n.IsVacuumcmd && p.ctx.Err() == nil {
			s.space.Compact(def)
		}
	}
	return tag, context.Cause(p.ctx)
}

// readVacuumOptions checks the options, none of which changes a result, and reports whether they include ANALYZE.
func readVacuumOptions(n *parse.VacuumStmt, command string) (analyzes bool, err error) {
	known := []string{"verbose", "skip_locked"}
	if analyzes = !n.IsVacuumcmd; n.IsVacuumcmd {
		known = append(known, "analyze", "freeze", "full", "disable_page_skipping", "index_cleanup", "process_toast", "truncate", "parallel")
	}
	for _, node := range n.Options {
		option := node.GetDefElem()
		if !slices.Contains(known, option.Defname) {
			return false, sqlerr.New(sqlerr.SyntaxError, `unrecognized %s option "%s"`, command, option.Defname).At(option.Location)
		}
		if option.Defname == "parallel" || option.Defname == "index_cleanup" {
			continue
		}
		on, err := booleanOption(option)
		if err != nil {
			return false, err
		}
		analyzes = analyzes || on && option.Defname == "analyze"
	}
	return analyzes, nil
}

func booleanOption(option *parse.DefElem) (bool, error) {
	text, hasValue := parse.ValueText(option.Arg)
	on, isBool := types.ParseBool(text)
	if hasValue && !isBool {
		return false, sqlerr.New(sqlerr.SyntaxError, "%s requires a Boolean value", option.Defname)
	}
	return on || !hasValue, nil
}
