package exec

import (
	"slices"

	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// joinTable is the right side of a hash join, with its rows listed by key as a CSR lists edges by vertex.
type joinTable struct {
	rows *buffer // the right columns, then the keys
	keys keyNumbers
	// offsets leads from a key's number into order. Both are nil if each row has a key of its own, whose number is the row's.
	offsets, order []int32
}

// keyNumbers is what a join needs of a vector.KeyTable. It is shown no NULL.
type keyNumbers interface {
	Add(keys []*vector.Vector, sel, ids, fresh []int32) []int32
	Find(scratch *vector.KeyProbe, keys []*vector.Vector, sel, ids []int32)
	Len() int
}

// keyOverhead is what a hash table holds for an entry, besides the entry's columns.
const keyOverhead = 32

func (q *query) buildJoinTable(n *plan.Join, memory *reservation, serial bool) (*joinTable, error) {
	width := len(n.Right.Columns())
	values := append(expr.Refs(n.Right.Columns()), n.RightKeys...)
	rows, err := collect(expr.Types(values), memory, serial, func(out *output) error { return q.project(n.Right, values, out) })
	if err != nil {
		return nil, err
	}
	if err := memory.Grow(int64(rows.rows) * keyOverhead); err != nil {
		return nil, err
	}
	t := &joinTable{rows: rows, keys: newKeyNumbers(expr.Types(n.RightKeys), rows.columns[width:], rows.rows)}
	ids := slices.Repeat([]int32{vector.Absent}, rows.rows)
	var known, fresh []int32
	for view, start := rows.viewer(), 0; start < rows.rows; start += vector.MaxBatch {
		if err := q.cancelled(); err != nil {
			return nil, err
		}
		b := view(start, min(start+vector.MaxBatch, rows.rows))
		keys := b.Columns[width:]
		fresh = t.keys.Add(keys, withoutNulls(keys, b.Sel, &known), ids[start:], fresh[:0])
	}
	if t.keys.Len() < rows.rows {
		err = t.listByKey(q.pacer(), ids)
	}
	return t, err
}

// partners lends the rows that have the key whose number is in ids[row].
func (t *joinTable) partners(ids []int32, row int32) []int32 {
	switch id := ids[row]; {
	case id == vector.Absent:
		return nil
	case t.order == nil:
		return ids[row : row+1]
	default:
		return t.order[t.offsets[id]:t.offsets[id+1]]
	}
}

func (t *joinTable) listByKey(pace *bulk.Pacer, ids []int32) error {
	// Counting two places on leaves each key's start one place on, which filling then moves to its end.
	offsets := make([]int32, t.keys.Len()+2)
	for start, end := range pace.Pieces(len(ids)) {
		for _, id := range ids[start:end] {
			if id != vector.Absent {
				offsets[id+2]++
			}
		}
	}
	for i := 1; i < len(offsets); i++ {
		offsets[i] += offsets[i-1]
	}
	t.offsets, t.order = offsets, make([]int32, len(ids))
	for start, end := range pace.Pieces(len(ids)) {
		for row := start; row < end; row++ {
			if id := ids[row]; id != vector.Absent {
				t.order[offsets[id+1]] = int32(row)
				offsets[id+1]++
			}
		}
	}
	return pace.Err()
}

// newKeyNumbers returns an empty table that suits the keys of some rows.
func newKeyNumbers(keyTypes []*types.Type, keys []*vector.Vector, rows int) keyNumbers {
	if len(keys) == 1 && keys[0].Rep == types.IntRep {
		least, greatest := boundsOf(keys[0])
		const bytesPerNumber = 4
		if span := uint64(greatest - least); span < uint64(rows)*keyOverhead/bytesPerNumber {
			return &closeIntegers{least: least, numbers: bulk.Make[int32](int(span) + 1)}
		}
	}
	table := vector.NewKeyTable(keyTypes)
	table.Expect(rows)
	return table
}

// closeIntegers numbers keys that lie close together, as serial numbers and dense ids do, with no hashing.
type closeIntegers struct {
	least   int64
	numbers []int32 // plus one, by distance from least
	count   int32
}

func (c *closeIntegers) Len() int { return int(c.count) }

func (c *closeIntegers) Add(keys []*vector.Vector, sel, ids, fresh []int32) []int32 {
	for _, row := range sel {
		number := &c.numbers[keys[0].Ints[row]-c.least]
		if *number == 0 {
			c.count++
			*number, fresh = c.count, append(fresh, row)
		}
		ids[row] = *number - 1
	}
	return fresh
}

func (c *closeIntegers) Find(_ *vector.KeyProbe, keys []*vector.Vector, sel, ids []int32) {
	for _, row := range sel {
		ids[row] = vector.Absent
		if at := uint64(keys[0].Ints[row] - c.least); at < uint64(len(c.numbers)) {
			ids[row] = c.numbers[at] - 1
		}
	}
}
