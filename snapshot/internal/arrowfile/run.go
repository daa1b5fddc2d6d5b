package arrowfile

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
)

// The keys of a run's metadata.
const (
	tableKey    = "edgewire.table"
	computedKey = "edgewire.computed"
	typeKey     = "edgewire.type"
)

// spelledRows is the size of run below which every column is an array, as other readers would have it.
const spelledRows = 1024

// computed describes a column that the file has no array for.
type computed struct {
	// Index counts all columns, the row ids first.
	Index     int    `json:"index"`
	Name      string `json:"name"`
	Counts    bool   `json:"counts,omitempty"`
	Int       int64  `json:"int,string"`
	FloatBits uint64 `json:"float_bits,string,omitempty"`
	Bytes     []byte `json:"bytes,omitempty"`
}

// WriteRun writes a run of a table. The file's names are for other readers: columns are known by their order.
func WriteRun(w io.Writer, def *catalog.Table, run *store.Run) error {
	var fields []arrow.Field
	var arrays []arrow.Array
	omitted := []computed{}
	for i, column := range run.Export() {
		place, name, typeName := i+catalog.RowID, "_uuid", types.Int8.SQLName
		if place >= 0 {
			if name, typeName = fmt.Sprint("_dropped_", place), ""; def.Columns[place].Dropped {
				column = store.Stored{Value: types.Null}
			} else {
				name, typeName = def.Columns[place].Name, def.Columns[place].Type.Describe(def.Columns[place].Mod)
			}
		}
		switch v := column.Value; {
		case column.Array != nil:
		case v.Null:
			column.Array = array.NewNull(run.Len())
		case run.Len() < spelledRows:
			column.Array = column.Spelled(def.StoredType(place), run.Len())
		default:
			omitted = append(omitted, computed{i, name, column.Counts, v.Int, math.Float64bits(v.Float), []byte(v.Str)})
			continue
		}
		metadata := arrow.NewMetadata([]string{typeKey}, []string{typeName})
		fields = append(fields, arrow.Field{Name: name, Type: column.Array.DataType(), Nullable: true, Metadata: metadata})
		arrays = append(arrays, column.Array)
	}
	described, err := json.Marshal(omitted)
	if err != nil {
		return err
	}
	metadata := arrow.NewMetadata([]string{tableKey, computedKey}, []string{def.Name, string(described)})
	return write(w, arrow.NewSchema(fields, &metadata), arrays, run.Len())
}

// ReadRun is the inverse of WriteRun.
func ReadRun(file []byte, def *catalog.Table) (*store.Run, error) {
	batch, err := view(file)
	if err != nil {
		return nil, err
	}
	var columns []store.Stored
	for _, values := range batch.Columns() {
		if values.DataType().ID() == arrow.NULL {
			columns = append(columns, store.Stored{Value: types.Null})
		} else {
			columns = append(columns, store.Stored{Array: values})
		}
	}
	var omitted []computed
	described, _ := batch.Schema().Metadata().GetValue(computedKey)
	if err := json.Unmarshal([]byte(described), &omitted); err != nil {
		return nil, err
	}
	for _, c := range omitted {
		if c.Index < 0 || c.Index > len(columns) {
			return nil, fmt.Errorf("it cannot have a column %d", c.Index)
		}
		value := types.Value{Int: c.Int, Float: math.Float64frombits(c.FloatBits), Str: string(c.Bytes)}
		columns = slices.Insert(columns, c.Index, store.Stored{Value: value, Counts: c.Counts})
	}
	return store.ImportRun(def, int(batch.NumRows()), columns)
}
