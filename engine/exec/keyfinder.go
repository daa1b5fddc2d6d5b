package exec

import (
	"slices"
	"sort"

	"github.com/RoaringBitmap/roaring/roaring64"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
)

// keyFinder finds the rows of a table that have given values in some columns.
// It never scans: where neither the CSR nor a declared index serves, each run
// builds an index on first use and keeps it.
type keyFinder struct {
	def    *catalog.Table
	places []int
	// key is the values to find, in the stored types.
	key []types.Value
	// pace may stop the building of an index. A caller's loop over keys can share it.
	pace *bulk.Pacer

	indexed []int // the columns of an index that start with places
	encoded []byte
	rows    []store.Ref
}

func (q *query) newKeyFinder(def *catalog.Table, places []int) *keyFinder {
	f := &keyFinder{def: def, places: places, key: make([]types.Value, len(places)), pace: q.pacer(), indexed: places}
	for i := range def.Indexes {
		if index := &def.Indexes[i]; !def.IsRowOrder(index) && len(index.Columns) >= len(places) && slices.Equal(index.Columns[:len(places)], places) {
			f.indexed = index.Columns
		}
	}
	return f
}

// nulls counts the NULLs in the key. With any, it equals no other.
func (f *keyFinder) nulls() (count int) {
	for _, value := range f.key {
		count += int(types.BoolInt(value.Null))
	}
	return count
}

// find returns up to limit live rows that have the key. They last until the next call.
func (f *keyFinder) find(table *store.Table, limit int) []store.Ref {
	if f.rows = f.rows[:0]; f.nulls() > 0 {
		return nil
	}
	for i, part := range table.Parts {
		entries, positions := f.seek(part.Run)
		for entry := entries.Start; entry < entries.End && len(f.rows) < limit; entry++ {
			position := entry
			if positions != nil {
				position = positions[entry]
			}
			if !part.Deleted.Has(position) {
				f.rows = append(f.rows, store.NewRef(i, position))
			}
		}
	}
	return f.rows
}

// first returns a live row that has the key, or noRow.
func (f *keyFinder) first(table *store.Table) store.Ref {
	if rows := f.find(table, 1); len(rows) > 0 {
		return rows[0]
	}
	return noRow
}

// seek returns the entries of an index that have the key, and the position of each entry unless that is its number.
func (f *keyFinder) seek(run *store.Run) (csr.Span, []uint32) {
	if end := slices.Index(f.def.Ends(), f.places[0]); end >= 0 && len(f.places) == 1 {
		adjacency := run.Adjacency(csr.Direction(end))
		return adjacency.Find(uint32(f.key[0].Int)), adjacency.Positions
	}
	if slices.Equal(f.places, f.def.Key) {
		pair := run.Adjacency(csr.Out).Between(uint32(f.key[catalog.Src].Int), uint32(f.key[catalog.Dst].Int))
		ranks, wanted := run.Column(f.def, f.places[catalog.Rank]), f.key[catalog.Rank].Int
		pair.Start += uint32(sort.Search(pair.Len(), func(i int) bool { return ranks.Get(pair.Start+uint32(i)).Int <= wanted }))
		if pair.Len() == 0 || ranks.Get(pair.Start).Int != wanted {
			return csr.Span{}, nil
		}
		return csr.Span{Start: pair.Start, End: pair.Start + 1}, nil
	}
	f.encoded = f.encoded[:0]
	for i, place := range f.places {
		f.encoded = f.def.StoredType(place).AppendKey(f.encoded, f.key[i])
	}
	index, err := run.IndexIfRoom(f.def, f.indexed, f.pace)
	if err != nil {
		panic(sqlerr.From(err)) // which sqlerr.Recover reports as it is
	}
	return index.Find(f.encoded), index.Positions
}

// loadKey sets a finder's key from some columns of a row, of the same table or another.
func (q *query) loadKey(f *keyFinder, def *catalog.Table, places []int, run *store.Run, position uint32) {
	for i, place := range places {
		value := run.Column(def, place).Get(position)
		switch from, to := def.StoredType(place), f.def.StoredType(f.places[i]); {
		case value.Null || from == to:
		case from == types.Vertex:
			value = q.snapshot.Vertices().VID(uint32(value.Int))
		case to == types.Vertex:
			value = types.IntValue(q.snapshot.Vertices().ID(value))
		}
		f.key[i] = value
	}
}

func idsOf(table *store.Table, rows []store.Ref) *roaring64.Bitmap {
	ids := roaring64.New()
	for _, row := range rows {
		ids.Add(uint64(table.ID(row)))
	}
	return ids
}
