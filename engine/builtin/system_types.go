package builtin

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/types"
)

func init() {
	comparisons(types.Xid)
	comparisons(types.ACLItem)
	cast(types.NodeTree, types.Text, Implicit, nil)
}

// ListedCast is a conversion between two types that does not follow from a general rule.
type ListedCast struct {
	From, To *types.Type
	Context  CastContext
	// IsRelabel says that the values stay as they are.
	IsRelabel bool
}

// Casts lists the registered conversions, in a fixed order.
func Casts() (all []ListedCast) {
	for pair, c := range casts {
		all = append(all, ListedCast{pair.from, pair.to, c.context, c.function == nil})
	}
	slices.SortFunc(all, func(a, b ListedCast) int {
		return cmp.Or(cmp.Compare(a.From.OID, b.From.OID), cmp.Compare(a.To.OID, b.To.OID))
	})
	return all
}
