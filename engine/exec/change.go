package exec

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/store"
)

// change is what one step of a statement does to one table.
type change struct {
	def   *catalog.Table
	rules *plan.Rules
	// before is the table as the step found it. References to its rows hold until the statement ends.
	before  *store.Table
	deleted []store.Ref
	// inserted has the new rows, and the new versions of updated ones. They become the part after those of before.
	inserted engine.Inserted
	// replaced holds, in order of arrival, the row that each of those replaces, or noRow. It may end early.
	replaced []store.Ref
	// strength is the lock that the replaced rows need: ForUpdate if any changes a unique key.
	strength engine.RowLock
}

const noRow store.Ref = -1

// oldRow returns the row that the inserted one at a position replaces, or noRow if it is new.
func (c *change) oldRow(position uint32) store.Ref {
	if origin := int(c.inserted.Origins[position]); origin < len(c.replaced) {
		return c.replaced[origin]
	}
	return noRow
}

// changes reports whether an inserted row differs from the one that it replaces in any of some columns.
func (c *change) changes(places []int, old store.Ref, position uint32) bool {
	run := c.before.Parts[old.Part()].Run
	return slices.ContainsFunc(places, func(place int) bool {
		before, after := run.Column(c.def, place).Get(old.Position()), c.inserted.Run.Column(c.def, place).Get(position)
		return !before.Identical(after)
	})
}

// addedRows lists the inserted rows in order of arrival.
func (c *change) addedRows() []store.Ref {
	rows := make([]store.Ref, len(c.inserted.Origins))
	for position, origin := range c.inserted.Origins {
		rows[origin] = store.NewRef(len(c.before.Parts), uint32(position))
	}
	return rows
}
