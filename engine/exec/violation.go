package exec

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
)

// inTable fills in the fields by which drivers tell which constraint an error is about.
func (q *query) inTable(err *sqlerr.Error, def *catalog.Table, constraint string) *sqlerr.Error {
	err.Schema, err.Table, err.Constraint = q.snapshot.Catalog().SchemaName(def.Schema), def.Name, constraint
	return err
}

// declaredValue reads a stored value as its column declares it: a VID and not a dense id.
func (q *query) declaredValue(def *catalog.Table, run *store.Run, place int, position uint32) types.Value {
	value := run.Column(def, place).Get(position)
	if def.StoredType(place) == types.Vertex {
		return q.snapshot.Vertices().VID(uint32(value.Int))
	}
	return value
}

// describeKey gives "(a, b)=(1, 2)".
func (q *query) describeKey(def *catalog.Table, places []int, run *store.Run, position uint32) string {
	values := make([]string, len(places))
	for i, place := range places {
		values[i] = def.Columns[place].Type.Text(q.env.Style, q.declaredValue(def, run, place, position))
	}
	return fmt.Sprintf("(%s)=(%s)", strings.Join(def.ColumnNames(places), ", "), strings.Join(values, ", "))
}

func (q *query) errDuplicate(def *catalog.Table, run *store.Run, duplicate *engine.DuplicateError) *sqlerr.Error {
	index := duplicate.Index
	return q.inTable(sqlerr.New(sqlerr.UniqueViolation, `duplicate key value violates unique constraint "%s"`, index.Name), def, index.Name).
		WithDetail("Key %s already exists.", q.describeKey(def, index.Columns, run, duplicate.Position))
}

func (q *query) errKeyChanged(def *catalog.Table, place int, run *store.Run, position uint32) *sqlerr.Error {
	name := def.Columns[place].Name
	err := sqlerr.New(sqlerr.GeneratedAlways, `cannot change column "%s" of relation "%s"`, name, def.Name)
	err.Column = name
	return q.inTable(err, def, "").WithDetail("It is part of the key %s.", q.describeKey(def, def.Key, run, position)).
		WithHint("Delete the row and insert another.")
}

func (w *tableWriter) errNull(place int, row int32) *sqlerr.Error {
	name := w.def.Columns[place].Name
	err := sqlerr.New(sqlerr.NotNullViolation, `null value in column "%s" of relation "%s" violates not-null constraint`, name, w.def.Name)
	err.Column = name
	return w.query.inTable(err, w.def, "").WithDetail("Failing row contains (%s).", w.describeRow(row))
}

func (w *tableWriter) errCheck(check *catalog.Check, row int32) *sqlerr.Error {
	err := sqlerr.New(sqlerr.CheckViolation, `new row for relation "%s" violates check constraint "%s"`, w.def.Name, check.Name)
	return w.query.inTable(err, w.def, check.Name).WithDetail("Failing row contains (%s).", w.describeRow(row))
}

func (w *tableWriter) describeRow(row int32) string {
	values := make([]string, len(w.live))
	for i, place := range w.live {
		values[i] = abridge(w.def.Columns[place].Type.Text(w.query.env.Style, w.declared[place].Get(row)))
	}
	return strings.Join(values, ", ")
}

// abridge cuts a value for a message where PostgreSQL does.
func abridge(text string) string {
	const longest = 64
	if len(text) > longest {
		return strings.ToValidUTF8(text[:longest], "") + "..."
	}
	return text
}

func maxVIDBytes(options *catalog.Options) int { return cmp.Or(options.VIDBytes, store.MaxVIDBytes) }

func errLongVID(options *catalog.Options, def *catalog.Table, place int, vid string) *sqlerr.Error {
	return sqlerr.New(sqlerr.StringDataRightTruncation, `VID is too long for column "%s" of relation "%s"`, def.Columns[place].Name, def.Name).
		WithDetail(`"%s" has %d bytes, and the space allows %d.`, abridge(vid), len(vid), maxVIDBytes(options))
}
