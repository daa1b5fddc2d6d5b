package sqlmap

import (
	"context"
	"log/slog"
	"time"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/ddl"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// home returns the default space, whose catalog has the roles.
func (d *Database) home() *engine.Space { return d.engine.Home() }

// CheckStarted fails while the node of a cluster does not know the roles. It comes before Challenge.
func (d *Database) CheckStarted() error {
	cluster := d.engine.Cluster()
	if cluster == nil {
		return nil
	}
	err := cluster.Admit(engine.DefaultSpace)
	if err == nil && d.awaitsPassword.Load() {
		return sqlerr.New(sqlerr.CannotConnectNow, "the database system is starting up").WithDetail("This node was given a password, and waits for the leader to set one.")
	}
	return err
}

// OfferPassword is SetPassword on a single node. The node of a cluster sets it only if it leads when it
// has started, or while there is none. It does that in the background, and lets nobody in until there is one.
func (d *Database) OfferPassword(ctx context.Context, password string) error {
	if d.engine.Cluster() == nil {
		return d.SetPassword(ctx, password)
	}
	d.awaitsPassword.Store(true)
	go func() {
		for !d.tryPassword(ctx, password) {
			select {
			case <-ctx.Done():
				return
			case <-time.After(50 * time.Millisecond):
			}
		}
		d.awaitsPassword.Store(false)
	}()
	return nil
}

func (d *Database) tryPassword(ctx context.Context, password string) (isSettled bool) {
	if d.engine.Cluster().Admit(engine.DefaultSpace) != nil || d.home().IsStandby() && !d.hasPassword() {
		return false
	}
	err := d.SetPassword(ctx, password)
	if err != nil && d.hasPassword() {
		slog.Warn("the password of postgres stays as the cluster has it: change it with ALTER ROLE", "error", err)
	}
	return d.hasPassword()
}

func (d *Database) hasPassword() bool {
	return d.home().Catalog().Role(catalog.FirstRole).Verifier != ""
}

// followRole keeps in_hot_standby true, between transactions.
func (s *Session) followRole() {
	if isStandby := s.space.IsStandby(); isStandby != s.initial.InHotStandby && s.tx == nil {
		values := s.values().WithStandby(isStandby)
		s.initial = s.initial.WithStandby(isStandby)
		s.restore(sessionSettings{values, values})
	}
}

// errReadOnly refuses a write, and on a standby says where to take it.
func (s *Session) errReadOnly(command string) error {
	err := sqlerr.New(sqlerr.ReadOnlyTransaction, "cannot execute %s in a read-only transaction", command)
	if s.tx.IsStandby() {
		return s.space.PointToLeader(err)
	}
	return err
}

// checkLeads refuses on a standby what a read-only transaction may do elsewhere.
func (s *Session) checkLeads(command string) error {
	if s.tx.IsStandby() {
		return s.space.PointToLeader(sqlerr.New(sqlerr.ReadOnlyTransaction, "cannot execute %s during recovery", command))
	}
	return nil
}

// addSpace makes a space on as many nodes as its statement asks for, or as its model is on.
func (d *Database) addSpace(ctx context.Context, n *parse.CreatedbStmt, form parse.GraphForm, c *catalog.Catalog) error {
	cluster := d.engine.Cluster()
	replicas, location := ddl.ReplicaFactor(n.Options)
	switch {
	case cluster == nil && replicas > 1:
		return sqlerr.New(sqlerr.InvalidParameterValue, `invalid value for option "replica_factor": "%d"`, replicas).
			WithHint("A single node keeps one copy of a space, so replica_factor must be 1.").At(location)
	case cluster == nil:
		return d.engine.CreateSpace(n.Dbname, c)
	case form.CopiesSchema:
		model, _ := parse.ValueText(n.Options[0].GetDefElem().Arg)
		replicas = max(cluster.ReplicaFactor(model), 1)
	}
	return cluster.CreateSpace(ctx, n.Dbname, c, replicas)
}

// removeSpace drops a space. With force, that ends its sessions on other nodes, whoever's they are.
func (d *Database) removeSpace(ctx context.Context, name string, force bool) error {
	if cluster := d.engine.Cluster(); cluster != nil {
		return cluster.DropSpace(ctx, name, force)
	}
	return d.engine.DropSpace(name)
}

// secondCommit keeps a client from retrying all of a change whose first commit has taken place, when leadership has moved before its second.
func secondCommit(err error) error {
	if sqlerr.Is(err, sqlerr.ReadOnlyTransaction) || sqlerr.Is(err, sqlerr.SerializationFailure) {
		return sqlerr.New(sqlerr.CompletionUnknown, `the change took place, but not its part that concerns roles, because this node no longer leads space "%s"`, engine.DefaultSpace)
	}
	return err
}
