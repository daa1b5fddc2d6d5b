package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// readCTID stands for a table's ctid. Rows have no such address, so it can be planned
// but not read. That is enough for postgres_fdw, which asks what a scan of ctid would
// cost before it decides to send a whole UPDATE or DELETE, and then never reads it.
var readCTID = &expr.Function{Name: "ctid", Result: types.Text, Volatility: expr.Volatile, Kernel: func(*expr.Call) error {
	return sqlerr.Unsupported("the system column ctid")
}}

// ctidOf returns what a name that is no column stands for, if it is the ctid of a table among some relations.
func ctidOf(name string, relations ...*relation) *attribute {
	if name != readCTID.Name || !slices.ContainsFunc(relations, func(r *relation) bool { return r.scan != nil }) {
		return nil
	}
	return &attribute{name: name, value: expr.NewCall(readCTID, types.Text)}
}
