package pgcatalog

import (
	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
)

func init() {
	define(&plan.SystemRelation{OID: catalog.GraphReplicasOID, Name: "graph_replicas", Rows: graphReplicas, Columns: []catalog.Column{
		column("space", types.Text), column("node", types.Text), column("address", types.Text),
		column("leader", types.Bool), column("state", types.Text), column("lag", types.Int8),
	}})
	register("pg_is_in_recovery", nil, types.Bool, func(c *expr.Call, _ []types.Value) (types.Value, error) {
		current, _ := c.Env.Session.(Session).Settings()
		return flag(current.InHotStandby), nil
	})
}

func graphReplicas(state plan.SystemState, emit emitter) error {
	actor, isShown := naming(state.Env).Actor, map[string]bool{}
	for space := range state.Spaces {
		isShown[space.Name()] = actor.May(catalog.Connect, access.OfSpace(actor.Roles, space))
	}
	for _, r := range state.Replicas(state.Env.Context) {
		if !isShown[r.Space] {
			continue
		}
		lag := when(r.Lag >= 0, types.IntValue(r.Lag), types.Null)
		if err := emit(str(r.Space), strOrNull(r.Node), strOrNull(r.Address), flag(r.State == engine.Leading), str(string(r.State)), lag); err != nil {
			return err
		}
	}
	return nil
}
