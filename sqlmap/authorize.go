package sqlmap

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// authorize fails if a plan needs a privilege that is lacking now. A plan is made
// anew after a change to the roles or to its snapshot's catalog, but a
// transaction may keep a snapshot from before a REVOKE.
func (s *Session) authorize(query *bind.Query) error {
	if len(query.Needs) == 0 {
		return nil
	}
	current, latest := s.actor(), s.tx.Snapshot().Catalog()
	if s.tx.Isolation != engine.ReadCommitted && latest != s.space.Catalog() {
		latest = s.tx.Latest().Catalog()
	}
	for _, need := range query.Needs {
		actor := need.Actor
		if actor.Roles != current.Roles {
			actor = current.As(actor.OID)
		}
		object := need.Object
		if catalog.AccessOf(object) != nil { // and so is no system relation
			object = cmp.Or(latest.Object(object.ID()), object)
		}
		if err := actor.Check(need.Privilege, object); err != nil {
			return err
		}
	}
	return nil
}

// authorizeCopy comes before a COPY takes a lock or asks for data.
func (s *Session) authorizeCopy(n *parse.CopyStmt) error {
	switch {
	case s.actor().Superuser:
		return nil
	case isBackup(n):
		return access.Refuse("must be superuser to take a backup")
	}
	return s.bindEnv().CheckCopy(n)
}

// withoutSecrets drops the detail of a broken constraint if it may quote rows that the role cannot read.
func (s *Session) withoutSecrets(err error) error {
	if err == nil || s.actor().Superuser {
		return err
	}
	fault, actor, c := sqlerr.From(err), s.actor(), s.catalog()
	schema := c.Schema(fault.Schema)
	if schema == nil {
		return err
	}
	def, _ := c.Lookup(catalog.Name{Namespace: catalog.RelationNames, Schema: schema.OID, Name: fault.Table}).(*catalog.Table)
	if fault.Schema == "pg_catalog" {
		def = c.TaglessVertices()
	}
	if def != nil && slices.ContainsFunc(quotedTables(c, def, fault), func(t *catalog.Table) bool { return !actor.May(catalog.Select, t) }) {
		fault.Detail = ""
	}
	return fault
}

// quotedTables lists those whose rows an error about a table may tell of.
func quotedTables(c *catalog.Catalog, def *catalog.Table, fault *sqlerr.Error) []*catalog.Table {
	named := func(key catalog.ForeignKey) bool { return key.Name == fault.Constraint }
	switch at := slices.IndexFunc(def.ForeignKeys, named); {
	case at >= 0 && strings.HasPrefix(fault.Message, "update or delete"):
		return []*catalog.Table{c.Table(def.ForeignKeys[at].Parent)}
	case fault.Constraint == "tags_per_vertex":
		return append(c.Labelled(catalog.Tag), def)
	case fault.Constraint == "dangling_edges":
		return append(c.Labelled(catalog.Edge), def)
	}
	return []*catalog.Table{def}
}

// CheckSignal implements builtin.Signaller.
func (f functions) CheckSignal(processID int32, terminates bool) error {
	if other := f.db.session(processID); other != nil {
		return checkSignal(f.actor().Actor, other, terminates)
	}
	return nil
}

func checkSignal(actor *access.Actor, other *Session, terminates bool) error {
	verb, subject := "cancel", "query is being canceled"
	if terminates {
		verb, subject = "terminate", "process is being terminated"
	}
	switch target := actor.As(other.authority.login); {
	case target.Superuser && !actor.Superuser:
		return access.Refuse("must be a superuser to %s superuser %s", verb, strings.Fields(subject)[0])
	case !actor.Inherits(target.OID) && !actor.Inherits(catalog.SignalBackend):
		return access.Refuse("must be a member of the role whose %s or member of pg_signal_backend", subject)
	}
	return nil
}

func (s *Session) checkpoint(ctx context.Context) error {
	if !s.actor().Inherits(catalog.Checkpointer) {
		return access.Refuse("must be superuser or have privileges of pg_checkpoint to do CHECKPOINT")
	}
	return s.db.engine.Checkpoint(ctx)
}
